package cli

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/bench"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// benchFlags holds the flags of "riskgate bench".
type benchFlags struct {
	bench.Config
	notation                       *table.Options
	marketDir, trades, format, out string
}

func benchCommand() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure latency, throughput and memory against the machine's own limits",
		Long: `Replay a generated day, or a trades file, to a gateway on loopback, with every
check on and every answer durable. It takes about four minutes, in six parts:

  check       the core alone, against a TCP echo
  latency     the durable round trip, against an echo with one synced commit
  throughput  flat out, against stock quickfixgo, and QuickFIX C++ if installed
  load        the round trip from a tenth of the flat-out rate to beyond it
  large       ten times the accounts: two days, price updates, memory, a restart
  cluster     three nodes against one, and the wait for an ack when a node fails

A missed target is a result, so the exit code is still 0.`,
		Example: `  riskgate bench
  riskgate bench --only latency --rate 5000
  riskgate bench --market my-market --trades day.csv --format json`,
		Args: cobra.NoArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.Uint64Var(&f.Seed, "seed", 1, "seed of the generated market and day")
	flags.IntVar(&f.Accounts, "accounts", 10_000, "accounts in the generated market")
	flags.IntVar(&f.Trades, "count", 200_000,
		"reports in the generated day; the large market's have five times as many")
	textFlag(cmd, &f.marketDir, "market", "replay on the market in `DIR` instead, with --trades")
	textFlag(cmd, &f.trades, "trades", "the trades `FILE` to replay")
	flags.IntVar(&f.Rate, "rate", 2000, "reports a second in the paced runs")
	flags.DurationVar(&f.Duration, "duration", 10*time.Second, "length of a paced run, if the reports last")
	flags.StringSliceVar(&f.Only, "only", nil, "the `PARTS` to run, separated by commas (default: all)")
	textFlag(cmd, &f.Dir, "dir", "a `DIR` on the disk to measure, for temporary journals (default: the system's)")
	flags.StringVar(&f.out, "out", "riskgate-bench", "the `DIR` for the JSON, the HdrHistogram log and the charts")
	flags.StringVar(&f.format, "format", "table", "table or json")
	f.notation = notationFlags(cmd)
	cmd.MarkFlagsRequiredTogether("market", "trades")
	// The benchmark runs the servers that it measures in processes of their own, through this command.
	cmd.AddCommand(&cobra.Command{
		Use: "subject", Hidden: true,
		RunE: func(*cobra.Command, []string) error { return bench.Serve(os.Stdin, os.Stdout) },
	})
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command, _ []string) error {
	if f.format != "table" && f.format != "json" {
		return misused.errorf("--format must be table or json")
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if f.marketDir != "" {
		if f.Market, err = loadMarket(f.marketDir, printWarning); err != nil {
			return err
		}
		if f.Reports, err = readTrades(f.trades, f.Market, *f.notation); err != nil {
			return err
		}
	}
	var progress progress
	f.Progress = progress.show
	f.Subject = []string{self, "bench", "subject"}
	result, err := bench.Run(cmd.Context(), f.Config)
	progress.clear()
	if err != nil {
		return err
	}

	// The result is printed first, so that a folder which cannot be written does not lose it.
	text := []byte(result.String())
	if f.format == "json" {
		text, err = result.JSON()
	}
	if err != nil {
		return err
	}
	if _, err := os.Stdout.Write(text); err != nil {
		return err
	}
	names, err := result.WriteFiles(f.out)
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	cmd.PrintErrf("\nWrote %s in %s.\n", strings.Join(names, ", "), f.out)
	return nil
}
