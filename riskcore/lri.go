package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// lriRule is the limit on intraday risk. A member uses the sum of its accounts' risk, plus what it owes from earlier
// days.
type lriRule struct{}

func (lriRule) sizes(m *Market, member *market.Member) []limitSize {
	return sizeFromCapital(member, m.Settings.LRICapitalPct, member.ExtraLRI)
}

func (lriRule) posted(_ *Market, member *market.Member, _ Symbol) int64 {
	return int64(member.IndividualMargin + member.ExtraLRI)
}

func (lriRule) used(member *clearingMember, _ int) wide.Int { return member.totals.risk }

func (lriRule) appendImpacts(d *draft, place int) {
	for i := range d.members {
		member := d.members[i].member
		d.addImpact(member.limit(place, 0), member.totals.risk, d.members[i].totals.risk)
	}
}

// depositForLRI returns a deposit that lessens the draft's overrun of a member's LRI. It goes to the member's account
// whose risk rises most.
func (l *ledger) depositForLRI(overrun *limitImpact) (worst book.AccountNo, amount Money) {
	var worstRise Money
	for _, after := range l.draft.accounts {
		before := &l.accounts[after.no]
		rise := after.figures.Risk - before.figures.Risk
		if before.clearing.ID == overrun.limit.member && rise > worstRise {
			worst, worstRise = after.no, rise
		}
	}
	// The trade passes once the use is within the size or, for a member already above it, no higher than before.
	// A deposit lowers the use before the trade as well, until the account's present risk is covered.
	present := l.accounts[worst].figures.Risk
	toUseBefore := overrun.limit.toAmount(overrun.used.Sub(overrun.before)).Add(present.Decimal())
	return worst, market.MoneyOf(decimal.Min(overrun.excess(), toUseBefore, (present + worstRise).Decimal()))
}
