// Package stress computes what each account and clearing member would lose beyond its margin, if prices changed by an
// extreme amount (art. 1.6.2.9, 2.5.1.5, 2.5.1.6). That uncovered loss is called its risk.
package stress

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Risks has a risk in pesos for each scenario: every price shock, with the volatility unchanged, down and up. A
// negative risk is margin to spare.
type Risks [len(priceShocks) * volatilityShocks]decimal.Decimal

// Scenario is an index into Risks.
type Scenario int

// String returns the name of the scenario's column in the reports, from s1 to s12.
func (s Scenario) String() string { return fmt.Sprint("s", int(s)+1) }

// worst returns the largest risk, and the first scenario that has it.
func (r *Risks) worst() (decimal.Decimal, Scenario) {
	worst := 0
	for s := range r {
		if r[s].GreaterThan(r[worst]) {
			worst = s
		}
	}
	return r[worst], Scenario(worst)
}

// AccountRisk is the result for one account's positions in one segment. Its risk is its loss, less Margin and Surplus.
// The fields are the released columns of the report "stress_accounts".
type AccountRisk struct {
	Account market.AccountID
	Segment market.Segment
	// Surplus is the collateral beyond the margin. It counts as zero for a clearing member's own account.
	Margin, Surplus market.Money
	Risk            decimal.Decimal `cell:"pesos"` // in the worst scenario
	Worst           Scenario
	S               Risks `cell:"pesos"` // the columns s1 to s12
}

// MemberRisk is the sum of the risks of a clearing member's accounts in one segment. A negative risk counts only if it
// is that of the member's own account. The fields are the released columns of the report "stress".
type MemberRisk struct {
	Member  market.MemberID
	Segment market.Segment
	Risk    decimal.Decimal `cell:"pesos"` // in the worst scenario
	Worst   Scenario
	S       Risks `cell:"pesos"` // the columns s1 to s12
}

// Of stresses the book from its last prices. The core behind the view must not change meanwhile.
func Of(view riskcore.View) (accounts []AccountRisk, members []MemberRisk) {
	type memberSegment struct {
		market.MemberID
		market.Segment
	}
	sums := map[memberSegment]*Risks{}
	m := view.Market()
	valuer := newValuer(m)
	unread := view.OpenSnapshot().Accounts
	defer unread.Close()

	for no, place := range m.Places() {
		var held []*segmentLosses
		unread.Visit(1, func(positions book.Positions) { held = valuer.lossesBySegment(positions) })
		isOwn := m.Accounts[no].Kind == market.OwnAccount && place.Member == place.Clearing
		margins := view.SegmentMargins(place.Account)
		surpluses := splitSurplus(view.Exposure(place.Account).Collateral, margins, held)
		for i, losses := range held {
			a := AccountRisk{
				Account: place.Account,
				Segment: market.AllSegments()[losses.segment],
				Margin:  margins[losses.segment],
			}
			if !isOwn {
				a.Surplus = surpluses[i]
			}
			a.S = losses.beyond(a.Margin + a.Surplus)
			a.Risk, a.Worst = a.S.worst()
			accounts = append(accounts, a)

			key := memberSegment{place.Clearing, a.Segment}
			if sums[key] == nil {
				sums[key] = new(Risks)
			}
			for s, risk := range a.S {
				if isOwn || risk.IsPositive() {
					sums[key][s] = sums[key][s].Add(risk)
				}
			}
		}
	}

	for _, member := range m.Members {
		for _, segment := range market.AllSegments() {
			if risks := sums[memberSegment{member.ID, segment}]; risks != nil {
				sum := MemberRisk{Member: member.ID, Segment: segment, S: *risks}
				sum.Risk, sum.Worst = risks.worst()
				members = append(members, sum)
			}
		}
	}
	return accounts, members
}

// splitSurplus shares an account's collateral beyond its margin among the segments that it holds, in proportion to
// their margins, so that it counts only once. The last segment gets what rounding leaves.
func splitSurplus(collateral market.Money, margins [3]market.Money, held []*segmentLosses) []market.Money {
	total := margins[0] + margins[1] + margins[2]
	surplus := max(0, collateral-total)
	shares := slices.Repeat([]market.Money{surplus}, len(held))
	last := len(held) - 1
	for i := range last {
		weighted := surplus.Decimal().Mul(margins[held[i].segment].Decimal())
		shares[i] = market.MoneyOf(weighted.Div(max(1, total).Decimal()))
		shares[last] -= shares[i]
	}
	return shares
}
