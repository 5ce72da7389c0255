// Package tradefile reads a file of trades, which has a day's reports as a table.
package tradefile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// columns describes a file of trades. A column that a table of the market also has is described once, there.
var columns = []table.Column{
	{Name: "id", Aliases: "identificador, operación"},
	market.TableVenues.Column("venue").InFile,
	market.TablePairs.Column("symbol").InFile,
	market.TablePairs.Column("quantity").InFile,
	market.TablePairs.Column("price").InFile,
	market.TablePairs.Column("buyer").InFile,
	market.TablePairs.Column("seller").InFile,
	{Name: "action", Aliases: "acción", Kind: lexicon.Word},
	{Name: "ref", Aliases: "referencia"},
	market.TableContracts.Column("expiry").InFile,
	market.TableContracts.Column("strike").InFile,
	{Name: "leg", Aliases: "pata", Kind: lexicon.Number},
}

// Read returns the reports in a file, dated today. A report is one row or, for a spread, a row for each leg.
//
// A row that is not a report at all refuses the file. A row with a bad quantity, price or date is returned as it
// stands, for the core to reject, with a warning if a cell could not even be read.
func Read(
	r io.Reader, name string, today market.Date, o table.Options,
) (reports []riskcore.Report, warnings []string, err error) {
	spec := table.Spec{
		File:     name,
		Table:    "trades",
		Aliases:  "operaciones",
		Columns:  columns,
		Required: []string{"id", "venue", "symbol", "quantity", "price", "buyer", "seller"},
	}
	var found table.Findings
	table.Read(r, spec, o, &found, func(row *table.Row) {
		table.Must(row, "id", table.AsText)
		report := readReport(row, today)
		if row.Text("leg") == "" {
			reports = append(reports, report)
		} else {
			reports = appendLeg(reports, row, &report)
		}
	})
	if err := found.Problems.Err(); err != nil {
		return nil, found.Warnings.Lines(), err
	}
	for i := range reports {
		summariseSpread(&reports[i])
	}
	return reports, found.Warnings.Lines(), nil
}

// ReadRow reads one report from cells that come from no file. It may have no id, but any cell that cannot be read is an
// error. For a spread, legs has the cells of each leg, including the side that the report's buyer takes in it.
func ReadRow(cells map[string]string, today market.Date, legs ...map[string]string) (riskcore.Report, error) {
	var found table.Findings
	r := readReport(table.NewRow("the trade", 0, cells, &found), today)
	for i, cells := range legs {
		row := table.NewRow(fmt.Sprint("leg ", i+1), 0, cells, &found)
		leg := readReport(row, today)
		r.Legs = append(r.Legs, leg.AsLeg(table.Must(row, "side", parseSold)))
	}
	return r, found.StrictErr()
}

func readReport(row *table.Row, today market.Date) riskcore.Report {
	if row.Text("action") == "" && row.Text("ref") != "" {
		row.Refuse("action", "is blank although there is a ref; say cancel or replace")
	}
	expiry := readExpiry(row)
	if row.Fault("quantity") == nil {
		table.May(row, "quantity", table.Unambiguous(table.AsText))
	}
	return riskcore.Report{
		ID:        riskcore.ReportID(row.Text("id")),
		Venue:     market.VenueID(table.May(row, "venue", table.AsText)),
		Action:    table.May(row, "action", parseAction),
		Ref:       riskcore.ReportID(table.May(row, "ref", table.AsText)),
		TradeDate: today,
		Symbol:    market.Symbol(table.May(row, "symbol", table.AsText)),
		Maturity:  expiry,
		EndDate:   expiry,
		Strike:    readNumeral(row, "strike"),
		Quantity:  readNumeral(row, "quantity"),
		Price:     readNumeral(row, "price"),
		Buyer:     riskcore.Side{Account: market.AccountID(table.May(row, "buyer", table.AsText))},
		Seller:    riskcore.Side{Account: market.AccountID(table.May(row, "seller", table.AsText))},
	}
}

// Actions has the word for each action. A file of trades may have only those that a venue sends: new, cancel and
// replace.
var Actions = [...]string{
	riskcore.Register: "new", riskcore.Annul: "cancel", riskcore.Correct: "replace",
	riskcore.Allocate: "allocate", riskcore.Transfer: "transfer", riskcore.GiveUp: "give_up",
}

func parseAction(text string) (riskcore.Action, error) {
	if action := slices.Index(Actions[:riskcore.Allocate], strings.ToLower(text)); action >= 0 {
		return riskcore.Action(action), nil
	}
	return 0, fmt.Errorf("%.40q is not one of %s", text, strings.Join(Actions[:riskcore.Allocate], ", "))
}

func readNumeral(row *table.Row, column string) market.Numeral {
	n := market.Numeral(row.Text(column))
	if fault := row.Fault(column); fault != nil {
		reportFault(row, column, fault, n.Valid())
	} else if n != "" && !n.Valid() {
		row.Warn(column, "%.40q is not a plain number such as 3137.66", n)
	}
	return n
}

func readExpiry(row *table.Row) market.Date {
	text := row.Text("expiry")
	date, err := market.ParseDate(text)
	if fault := row.Fault("expiry"); fault != nil {
		reportFault(row, "expiry", fault, err == nil)
	} else if text != "" && err != nil {
		row.Warn("expiry", "%v", err)
	}
	return date
}

// reportFault reports a cell that the table reader could not read. That is only a warning if the core will reject the
// cell too. It refuses the file if the cell is ambiguous, or if the core would accept it with the wrong value.
func reportFault(row *table.Row, column string, fault error, coreAccepts bool) {
	if coreAccepts || errors.Is(fault, notation.ErrAmbiguous) {
		row.Report(column, table.ProblemOf(fault))
	} else {
		row.Warn(column, "%v", fault)
	}
}
