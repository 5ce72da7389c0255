package desk

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/tables/tabular"
)

// storedReport is a report's rows as CSV, compressed by gzip. The names of its columns are in the gzip comment, with
// spaces between them. They are not a first row, which a node of format 1 in the same cluster would take for data.
type storedReport []byte

// format1Columns has the columns of each report as format 1 stored it, which was with no gzip comment. It describes
// data that is already on disk, so it must never change.
var format1Columns = map[dayend.Report]string{
	"settlement": "account concept amount",
	"payments":   "member payment_agent amount due payment",
	"payers":     "payer amount",
	"margin":     "account margin collateral to_post",
	"limits":     "member limit underlying size used",
	"positions":  "account symbol expiry strike quantity price variation premium expiry_amount ends",
	"deliveries": "account symbol underlying quantity units cash",
	"prices":     "symbol expiry close",
	"events":     "event subject detail",
	"baskets":    "symbol security last_trading_day due conversion_factor accrued",
	"notices":    "account symbol security depository quantity",
	"pairs": "seller buyer pair due symbol level security depository quantity units price cash delivered paid " +
		"failed_price",
	"transfers":       "party depository due asset direction amount ready",
	"stress":          "member segment risk worst s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12",
	"stress_accounts": "account segment margin surplus risk worst s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12",
	"fund":            "segment from to first next_two minimum size contributions",
	"contributions":   "member segment posted_as days average pro_rata minimum amount",
	"capital":         "member state capital required shortfall margin to_post since deadline",
	"fees":            "member fee charge per base rate amount",
	"fee_totals":      "member amount",
}

// compress encodes a report for storage. It ignores write errors, because a bytes.Buffer never fails.
func compress(t dayend.Table) storedReport {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	zip.Comment = strings.Join(t.Header.Names(), " ")
	records := csv.NewWriter(zip)
	for row := range t.Rows {
		_ = records.Write(row)
	}
	records.Flush()
	_ = zip.Close()
	return packed.Bytes()
}

// rows returns a stream of the stored rows, which can be read once. The rows have the columns that r has in this
// release. Cells are matched by column name, and a column that was added after the report was stored is blank.
func (s storedReport) rows(r dayend.Report) (tabular.Rows, error) {
	zip, err := gzip.NewReader(bytes.NewReader(s))
	if err != nil {
		return nil, err
	}
	stored := strings.Fields(cmp.Or(zip.Comment, format1Columns[r]))
	var sources []int // for each current column, its index among the stored ones, or -1
	for _, column := range r.Empty().Header {
		sources = append(sources, slices.Index(stored, column.Name))
	}
	records := csv.NewReader(zip)
	records.FieldsPerRecord = len(stored)
	records.ReuseRecord = true
	return tabular.Read(records, func(record []string) []string {
		row := make([]string, len(sources))
		for i, source := range sources {
			if source >= 0 {
				row[i] = record[source]
			}
		}
		return row
	}), nil
}
