package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// lmcRule is the limit on a margin call. A member uses what it would be called for in the scenario that is worst for
// its accounts together.
type lmcRule struct{}

func (lmcRule) sizes(m *Market, member *market.Member) []limitSize {
	return sizeFromCapital(member, m.Settings.LMCCapitalPct, member.ExtraLMC)
}

func (lmcRule) posted(_ *Market, member *market.Member, _ Symbol) int64 {
	return int64(member.IndividualMargin + member.ExtraLMC)
}

func (lmcRule) used(member *clearingMember, _ int) wide.Int { return member.totals.worstCall }

func (lmcRule) appendImpacts(d *draft, place int) {
	for i := range d.members {
		member := d.members[i].member
		d.addImpact(member.limit(place, 0), member.totals.worstCall, d.members[i].totals.worstCall)
	}
}

// CallRisks returns what a clearing member would use of its LMC in each scenario, in pesos, from the largest fall in
// prices to the largest rise. It returns nil for any other member.
func (v View) CallRisks(id MemberID) (risks []decimal.Decimal) {
	if member := v.member(id); member != nil {
		for _, centavos := range member.totals.callRisk {
			risks = append(risks, decimal.NewFromBigInt(centavos.Big(), -2))
		}
	}
	return risks
}
