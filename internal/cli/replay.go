package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/replay"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/web/view"
)

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay [--market DIR] --from DATE --to DATE HISTORY...",
		Short: "Replay a price history day by day, and report margin shortfalls and limit breaches",
		Long: `Give a market each day's relative moves from a price history, close the day, and
report the moves beyond a group's fluctuation, the accounts that lose more than
their margin, and the limits that are overrun. Findings leave the exit code at 0.

` + historyHelp,
		Example: `  riskgate replay --from 2020-02-01 --to 2020-04-30 prices/*.csv
  riskgate replay --from 2020-03-09 --to 2020-03-09 TRM=dollar.csv ECOPETROL=shares.csv:ECO`,
		Args: historyArguments,
	}
	var period history.Period
	dir := marketOrSampleFlag(cmd)
	format := formatFlag(cmd)
	options := notationFlags(cmd)
	dateFlag(cmd, &period.From, "from", "the history's first `DATE` to replay, as 2020-02-01")
	dateFlag(cmd, &period.To, "to", "its last `DATE`")
	require(cmd, "from", "to")

	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		if period.To < period.From {
			return misused.errorf("--to is before --from")
		}
		m, err := marketOrSample(*dir)
		if err != nil {
			return err
		}
		series, err := history.Load(sources, history.FromDisk, quoted.In(m, *options), quoter.Changeable(m), period,
			printWarning)
		if err != nil {
			return badInput.wrap(err)
		}
		result, err := replay.Run(cmd.Context(), m, series, period)
		if err != nil {
			return err
		}
		if *format == view.Text {
			_, err = fmt.Print(view.ReplayText(result))
			return err
		}
		cmd.PrintErr(view.ReplayInputs(result))
		return view.ReplayFindings(result).Write(os.Stdout, *format)
	}
	return cmd
}
