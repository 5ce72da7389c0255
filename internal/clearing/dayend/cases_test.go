package dayend_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// Each worked case in the repository's testdata/cases has a day of trades, and the settlement that its close must give.
func TestSettlementOfTheWorkedCases(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"decisions", "mixed-day"} {
		c := casetest.Load(t, name)
		core, err := riskcore.New(c.Market)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range c.Reports {
			core.Decide(r)
		}
		result, err := dayend.Close(core.Copy())
		if err != nil {
			t.Fatal(err)
		}
		c.ExpectInAnyOrder(t, "settlement.csv", cells(&result.Reports, dayend.Settlement))
	}
}
