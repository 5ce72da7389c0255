package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/history"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/replay"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/view"
	"github.com/riskgate/riskgate/market"
)

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay [--market DIR] --from DATE --to DATE HISTORY...",
		Short: "Replay a price history day by day, and report margin shortfalls and limit breaches",
		Long: `Give a market each day's relative moves from a price history, close the day, and
report the moves beyond a group's fluctuation, the accounts that lose more than
their margin, and the limits that are overrun. Findings leave the exit code at 0.

A HISTORY is a CSV file with a Date, Fecha or VIGENCIADESDE column:

  FILE                 each column that is headed by a symbol of the market; or, as
                       in trm_2020.csv, the closes of the symbol that begins its name
  SYMBOL=FILE          its Close, Cierre or Valor column
  SYMBOL=FILE:COLUMN   that column`,
		Example: `  riskgate replay --from 2020-02-01 --to 2020-04-30 prices/*.csv
  riskgate replay --from 2020-03-09 --to 2020-03-09 TRM=dollar.csv ECOPETROL=shares.csv:ECO`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New(`replay needs a history file; see "riskgate replay --help"`)
			}
			return nil
		},
	}
	var period history.Period
	dir, format := cmd.Flags().String("market", "", "the market folder, `DIR` (default: the built-in sample)"), formatFlag(cmd)
	dateFlag := func(name, usage string, date *market.Date) {
		cmd.Flags().Func(name, usage, func(text string) (err error) {
			*date, err = market.ParseDate(text)
			return err
		})
		require(cmd, name)
	}
	dateFlag("from", "the history's first `DATE` to replay, as 2020-02-01", &period.From)
	dateFlag("to", "its last `DATE`", &period.To)

	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		if period.To < period.From {
			return errors.New("--to is before --from")
		}
		m, err := marketOrSample(*dir)
		if err != nil {
			return err
		}
		series, err := history.Load(sources, quoter.Movable(m), period, printWarning)
		if err != nil {
			return err
		}
		result, err := replay.Run(cmd.Context(), m, series, period)
		if err != nil {
			return err
		}
		if *format == view.Text {
			_, err = fmt.Fprint(cmd.OutOrStdout(), result)
			return err
		}
		cmd.PrintErr(result.Inputs())
		return result.Table().Write(cmd.OutOrStdout(), *format)
	}
	return cmd
}

func marketOrSample(dir string) (*market.Market, error) {
	if dir == "" {
		return sample.Load()
	}
	return loadMarket(dir, printWarning)
}
