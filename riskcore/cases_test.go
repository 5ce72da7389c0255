package riskcore_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

func mustOpen(t testing.TB, m *market.Market) *riskcore.Core {
	t.Helper()
	core, err := riskcore.New(m)
	if err != nil {
		t.Fatal(err)
	}
	return core
}

// Each folder of testdata/cases has a market, perhaps a day's trades, and the margins, limits and decisions expected of
// them. The core must give those figures, before the trades and after.
func TestWorkedCases(t *testing.T) {
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		core := mustOpen(t, c.Market)
		c.Expect(t, "margin.csv", view.Margins(core.View()).Rows)
		c.Expect(t, "limits.csv", view.Limits(core.Limits()).Rows)
		if c.Reports == nil {
			return
		}
		var records []riskcore.Record
		for _, r := range c.Reports {
			records = append(records, riskcore.Record{Report: r, Decision: core.Decide(r).Decision})
		}
		c.Expect(t, "decisions.csv", view.Decisions(records).Rows)
		c.Expect(t, "margin-after.csv", view.Margins(core.View()).Rows)
		c.Expect(t, "limits-after.csv", view.Limits(core.Limits()).Rows)
	})
}
