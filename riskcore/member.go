package riskcore

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// clearingMember has a clearing member's limits, and running totals over every account that it answers for: its own,
// its clients', and those of its non-clearing members.
type clearingMember struct {
	*memberLimits
	totals     memberTotals
	delivering []wide.Int // the units to deliver of each underlying, indexed like Market.Delivery
}

// memberLimits is the part of a clearingMember that depends only on the market. It is immutable.
type memberLimits struct {
	*market.Member
	row    int                     // the member's row in Market.Members
	unpaid wide.Int                // what the member owes from earlier days, which uses its LRI
	all    []memberLimit           // every size of every limit, in the order of market.Limits
	starts [len(market.Limits)]int // where each limit's sizes begin in all
}

func newMemberLimits(m *Market, row int) *memberLimits {
	member := &m.Members[row]
	limits := &memberLimits{Member: member, row: row}
	for place, name := range market.Limits {
		limits.starts[place] = len(limits.all)
		mode := cmp.Or(member.Modes[place], m.Settings.Modes[place], market.Reject)
		for index, size := range ruleOf(name).sizes(m, member) {
			limit := memberLimit{limitSize: size, member: member.ID, name: name, index: index, mode: mode}
			limit.setLevels(&m.Settings)
			limits.all = append(limits.all, limit)
		}
	}
	for _, payment := range m.Payments {
		if payment.Member == member.ID {
			limits.unpaid = limits.unpaid.Add(wide.From(payment.Unpaid()))
		}
	}
	return limits
}

// limit returns the size with an index of the limit market.Limits[place].
func (m *memberLimits) limit(place, index int) *memberLimit { return &m.all[m.starts[place]+index] }

// gauge returns the member's use of m.all[i].
func (m *clearingMember) gauge(i int) Gauge {
	limit := &m.all[i]
	return Gauge{limit, ruleOf(limit.name).used(m, limit.index)}
}

func (m *clearingMember) addDelivery(row int, units wide.Int) {
	m.delivering[row] = m.delivering[row].Add(units)
}

// memberTotals are the sums of a member's accounts' figures, in centavos. They are whole numbers, so taking an
// account's old figures out and putting its new ones in never drifts.
type memberTotals struct {
	risk     wide.Int // the use of the LRI, which includes what the member owes
	callRisk [margin.CallScenarios]wide.Int
	// worstCall is the largest callRisk, and is the use of the LMC: all the member's accounts face the same scenario.
	worstCall wide.Int
}

// replace updates the totals for a change in one account's figures.
func (t *memberTotals) replace(before, after *margin.Figures) {
	t.risk = t.risk.Add(wide.From(after.Risk - before.Risk))
	var worst wide.Int
	for k := range t.callRisk {
		sum := t.callRisk[k].Add(wide.From(after.CallRisk[k] - before.CallRisk[k]))
		t.callRisk[k] = sum
		if sum.Above(worst) {
			worst = sum
		}
	}
	t.worstCall = worst
}

// worstScenario returns the index of the first scenario whose callRisk is worstCall.
func (t *memberTotals) worstScenario() int { return slices.Index(t.callRisk[:], t.worstCall) }
