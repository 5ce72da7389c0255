package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// lriRule is the limit on intraday risk. A member uses the sum of its accounts' risk, and what it owes from earlier
// days.
type lriRule struct{}

func (lriRule) sizes(m *market.Market, member *market.Member) []limitSize {
	return sizeFromCapital(member, m.Settings.LRICapitalPct, member.ExtraLRI)
}

func (lriRule) posted(_ *market.Market, member *market.Member, _ market.Symbol) int64 {
	return int64(member.IndividualMargin + member.ExtraLRI)
}

func (lriRule) used(m *clearingMember, _ int) wide.Int { return m.used.risk }

func (lriRule) listImpacts(d *draft) {
	for i := range d.members.all() {
		m := &d.members.items[i]
		d.impacts = append(d.impacts, limitImpact{m.member.bound(LRI, 0), m.member.used.risk, m.used.risk})
	}
}

// accountDeposit funds the member's account whose risk rises most.
func (lriRule) accountDeposit(l *ledger, overrun limitImpact) (book.AccountNo, market.Money) {
	b := overrun.bound
	var worst book.AccountNo
	var rise market.Money
	for _, a := range l.draft.accounts.all() {
		if was := &l.accounts[a.no]; was.clearing.ID == b.member && a.figures.Risk-was.figures.Risk > rise {
			worst, rise = a.no, a.figures.Risk-was.figures.Risk
		}
	}
	// The trade passes once the use is within the size or, for a member already above it, no higher than before.
	// A deposit lowers the use before the trade as well, until the account's present risk is covered.
	present := l.accounts[worst].figures.Risk
	toBefore := b.amount(overrun.after.Sub(overrun.before)).Add(present.Decimal())
	return worst, market.MoneyOf(decimal.Min(overrun.excess(), toBefore, (present + rise).Decimal()))
}
