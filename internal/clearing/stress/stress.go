// Package stress works out what each account and clearing member would lose, beyond its margin, if
// prices made an extreme move (art. 1.6.2.9, 2.5.1.5, 2.5.1.6).
package stress

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Scenarios is four moves of prices, each with the volatility as it is, down and up.
const Scenarios = len(moves) * volatilities

// Risks has an amount in pesos for each scenario. One below zero is margin to spare.
type Risks [Scenarios]decimal.Decimal

// Worst returns the first scenario with the largest risk, from 0.
func (r *Risks) Worst() (worst int) {
	for s := range r {
		if r[s].GreaterThan(r[worst]) {
			worst = s
		}
	}
	return worst
}

// Account is one account's positions in one segment. Its risk is its loss, less Margin, less Surplus.
type Account struct {
	ID      market.AccountID
	Segment market.Segment
	// Surplus is the collateral beyond the margin. That of a clearing member's own account does not count.
	Margin, Surplus market.Money
	Risks
}

// Member is the sum over a clearing member's accounts in one segment. Only its own account's risk counts when it is
// below zero.
type Member struct {
	ID      market.MemberID
	Segment market.Segment
	Risks
}

// Of stresses a core's book at its last prices, and shows each account to visit. Nothing else may use the core
// meanwhile.
func Of(view riskcore.View, visit func(*Account)) (members []Member) {
	m := view.Market()
	type key struct {
		market.MemberID
		market.Segment
	}
	sums, v, accounts := map[key]*Risks{}, newValuer(m), view.Capture().Accounts
	defer accounts.Close()
	for no, place := range m.Places() {
		var held []heldSegment
		accounts.Visit(1, func(positions book.Positions) { held = v.losses(positions) })
		isOwn := m.Accounts[no].Kind == market.OwnAccount && place.Member == place.Clearing
		margins := view.SegmentMargins(place.Account)
		surpluses := shareSurplus(view.Exposure(place.Account).Collateral, margins, held)
		for i, h := range held {
			a := Account{ID: place.Account, Segment: market.AllSegments()[h.segment], Margin: margins[h.segment]}
			if !isOwn {
				a.Surplus = surpluses[i]
			}
			a.Risks = h.less((a.Margin + a.Surplus).Decimal())
			visit(&a)

			k := key{place.Clearing, a.Segment}
			if sums[k] == nil {
				sums[k] = new(Risks)
			}
			for s, risk := range a.Risks {
				if isOwn || risk.IsPositive() {
					sums[k][s] = sums[k][s].Add(risk)
				}
			}
		}
	}
	for _, member := range m.Members {
		for _, segment := range market.AllSegments() {
			if risks := sums[key{member.ID, segment}]; risks != nil {
				members = append(members, Member{member.ID, segment, *risks})
			}
		}
	}
	return members
}

// shareSurplus shares what an account has posted beyond its margin among the segments that it holds, in proportion
// to their margins, so that it counts once. The last takes what rounding leaves.
func shareSurplus(collateral market.Money, margins [3]market.Money, held []heldSegment) []market.Money {
	total := margins[0] + margins[1] + margins[2]
	surplus := max(0, collateral-total)
	shares := slices.Repeat([]market.Money{surplus}, len(held))
	for i := range len(held) - 1 {
		shares[i] = market.MoneyOf(surplus.Decimal().Mul(margins[held[i].segment].Decimal()).
			Div(max(1, total).Decimal()))
		shares[len(held)-1] -= shares[i]
	}
	return shares
}
