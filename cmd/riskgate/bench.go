package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/bench"
)

func benchCommand() *cobra.Command {
	var config bench.Config
	var marketDir, trades, format string
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure latency and throughput over real FIX connections",
		Long: `Replay a generated day, or a trades file, to a gateway on loopback: first at a set
rate, for latency, and then flat out, for throughput. Every check is on and every
answer is durable. A stock quickfixgo acceptor is measured beside it.`,
		Example: "  riskgate bench\n  riskgate bench --market my-market --trades day.csv --format json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if format != "table" && format != "json" {
				return errors.New("--format must be table or json")
			}
			if marketDir != "" {
				if config.Market, err = loadMarket(marketDir, printWarning); err != nil {
					return err
				}
				if config.Reports, err = loadTrades(trades, config.Market); err != nil {
					return err
				}
			}
			config.Progress = func(step string) { cmd.PrintErrln(step) }
			result, err := bench.Run(cmd.Context(), config)
			if err != nil {
				return err
			}
			if format == "json" {
				out := json.NewEncoder(cmd.OutOrStdout())
				out.SetIndent("", "  ")
				return out.Encode(result)
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), result)
			return err
		},
	}
	flags := cmd.Flags()
	flags.Uint64Var(&config.Seed, "seed", 1, "seed of the generated market and day")
	flags.IntVar(&config.Accounts, "accounts", 10_000, "accounts in the generated market")
	flags.IntVar(&config.Trades, "count", 200_000, "reports in the generated day")
	flags.StringVar(&marketDir, "market", "", "replay on the market in `DIR` instead, with --trades")
	flags.StringVar(&trades, "trades", "", "the trades `FILE` to replay")
	flags.IntVar(&config.Rate, "rate", 2000, "reports a second in the paced run")
	flags.DurationVar(&config.Duration, "duration", 10*time.Second, "length of the paced run, if the reports last")
	flags.BoolVar(&config.Stock, "stock", true, "measure a stock quickfixgo acceptor too")
	flags.StringVar(&config.Dir, "dir", "", "a `DIR` on the disk to measure, for temporary journals (default: the system's)")
	flags.StringVar(&format, "format", "table", "table or json")
	cmd.MarkFlagsRequiredTogether("market", "trades")
	return cmd
}
