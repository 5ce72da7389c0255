package cli

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

func hedgeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "hedge [--market DIR] HISTORY...",
		Short: "Estimate the ratios between an index and its shares, as rows of offsets.csv",
		Long: `Estimate how many deltas of an index offset one of a share, over 252 business days
(art. 2.5.1.4), for each offset between them that has a credit. As CSV or JSON the
result has just the columns of offsets.csv.

` + historyHelp,
		Example: `  riskgate hedge colcap_closes.csv shares.csv
  riskgate hedge --market my-market --format csv prices/*.csv | riskgate desk set offsets --file - --reason "February's ratios"`,
		Args: historyArguments,
	}
	request := hedge.Request{Open: history.FromDisk, Since: map[market.Symbol]market.Date{}}
	dir := marketOrSampleFlag(cmd)
	format := formatFlag(cmd)
	options := notationFlags(cmd)
	cmd.Flags().StringVar((*string)(&request.Index), "index", string(hedge.DefaultIndex), "the index's `SYMBOL`")
	dateFlag(cmd, &request.Until, "until",
		"the last `DATE` to use (default: the end of the month before the business date)")
	cmd.Flags().Func("since", "`SHARE=DATE` leaves out a share's prices before a corporate event; may be repeated",
		func(text string) (err error) {
			share, day, found := strings.Cut(text, "=")
			if !found {
				return errors.New("write it as ISA=2018-07-03")
			}
			request.Since[market.Symbol(share)], err = market.ParseDate(day)
			return err
		})
	cmd.RunE = func(_ *cobra.Command, sources []string) error {
		m, err := marketOrSample(*dir)
		if err != nil {
			return err
		}
		request.Sources = sources
		request.Options = *options
		ratios, err := request.Estimate(m, printWarning)
		if err != nil {
			return badInput.wrap(err)
		}
		return view.Ratios(ratios, *format == view.Text).Write(os.Stdout, *format)
	}
	return cmd
}
