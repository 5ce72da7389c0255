package desk

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/riskcore"
)

// Period says what a report covers: a day such as 2019-03-08, a month such as 2019-03, LatestPreview or Today.
type Period string

// The periods that are not dates.
const (
	LatestPreview Period = "preview" // this node's latest preview of today's close
	Today         Period = "today"   // the book and the market as they stand
)

func dayOf(date market.Date) Period { return Period(date.String()) }

// Report returns the rows of a report. Only the fees have a month's, and only the stress and dayend.Standing today's.
func (d *Desk) Report(period Period, r dayend.Report) (tabular.Rows, error) {
	var err error
	var tables dayend.Tables
	switch month, notMonth := market.ParseDate(string(period) + "-01"); {
	case period == Today && r.IsStress():
		err = d.stress(&tables)
	case period == Today && slices.Contains(dayend.Standing, r):
		var m *market.Market
		if m, err = d.Sequencer.Market(); err == nil {
			tables.AddStanding(m, d.Clock())
		}
	case notMonth == nil && (r == dayend.Fees || r == dayend.FeeTotals):
		err = d.statement(month, &tables)
	case period == Today || notMonth == nil:
		err = refusal.NotFound.Errorf("there is no report %s of %s; ask for a closed day's, or the preview's",
			r, period)
	default:
		return d.stored(period, r)
	}
	return tables.Table(r).Rows, err
}

// stored returns the rows of a report of a closed day, or of the preview.
func (d *Desk) stored(day Period, r dayend.Report) (tabular.Rows, error) {
	if day == LatestPreview {
		c, err := d.preview()
		if err != nil {
			return nil, err
		}
		return c.reports[r].rows(r)
	}
	report, err := d.closes.reports.Get(reportKey(day, r))
	if report == nil || err != nil {
		return nil, cmp.Or(err, notClosed(day))
	}
	return report.rows(r)
}

// stress tests a copy of the book, beside the core.
func (d *Desk) stress(tables *dayend.Tables) error {
	var state riskcore.Copy
	err := d.Sequencer.ReadShared(func(view riskcore.SharedView) { state = view.Copy() })
	if err != nil {
		return err
	}
	copied, err := riskcore.Resume(riskcore.Snapshot{Market: state.Market, Accounts: state.Accounts}, nil)
	if err == nil {
		tables.AddStress(copied.View())
	}
	return err
}

// statement adds up the fees of a month's closes.
func (d *Desk) statement(month market.Date, tables *dayend.Tables) error {
	var sum fees.Statement
	for day := month; day < month.AddMonths(1); day++ {
		rows, err := d.stored(dayOf(day), dayend.Fees)
		if refusal.KindOf(err) == refusal.NotFound {
			continue
		} else if err != nil {
			return err
		}
		lines, err := tabular.Parse[fees.Line](rows)
		if err != nil {
			return fmt.Errorf("the fees of %s: %w", day, err)
		}
		for _, line := range lines {
			sum.Add(line)
		}
	}
	tables.AddFees(&sum)
	return nil
}
