package dayend

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/clearing/fund"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// dateShortfalls keeps the day from which each member has been short of capital.
func (c *closing) dateShortfalls() {
	since := map[market.MemberID]market.Date{}
	for _, s := range capital.Of(c.market) {
		since[s.ID] = s.Since
	}
	c.open.Members = slices.Clone(c.open.Members)
	for i := range c.open.Members {
		c.open.Members[i].ShortSince = since[c.open.Members[i].ID]
	}
}

func (c *closing) dropOldStress() {
	since := fund.Since(&c.open.Settings, c.today)
	c.open.Stress = slices.DeleteFunc(slices.Clone(c.open.Stress), func(r market.StressRisk) bool {
		return r.Date < since
	})
}

// stress tests the book as it has closed, and adds the members' risks to those that size the default fund.
func (c *closing) stress(next *riskcore.Core) error {
	var patch market.Patch
	c.reports.AddStress(next.View())
	for _, m := range c.reports.Stress {
		if m.Risk.IsPositive() {
			patch.Stress = append(patch.Stress, market.StressRisk{
				Date: c.today, Member: m.Member, Segment: m.Segment,
				Risk: market.MoneyOf(decimal.Min(m.Risk, maxPesos)),
			})
		}
	}
	if patch.Stress == nil {
		return nil
	}
	return next.Amend(&patch)
}
