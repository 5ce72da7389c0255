package view

import (
	"cmp"
	"strconv"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/riskcore"
)

// JournalColumns are those of a trades file, and what the gateway adds. Only an export that has a spread needs legs.
func JournalColumns(legs bool) []Column {
	header := "received trade_date id venue action ref symbol expiry quantity price buyer seller " +
		"decision reason detail registration strike "
	return Headed(header + either(legs, legColumn, "")).Columns
}

// JournalRows returns a decision's cells under JournalColumns, in a row for each leg.
func JournalRows(rec *riskcore.Record, legs bool) (rows [][]string) {
	d, registration := &rec.Decision, ""
	if d.Registration != 0 {
		registration = strconv.FormatUint(uint64(d.Registration), 10)
	}
	for leg, r := range rec.Report.Outrights() {
		row := []string{
			r.Received.UTC().Format("2006-01-02T15:04:05.000000Z"), r.TradeDate.String(), string(r.ID), string(r.Venue),
			tradefile.Actions[r.Action], string(r.Ref), string(r.Symbol), cmp.Or(r.EndDate, r.Maturity).String(),
			string(r.Quantity), string(r.Price), string(r.Buyer.Account), string(r.Seller.Account),
			verdict(*d), string(d.Reason), d.Detail.String(), registration, string(r.Strike),
		}
		if legs {
			row = append(row, legCell(leg))
		}
		rows = append(rows, row)
	}
	return rows
}
