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

// Report returns the rows of a report for a period. Every report exists for a closed day and for the preview. Only the
// fee reports exist for a month, and only the stress reports and those in dayend.Standing exist for Today.
func (d *Desk) Report(period Period, r dayend.Report) (tabular.Rows, error) {
	month, err := market.ParseDate(string(period) + "-01")
	isMonth := err == nil
	if !isMonth && period != Today {
		return d.readReport(period, r)
	}
	var tables dayend.Tables
	switch {
	case period == Today && r.IsStress():
		err = d.addStress(&tables)
	case period == Today && slices.Contains(dayend.Standing, r):
		var m *market.Market
		m, err = d.Sequencer.Market()
		if err == nil {
			tables.AddStanding(m, d.Clock())
		}
	case isMonth && (r == dayend.Fees || r == dayend.FeeTotals):
		err = d.addMonthlyFees(month, &tables)
	default:
		err = refusal.NotFound.Errorf("there is no report %s of %s; ask for a closed day's, or the preview's",
			r, period)
	}
	return tables.Table(r).Rows, err
}

// readReport returns the rows of a report that was stored by a close, or by the latest preview.
func (d *Desk) readReport(day Period, r dayend.Report) (tabular.Rows, error) {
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

// addStress runs the stress test on a copy of the book, so that trades need not wait for it.
func (d *Desk) addStress(tables *dayend.Tables) error {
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

// addMonthlyFees adds up the stored fees of the days of a month that have been closed.
func (d *Desk) addMonthlyFees(month market.Date, tables *dayend.Tables) error {
	statement := fees.Statement{}
	for day := month; day < month.AddMonths(1); day++ {
		rows, err := d.readReport(dayOf(day), dayend.Fees)
		if refusal.KindOf(err) == refusal.NotFound {
			continue
		}
		if err != nil {
			return err
		}
		lines, err := tabular.Parse[fees.Line](rows)
		if err != nil {
			return fmt.Errorf("the fees of %s: %w", day, err)
		}
		for _, line := range lines {
			statement.Add(line)
		}
	}
	tables.AddFees(statement)
	return nil
}
