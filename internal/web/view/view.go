// Package view builds the tables that commands print, and writes tables as aligned text, CSV or JSON.
//
// The tables in this file show values that a command computes itself, and those in desk.go show the responses of a
// running gateway.
package view

import (
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// Decisions has a row for each record.
func Decisions(records []riskcore.Record) Table {
	t := NewTable("id decision reason")
	for _, rec := range records {
		t.add(rec.Report.ID, present.Outcome(rec.Decision), rec.Decision.Reason)
	}
	return t
}

// Margins has a row for each account.
func Margins(core riskcore.View) Table {
	t := NewTable("account #margin #risk")
	for _, spec := range core.Market().Accounts {
		a, _ := core.Account(spec.ID)
		t.add(a.ID, a.Margin, a.Risk)
	}
	return t
}

// LimitName names one of a member's limits, as in "LRI" and "LOLE ECOPETROL".
func LimitName(u riskcore.Usage) string {
	return strings.TrimSpace(string(u.Limit) + " " + string(u.Underlying))
}

// Limits has a row for each limit.
func Limits(limits []riskcore.Usage) Table {
	var tables dayend.Tables
	tables.AddLimits(limits)
	return Report(&tables, dayend.Limits)
}

// Report has the rows of one report.
func Report(tables *dayend.Tables, r dayend.Report) Table {
	report := tables.Table(r)
	t := Table{Columns: report.Header}
	for row := range report.Rows {
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Ratios has a row of offsets.csv for each ratio and, if asked, the steps of its estimate.
func Ratios(ratios []hedge.Ratio, withSteps bool) Table {
	t := NewTable("#priority group_a group_b #delta_a #delta_b #credit_pct share #days from to #beta #mean_price_ratio")
	for _, r := range ratios {
		t.add(r.Priority, r.GroupA, r.GroupB, r.DeltaA, r.DeltaB, r.CreditPct,
			r.Share, r.Days, r.From, r.To, r.Beta.StringFixed(6), r.MeanPriceRatio.StringFixed(6))
	}
	if withSteps {
		return t
	}
	return t.firstColumns(t.Columns.Index("share"))
}

// Credentials has a row for each credential, with the column expires only if some credential expires.
func Credentials(all []credential.Credential) Table {
	t := NewTable("id kind name role member created expires")
	for _, c := range all {
		t.add(c.ID, c.Kind, c.Name, c.Role, c.Member, c.Created, c.Expires())
	}
	return t.withoutBlankTail(1)
}

// Layouts has a row for each of the market's tables, for a command's help.
func Layouts() Table {
	t := NewTable("TABLE KEY AMOUNTS")
	for _, name := range market.Tables() {
		layout, _ := name.Layout()
		t.add(name, strings.Join(layout.Key, " "), strings.Join(layout.Amounts, " "))
	}
	return t
}
