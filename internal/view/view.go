// Package view turns the core's results into the tables that commands print.
package view

import (
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Decisions has a row for each record.
func Decisions(records []riskcore.Record) Table {
	t := Table{Columns: []Column{{Name: "id"}, {Name: "decision"}, {Name: "reason"}}}
	for _, rec := range records {
		decision := "accepted"
		if !rec.Decision.Accepted() {
			decision = "rejected"
		}
		t.Rows = append(t.Rows, []string{string(rec.Report.ID), decision, string(rec.Decision.Reason)})
	}
	return t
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

// Limits has a row for each limit.
func Limits(limits []riskcore.Usage) Table {
	t := Table{Columns: []Column{{Name: "member"}, {Name: "limit"}, {Name: "underlying"}, {Name: "size", Numeric: true}, {Name: "used", Numeric: true}}}
	for _, u := range limits {
		t.Rows = append(t.Rows, []string{string(u.Member), string(u.Limit), string(u.Underlying), u.Size.StringFixed(2), u.Used.StringFixed(2)})
	}
	return t
}
