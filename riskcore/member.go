package riskcore

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// clearingMember has the limits of a member that clears, and running sums over every account
// that it answers for: its own, its clients', and those of its non-clearing members.
type clearingMember struct {
	*memberLimits
	used       sums
	delivering []wide.Int // units of each underlying, by row of Market.Delivery
}

// memberLimits never changes once made.
type memberLimits struct {
	*market.Member
	unpaid wide.Int // what it owes from earlier days, which uses its LRI

	lri, lmc bound
	lole     []bound // by row of Market.Delivery
}

func newMemberLimits(spec *market.Member, m *market.Market) *memberLimits {
	s := &m.Settings
	warningPct, criticalPct := s.AlertLevels()
	newBound := func(limit Limit, underlying market.Symbol, size decimal.Decimal, mode market.Mode) bound {
		b := bound{member: spec.ID, limit: limit, underlying: underlying, size: size, rejects: mode != market.Alert}
		if limit != LOLE {
			b.decimals = 2
		}
		b.most, b.mostUnwarned = b.count(size), b.count(size.Mul(warningPct).Shift(-2))
		b.leastCritical = wide.FromBig(size.Mul(criticalPct).Shift(b.decimals - 2).Ceil().BigInt())
		return b
	}
	// The LRI and the LMC share their formula (art. 1.6.5.5).
	size := func(capitalPct decimal.Decimal, extra market.Money) decimal.Decimal {
		posted := spec.IndividualMargin + extra + spec.StandbyOrdered - spec.StandbyIssued
		return spec.Capital.Decimal().Mul(capitalPct).Shift(-2).Round(2).Add(posted.Decimal())
	}
	limits := &memberLimits{
		Member: spec,
		lri: newBound(LRI, "", size(s.LRICapitalPct, spec.ExtraLRI),
			cmp.Or(spec.Modes[market.LRI.Index()], s.Modes[market.LRI.Index()])),
		lmc: newBound(LMC, "", size(s.LMCCapitalPct, spec.ExtraLMC),
			cmp.Or(spec.Modes[market.LMC.Index()], s.Modes[market.LMC.Index()])),
	}
	for _, p := range m.Payments {
		if p.Member == spec.ID {
			limits.unpaid = limits.unpaid.Add(wide.From(p.Unpaid()))
		}
	}
	for _, d := range m.Delivery {
		limits.lole = append(limits.lole,
			newBound(LOLE, d.Underlying, loleSize(d, spec.ID, m.GOLE),
				cmp.Or(spec.Modes[market.LOLE.Index()], s.Modes[market.LOLE.Index()])))
	}
	return limits
}

// member returns a clearing member, or nil.
func (c *Core) member(id market.MemberID) *clearingMember {
	if at := slices.IndexFunc(c.members, func(m *clearingMember) bool { return m.ID == id }); at >= 0 {
		return c.members[at]
	}
	return nil
}

// CallRisks returns what a clearing member would use of its LMC in each scenario, from the largest fall
// to the largest rise. Of any other member there are none.
func (c *Core) CallRisks(id market.MemberID) (risks []decimal.Decimal) {
	if m := c.member(id); m != nil {
		for _, risk := range m.used.callRisk {
			risks = append(risks, m.lmc.amount(risk))
		}
	}
	return risks
}

// sums are a member's accounts' figures added up, with what it owes, in centavos. They are whole numbers, so
// taking an account's old figures out and putting its new ones in never drifts.
type sums struct {
	risk     wide.Int
	callRisk [margin.CallScenarios]wide.Int
	// worstCall is the largest of those, and what the member uses of its LMC: all its accounts face the same scenario.
	worstCall wide.Int
}

func (s *sums) replace(before, after *margin.Figures) {
	s.risk = s.risk.Add(wide.From(after.Risk - before.Risk))
	var worst wide.Int
	for k := range s.callRisk {
		sum := s.callRisk[k].Add(wide.From(after.CallRisk[k] - before.CallRisk[k]))
		if s.callRisk[k] = sum; sum.Above(worst) {
			worst = sum
		}
	}
	s.worstCall = worst
}

// worstScenario is the first in which the member uses that much.
func (s *sums) worstScenario() int { return slices.Index(s.callRisk[:], s.worstCall) }
