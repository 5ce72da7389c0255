package view

import (
	"cmp"
	"fmt"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// JournalColumns returns the columns of an exported journal: those of a trades file, and the gateway's decision. With
// legs it adds the column leg, which only an export that has a spread needs.
func JournalColumns(legs bool) tabular.Header {
	header := "received trade_date id venue action ref symbol expiry quantity price buyer seller " +
		"decision reason detail registration strike "
	return NewTable(header + either(legs, "leg", "")).Columns
}

// JournalRows returns a decision's cells under JournalColumns, in a row for each leg.
func JournalRows(rec *riskcore.Record, legs bool) (rows [][]string) {
	d := rec.Decision
	registration := either(d.Registration == 0, "", fmt.Sprint(d.Registration))
	for leg, r := range rec.Report.Outrights() {
		row := []string{
			r.Received.UTC().Format("2006-01-02T15:04:05.000000Z"), r.TradeDate.String(), string(r.ID), string(r.Venue),
			tradefile.Actions[r.Action], string(r.Ref), string(r.Symbol), cmp.Or(r.EndDate, r.Maturity).String(),
			string(r.Quantity), string(r.Price), string(r.Buyer.Account), string(r.Seller.Account),
			present.Outcome(d), string(d.Reason), d.Detail.String(), registration, string(r.Strike),
		}
		if legs {
			row = append(row, legCell(leg))
		}
		rows = append(rows, row)
	}
	return rows
}
