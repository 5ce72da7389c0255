package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// day is a market after a trades file has been decided on it, with no gateway and no journal.
type day struct {
	market  *market.Market
	core    *riskcore.Core
	records []riskcore.Record
}

func (d day) rejected() (count int) {
	for _, rec := range d.records {
		if !rec.Decision.Accepted() {
			count++
		}
	}
	return count
}

func checkCommand() *cobra.Command {
	return offline(&cobra.Command{
		Use:   "check --market DIR TRADES",
		Short: "Decide a trades file offline",
		Long: "Decide each row of a trades file as the gateway would, except for acceptance hours.\nA rejected " +
			"trade is a result, so the exit code is still 0.",
		Example: "  riskgate check --market my-market my-market/trades.csv",
		Args:    oneArgument("the trades file"),
	}, new(string), func(d day) view.Table { return view.Decisions(d.records) })
}

func marginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "margin --market DIR", Short: "Show each account's margin and risk, in pesos", Args: cobra.NoArgs,
	}
	cmd.Example = "  riskgate margin --market my-market --format csv > margins.csv"
	return offline(cmd, tradesFlag(cmd), func(d day) view.Table { return view.Margins(d.core.View()) })
}

func limitsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "limits --market DIR", Short: "Show the size and use of each clearing member's limits", Args: cobra.NoArgs,
	}
	cmd.Example = "  riskgate limits --market my-market\n  riskgate limits --market my-market --trades my-market/trades.csv"
	return offline(cmd, tradesFlag(cmd), func(d day) view.Table { return view.Limits(d.core.Limits()) })
}

func tradesFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("trades", "", "a trades `FILE` to decide first")
}

// offline makes cmd print a table of the day. trades is nil if cmd reads no trades file. An argument, if cmd takes
// one, is that file.
func offline(cmd *cobra.Command, trades *string, show func(day) view.Table) *cobra.Command {
	format := formatFlag(cmd)
	dir := cmd.Flags().String("market", "", "the market folder, `DIR`")
	require(cmd, "market")
	options := new(table.Options)
	if trades == nil {
		trades = new(string)
	} else {
		options = notationFlags(cmd)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			*trades = args[0]
		}
		d, err := decideOffline(*dir, *trades, *options)
		if err != nil {
			return err
		}
		if rejected := d.rejected(); rejected > 0 && len(args) == 0 {
			printWarning(fmt.Sprintf("%d of the %d reports were rejected and do not count; riskgate check says why",
				rejected, len(d.records)))
		}
		return show(d).Write(cmd.OutOrStdout(), *format)
	}
	return cmd
}

func decideOffline(dir, trades string, o table.Options) (d day, err error) {
	var folder *table.Folder
	if d.market, folder, err = readMarket(dir, printWarning); err != nil {
		return d, err
	}
	if d.core, err = riskcore.New(d.market); err != nil || trades == "" {
		return d, err
	}
	if isKeptWith(trades, dir) {
		o = folder.Lend(o)
	}
	reports, err := readTrades(trades, d.market, o)
	for _, r := range reports {
		d.records = append(d.records, riskcore.Record{Report: r, Decision: d.core.Decide(r).Decision})
	}
	return d, err
}
