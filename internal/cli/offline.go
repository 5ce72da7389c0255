package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// offlineDay is a market and the decisions on a trades file, computed with no gateway and no journal.
type offlineDay struct {
	core     *riskcore.Core
	records  []riskcore.Record
	rejected int // how many of the records are rejections
}

func checkCommand() *cobra.Command {
	return asOffline(&cobra.Command{
		Use:   "check --market DIR TRADES",
		Short: "Decide a trades file offline",
		Long: `Decide each row of a trades file as the gateway would, except for acceptance hours.
A rejected trade is a result, so the exit code is still 0.`,
		Example: "  riskgate check --market my-market my-market/trades.csv",
		Args:    oneArgument("the trades file"),
	}, new(string), func(d offlineDay) view.Table { return view.Decisions(d.records) })
}

func marginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "margin --market DIR",
		Short:   "Show each account's margin and risk, in pesos",
		Example: "  riskgate margin --market my-market --format csv > margins.csv",
	}
	return asOffline(cmd, tradesFlag(cmd), func(d offlineDay) view.Table { return view.Margins(d.core.View()) })
}

func limitsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "limits --market DIR",
		Short: "Show the size and use of each clearing member's limits",
		Example: `  riskgate limits --market my-market
  riskgate limits --market my-market --trades my-market/trades.csv`,
	}
	return asOffline(cmd, tradesFlag(cmd), func(d offlineDay) view.Table { return view.Limits(d.core.Limits()) })
}

func tradesFlag(cmd *cobra.Command) *string {
	return stringFlag(cmd, "trades", "a trades `FILE` to decide first")
}

// asOffline makes cmd load a market, decide a trades file on it, and print the table that show returns. trades points
// to the path of that file, which an argument sets if cmd takes one. It is nil if cmd never reads a trades file.
func asOffline(cmd *cobra.Command, trades *string, show func(offlineDay) view.Table) *cobra.Command {
	format := formatFlag(cmd)
	dir := stringFlag(cmd, "market", "the market folder, `DIR`")
	require(cmd, "market")
	options := new(table.Options)
	if trades == nil {
		trades = new(string)
	} else {
		options = notationFlags(cmd)
	}
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) > 0 {
			*trades = args[0]
		}
		d, err := decideOffline(*dir, *trades, *options)
		if err != nil {
			return err
		}
		if d.rejected > 0 && len(args) == 0 {
			printWarning(fmt.Sprintf("%d of the %d reports were rejected and do not count; riskgate check says why",
				d.rejected, len(d.records)))
		}
		return show(d).Write(os.Stdout, *format)
	}
	return cmd
}

// decideOffline loads the market in dir, and decides each report of the trades file if there is one.
func decideOffline(dir, trades string, o table.Options) (d offlineDay, err error) {
	m, folder, err := readMarket(dir, printWarning)
	if err != nil {
		return d, err
	}
	if d.core, err = riskcore.New(m); err != nil || trades == "" {
		return d, err
	}
	if isStoredWith(trades, dir) {
		o = folder.Lend(o) // a file stored with the market is taken to write numbers and dates as the market does
	}
	reports, err := readTrades(trades, m, o)
	for _, r := range reports {
		decision := d.core.Decide(r).Decision
		d.records = append(d.records, riskcore.Record{Report: r, Decision: decision})
		if !decision.Accepted() {
			d.rejected++
		}
	}
	return d, err
}

// isStoredWith reports whether a file is in a market's folder, or beside that folder or workbook.
func isStoredWith(file, market string) bool {
	// Abs fails only without a working folder, and then neither path could have been opened.
	folder, _ := filepath.Abs(filepath.Dir(file))
	market, _ = filepath.Abs(market)
	return folder == market || folder == filepath.Dir(market)
}
