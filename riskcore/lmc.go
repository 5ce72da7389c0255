package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// lmcRule is the limit on a margin call. A member uses what it would be called for in the scenario that is worst for
// its accounts together.
type lmcRule struct{}

func (lmcRule) sizes(m *market.Market, member *market.Member) []limitSize {
	return sizeFromCapital(member, m.Settings.LMCCapitalPct, member.ExtraLMC)
}

func (lmcRule) posted(_ *market.Market, member *market.Member, _ market.Symbol) int64 {
	return int64(member.IndividualMargin + member.ExtraLMC)
}

func (lmcRule) used(m *clearingMember, _ int) wide.Int { return m.used.worstCall }

func (lmcRule) listImpacts(d *draft) {
	for i := range d.members.all() {
		m := &d.members.items[i]
		d.impacts = append(d.impacts, limitImpact{m.member.bound(LMC, 0), m.member.used.worstCall, m.used.worstCall})
	}
}

// accountDeposit returns nothing, because an account's collateral does not count towards the LMC.
func (lmcRule) accountDeposit(*ledger, limitImpact) (book.AccountNo, market.Money) { return 0, 0 }
