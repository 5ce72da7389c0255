package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

var tableNames = strings.ReplaceAll(strings.Trim(fmt.Sprint(market.Tables()), "[]"), " ", ", ")

func parseTable(name string) (market.Table, error) {
	if _, known := market.Table(name).Layout(); !known {
		return "", misused.with(fmt.Errorf("there is no table %q; the tables are %s", name, tableNames))
	}
	return market.Table(name), nil
}

func editCommands() []*cobra.Command {
	return []*cobra.Command{
		editCommand(market.Set, "Change cells of rows that exist",
			`contracts symbol=TRMH19F max_quantity=500 price_band_pct=none --reason "thin market"`,
			`settings name=warning_pct value=80 --reason "committee 4"`,
			`groups --file groups.csv --reason "circular 9" --preview`),
		editCommand(market.Add, "Add rows", `accounts account=M001-C9 member=M001 kind=client --reason "new client"`,
			`events underlying=ECOPETROL date=2019-03-12 factor=2 position_factor=2 --reason "2-for-1 split"`,
			`closures date=2019-12-24 reason="Christmas Eve" --reason "notice 40"`),
		editCommand(market.Deposit, "Add to collateral, or to another amount",
			`accounts account=M007-C1 collateral=50000000 --reason "wire 8841" --id wire-8841`,
			`collateral account=M007-C1 security=ECOPETROL units=20000 --reason "pledge 77"`,
			`gole member=M004 underlying=ECOPETROL units=1000 --reason "shares pledged"`),
		editCommand(market.Release, "Take from collateral, or from another amount",
			`members member=M006 extra_lmc=1000000 --reason "request 52"`),
	}
}

func editCommand(action market.Action, short string, arguments ...string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   string(action) + " TABLE (COLUMN=VALUE... | --file FILE)",
		Short: short,
		Long: short + `.

Type a row's key and the cells to change in English and plainly, as in 3137.66 and
2019-01-16; "riskgate desk table TABLE" shows the columns, and the word none empties
a cell. A file may be as a spreadsheet saves it, and its rows take effect together
or not at all.

` + view.Layouts().String(),
		Example: examples(string(action), arguments...),
	}
	cmd.ValidArgsFunction = completeArgument(0, market.Tables())
	file := cmd.Flags().String("file", "", "a CSV or .xlsx `FILE` of rows, with a header; - is standard input")
	options := notationFlags(cmd)
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 || (len(args) > 1) == (*file != "") {
			return misused.with(fmt.Errorf("%s takes a table, and then either COLUMN=VALUE... or --file; see %q",
				action, cmd.CommandPath()+" --help"))
		}
		return nil
	}
	return acting(cmd, func(d *desk, o order) (api.Command, error) {
		table, err := parseTable(d.args[0])
		if err != nil {
			return api.Command{}, err
		}
		if *file == "" {
			return o.giveCells(d, action, table, d.args[1:]...)
		}
		f, err := readEditFile(d, *file, action, table, *options)
		if err != nil {
			return api.Command{}, err
		}
		return f.give(d, o)
	})
}

func parseCells(args []string) (map[string]string, error) {
	row := map[string]string{}
	for _, arg := range args {
		column, value, found := strings.Cut(arg, "=")
		switch {
		case !found:
			return nil, misused.with(fmt.Errorf("%q is not COLUMN=VALUE", arg))
		case strings.TrimSpace(value) == "": // the gateway would leave the cell alone, and report success
			return nil, misused.with(fmt.Errorf("%s has no value; the word none empties a cell", column))
		case row[column] != "":
			return nil, misused.with(fmt.Errorf("%s is given twice; for several rows, use --file", column))
		}
		row[column] = value
	}
	return row, nil
}

func pricesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "prices FILE",
		Short: "Send new prices",
		Long: `Send rows of prices.csv, as CSV or .xlsx; - is standard input.
Today's prices, the closing ones too, go in the column last; close is the previous
day's. A blank cell leaves its value alone.
A feed's prices are in force at once, and a person's wait for a second officer.
--preview needs an officer's token.`,
		Example: `  riskgate desk prices noon.csv --reason "noon prices"
  printf 'symbol,last\nTRM,3140.5\n' | riskgate desk prices - --reason "spot"`,
		Args: oneArgument("the prices file, or - for standard input"),
	}
	options := notationFlags(cmd)
	options.IsRate = func(string) bool { return true } // the gateway knows which are, and reads the file again
	return acting(cmd, func(d *desk, o order) (api.Command, error) {
		f, err := readEditFile(d, d.args[0], market.Set, market.TablePrices, *options)
		if err != nil {
			return api.Command{}, err
		}
		if o.preview { // the route for prices has none
			if _, err := d.ReadPrices(d.ctx, f.text.Bytes(), options.Given); err != nil {
				return api.Command{}, relocate(err, f.rename)
			}
			return f.give(d, o)
		}
		c, err := d.SendPricesIn(d.ctx, o.id, o.reason, f.text.Bytes(), options.Given)
		return c, relocate(err, f.rename)
	})
}
