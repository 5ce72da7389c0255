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
	row    int                         // of Market.Members
	unpaid wide.Int                    // what it owes from earlier days, which uses its LRI
	bounds [len(market.Limits)][]bound // for each limit, one for each of its sizes
}

func newMemberLimits(m *market.Market, row int) *memberLimits {
	member := &m.Members[row]
	limits := &memberLimits{Member: member, row: row}
	for i, limit := range market.Limits {
		mode := cmp.Or(member.Modes[i], m.Settings.Modes[i])
		for _, size := range ruleOf(limit).sizes(m, member) {
			b := bound{limitSize: size, member: member.ID, limit: limit, rejects: mode != market.Alert}
			b.setLevels(&m.Settings)
			limits.bounds[i] = append(limits.bounds[i], b)
		}
	}
	for _, p := range m.Payments {
		if p.Member == member.ID {
			limits.unpaid = limits.unpaid.Add(wide.From(p.Unpaid()))
		}
	}
	return limits
}

func (m *memberLimits) bound(limit Limit, index int) *bound { return &m.bounds[limit.Index()][index] }

// gauge returns the member's use of the limit's size with an index.
func (m *clearingMember) gauge(limit Limit, index int) Gauge {
	return Gauge{m.bound(limit, index), ruleOf(limit).used(m, index)}
}

// member returns a clearing member, or nil.
func (l *ledger) member(id market.MemberID) *clearingMember {
	if at := slices.IndexFunc(l.members, func(m *clearingMember) bool { return m.ID == id }); at >= 0 {
		return l.members[at]
	}
	return nil
}

// CallRisks returns what a clearing member would use of its LMC in each scenario, from the largest fall
// to the largest rise. Of any other member there are none.
func (v View) CallRisks(id market.MemberID) (risks []decimal.Decimal) {
	if m := v.member(id); m != nil {
		for _, risk := range m.used.callRisk {
			risks = append(risks, m.bound(LMC, 0).amount(risk))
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
