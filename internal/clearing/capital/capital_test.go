package capital_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/market"
)

// The member needs a capital of 1000. It may be up to 10% short for four months, if it posts one and a half times the
// shortfall as margin.
func TestTheEdgesOfTheToleranceAndOfTheDeadline(t *testing.T) {
	today, _ := market.ParseDate("2019-03-01")
	for _, c := range []struct {
		capital, posted market.Money
		since           string // when it fell short
		want            capital.State
	}{
		{1000, 0, "2018-01-01", capital.Enough},
		{900, 150, "", capital.Covered},
		{900, 149, "", capital.ToPost},
		{899, 1000, "", capital.TooShort},
		{900, 150, "2018-11-01", capital.Covered},
		{900, 150, "2018-10-31", capital.Overdue}, // its four months ended on 28 February
	} {
		member := market.Member{Kind: market.Individual, Capital: c.capital, IndividualMargin: c.posted}
		member.ShortSince, _ = market.ParseDate(c.since)
		m := &market.Market{
			Settings: market.Settings{BusinessDate: today},
			Members:  []market.Member{member},
			Segments: []market.SegmentRequirements{
				{Segment: market.Derivatives, IndividualCapital: 1000, GeneralCapital: 9000},
				{Segment: market.Equity, IndividualCapital: 200},
			},
		}
		if got := capital.Of(m)[0].State; got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
