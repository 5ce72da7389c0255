package riskcore_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// The core is tested against the reference implementation (see reference_prices_test.go), so the reference itself is
// tested against the worked cases in testdata/cases.
func TestReferenceGivesTheWorkedCases(t *testing.T) {
	t.Parallel()
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		t.Parallel()
		ref := newReference(c.Market)
		expectFigures := func(suffix string) {
			var margins [][]string
			for _, a := range c.Market.Accounts {
				margins = append(margins, []string{
					string(a.ID), ref.figures[a.ID].margin.String(), ref.figures[a.ID].risk.String(),
				})
			}
			c.Expect(t, "margin"+suffix, margins)
			c.Expect(t, "limits"+suffix, view.Limits(ref.limits(ref.figures)).Rows)
		}
		expectFigures(".csv")

		// The longest case takes the reference many seconds.
		if len(c.Reports) == 0 || len(c.Reports) > 100 && !*long {
			return
		}
		var records []riskcore.Record
		for _, r := range c.Reports {
			records = append(records, riskcore.Record{Report: r, Decision: ref.decide(r).Decision})
		}
		c.Expect(t, "decisions.csv", view.Decisions(records).Rows)
		expectFigures("-after.csv")
	})
}
