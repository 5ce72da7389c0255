// Package view turns the core's results into the tables that commands print.
package view

import (
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Decisions has a row for each record.
func Decisions(records []riskcore.Record) Table {
	t := TextTable("id", "decision", "reason")
	for _, rec := range records {
		t.Rows = append(t.Rows, []string{string(rec.Report.ID), verdict(rec.Decision), string(rec.Decision.Reason)})
	}
	return t
}

func verdict(d riskcore.Decision) string {
	if d.Accepted() {
		return "accepted"
	}
	return "rejected"
}

// Margins has a row for each account of m.
func Margins(core *riskcore.Core, m *market.Market) Table {
	t := NumericTable("account", "margin", "risk")
	for _, spec := range m.Accounts {
		a, _ := core.Account(spec.ID)
		t.Rows = append(t.Rows, []string{string(a.ID), a.Margin.String(), a.Risk.String()})
	}
	return t
}

// LimitName tells a member's limits apart, as in "LRI" and "LOLE ECOPETROL".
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
	for i := range report.Len {
		t.Rows = append(t.Rows, report.Row(i))
	}
	return t
}
