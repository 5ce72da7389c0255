package dayend

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/clearing/fund"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// dateCapitalShortfalls records the day since which each member has been short of capital, and clears it for a member
// that is not short.
func (c *closer) dateCapitalShortfalls() {
	since := map[market.MemberID]market.Date{}
	for _, a := range capital.Of(c.market) {
		since[a.ID] = a.Since
	}
	for i, member := range c.market.Members {
		c.nextMarket.Members[i].ShortSince = since[member.ID]
	}
}

// dropOldStress removes the stress results that are too old to count for the default fund.
func (c *closer) dropOldStress() {
	m := c.nextMarket
	start := fund.WindowStart(&m.Settings, c.today)
	m.Stress = slices.DeleteFunc(m.Stress, func(r market.StressRisk) bool { return r.Date < start })
}

// recordStress stresses the book that opens the next day. It reports the results, and adds the members' risks to the
// history that sizes the default fund.
func (c *closer) recordStress(next *riskcore.Core) error {
	c.reports.AddStress(next.View())
	var patch market.Patch
	for _, r := range c.reports.Stress {
		if r.Risk.IsPositive() {
			risk := market.MoneyOf(decimal.Min(r.Risk, maxPesos))
			addRow(&patch.Stress, market.StressRisk{Date: c.today, Member: r.Member, Segment: r.Segment, Risk: risk})
		}
	}
	if patch.Stress == nil {
		return nil
	}
	return next.Amend(&patch)
}
