package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

// tableNames lists the market's tables, with commas between them.
func tableNames() string {
	var names []string
	for _, table := range market.Tables() {
		names = append(names, string(table))
	}
	return strings.Join(names, ", ")
}

func parseTable(name string) (market.Table, error) {
	if _, known := market.Table(name).Layout(); !known {
		return "", misused.errorf("there is no table %q; the tables are %s", name, tableNames())
	}
	return market.Table(name), nil
}

func tableCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "table TABLE",
		Short:   "Show one of the market's tables, as it stands",
		Long:    "Show one of the market's tables, as it stands.\n\n" + view.Layouts().String(),
		Example: "  riskgate desk table accounts --search M007\n  riskgate desk table groups --format csv > groups.csv",
		Args:    oneArgument("one of " + tableNames()),
	}
	cmd.ValidArgsFunction = completeArgument(0, market.Tables())
	search := stringFlag(cmd, "search", "only rows with this `TEXT` in their key")
	asItIs := func(t view.Table) view.Table { return t }
	return asList(cmd, asItIs, func(d *deskClient, limit int) (view.Table, bool, error) {
		name, err := parseTable(d.args[0])
		if err != nil {
			return view.Table{}, false, err
		}
		t, more, err := d.Table(d.ctx, name, *search, limit)
		// CSV has only the columns of the table's file, so that it can be sent back.
		if name == market.TablePrices && d.format() != view.CSV {
			t.Columns = append(t.Columns, "updated")
		}
		return view.MarketTable(name, t), more, err
	})
}

// rowsCommands returns set, add, deposit and release, which edit the rows of any table.
func rowsCommands() []*cobra.Command {
	return []*cobra.Command{
		rowsCommand(market.Set, "Change cells of rows that exist",
			`contracts symbol=TRMH19F max_quantity=500 price_band_pct=none --reason "thin market"`,
			`settings name=warning_pct value=80 --reason "committee 4"`,
			`groups --file groups.csv --reason "circular 9" --preview`),
		rowsCommand(market.Add, "Add rows", `accounts account=M001-C9 member=M001 kind=client --reason "new client"`,
			`events underlying=ECOPETROL date=2019-03-12 factor=2 position_factor=2 --reason "2-for-1 split"`,
			`closures date=2019-12-24 reason="Christmas Eve" --reason "notice 40"`),
		rowsCommand(market.Deposit, "Add to collateral, or to another amount",
			`accounts account=M007-C1 collateral=50000000 --reason "wire 8841" --id wire-8841`,
			`collateral account=M007-C1 security=ECOPETROL units=20000 --reason "pledge 77"`,
			`gole member=M004 underlying=ECOPETROL units=1000 --reason "shares pledged"`),
		rowsCommand(market.Release, "Take from collateral, or from another amount",
			`members member=M006 extra_lmc=1000000 --reason "request 52"`),
	}
}

// rowsCommand returns the command for one action. Each of examples is the arguments of an example in the help.
func rowsCommand(action market.Action, short string, examples ...string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   string(action) + " TABLE (COLUMN=VALUE... | --file FILE)",
		Short: short,
		Long: short + `.

Type a row's key and the cells to change in English and plainly, as in 3137.66 and
2019-01-16; "riskgate desk table TABLE" shows the columns, and the word none empties
a cell. A file may be as a spreadsheet saves it, and its rows take effect together
or not at all.

` + view.Layouts().String(),
		Example: deskExamples(string(action), examples...),
	}
	cmd.ValidArgsFunction = completeArgument(0, market.Tables())
	file := stringFlag(cmd, "file", "a CSV or .xlsx `FILE` of rows, with a header; - is standard input")
	options := notationFlags(cmd)
	cmd.Args = func(_ *cobra.Command, args []string) error {
		hasCells, hasFile := len(args) > 1, *file != ""
		if len(args) == 0 || hasCells == hasFile {
			return fmt.Errorf("%s takes a table, and then either COLUMN=VALUE... or --file; %s",
				action, seeHelp(cmd))
		}
		return nil
	}
	return asEdit(cmd, func(c *change) error {
		table, err := parseTable(c.args[0])
		if err != nil {
			return err
		}
		if *file == "" {
			return c.submitCells(action, table, c.args[1:]...)
		}
		return c.submitFile(*file, action, table, *options)
	})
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
	// Only the gateway knows which symbols are quoted as rates. Accept a rate for any symbol here: the gateway reads
	// the file again, and refuses a wrong one.
	options.IsRate = func(string) bool { return true }
	return asEdit(cmd, func(c *change) error {
		f, err := readEditFile(c.args[0], market.Set, market.TablePrices, *options)
		if err != nil {
			return err
		}
		if c.preview {
			// The route for prices has no preview. So the gateway checks the file, and previews its rows as edits.
			if _, err := c.ReadPrices(c.ctx, f.text.Bytes(), options.Given); err != nil {
				return relocate(err, f.rename)
			}
			return f.submit(c)
		}
		command, err := c.SendPricesIn(c.ctx, c.id, c.reason, f.text.Bytes(), options.Given)
		if err != nil {
			return relocate(err, f.rename)
		}
		return c.printOutcome(command)
	})
}
