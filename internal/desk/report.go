package desk

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"iter"
	"slices"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Report returns the rows of a report: of a closed day, of the preview, as things stand today or, for fees, of a month.
func (d *Desk) Report(date api.Date, r dayend.Report) (iter.Seq[[]string], error) {
	var err error
	tables := dayend.NewTables()
	switch month, notMonth := market.ParseDate(string(date) + "-01"); {
	case date == api.Today && r.IsStress():
		err = d.stress(tables)
	case date == api.Today && slices.Contains(dayend.Standing, r):
		var m *market.Market
		if m, err = d.market(); err == nil {
			tables.AddStanding(m, d.Clock())
		}
	case notMonth == nil && (r == dayend.Fees || r == dayend.FeeTotals):
		err = d.statement(month, tables)
	case date == api.Today || notMonth == nil:
		err = refusal.NotFound.Errorf("there is no report %s of %s; ask for a closed day's, or the preview's",
			r, date)
	default:
		return d.stored(date, r)
	}
	return slices.Values(tables[r].Rows), err
}

// packed returns a report of a closed day or of the preview as compressed CSV, or nil if there is none.
func (d *Desk) packed(date api.Date, r dayend.Report) (*[]byte, error) {
	if date != api.Preview {
		return d.closes.reports.Get(reportKey(date, r))
	}
	c, err := d.preview()
	if err != nil {
		return nil, err
	}
	return new(c.reports[r]), nil
}

func (d *Desk) stored(date api.Date, r dayend.Report) (iter.Seq[[]string], error) {
	packed, err := d.packed(date, r)
	if packed == nil || err != nil {
		return nil, cmp.Or(err, notClosed(date))
	}
	zip, err := gzip.NewReader(bytes.NewReader(*packed))
	return func(yield func([]string) bool) {
		rows := csv.NewReader(zip)
		// Pebble has checked the note's checksum, so the only error left is the end.
		for row, err := rows.Read(); err == nil && yield(row); {
			row, err = rows.Read()
		}
	}, err
}

// stress tests a copy of the book, beside the core.
func (d *Desk) stress(tables dayend.Tables) error {
	var state riskcore.Copy
	err := d.Sequencer.ReadShared(func(view riskcore.SharedView) { state = view.Copy() })
	if err != nil {
		return err
	}
	copied, err := riskcore.Resume(riskcore.Snapshot{Market: state.Market, Accounts: state.Accounts}, nil)
	if err == nil {
		tables.AddStress(copied)
	}
	return err
}

// statement adds up the fees of a month's closes.
func (d *Desk) statement(month market.Date, tables dayend.Tables) error {
	var sum fees.Statement
	for day := month; day < month.AddMonths(1); day++ {
		if summary, err := d.closes.summaries.Get(closeKey(day)); err != nil {
			return err
		} else if summary == nil || !slices.ContainsFunc(summary.Reports, func(r api.ReportSize) bool {
			return r.Report == string(dayend.Fees)
		}) {
			continue
		}
		rows, err := d.stored(api.Date(day.String()), dayend.Fees)
		if err != nil {
			return err
		}
		for row := range rows {
			sum.Add(dayend.FeeLine(row))
		}
	}
	tables.AddFees(&sum)
	return nil
}
