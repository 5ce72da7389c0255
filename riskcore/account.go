package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// account is what the core derives from one account's positions. It keeps the figures of each compensation group, so
// that a trade has to margin only the group that it falls in.
type account struct {
	owner    int // the owner's row in Market.Members
	clearing *clearingMember
	pledged  margin.Cover // the value of the securities that it has pledged
	retained Money        // the collateral that is held back for deliveries
	groups   heldGroups
	figures  margin.Figures
}

// heldGroups has the figures of each group in which an account has a position, sorted by group.
type heldGroups []margin.GroupFigures

// replace inserts, updates or deletes a drafted group in place, and returns the updated list. It also returns
// whichever figures are now unused, so that the caller can reuse their memory.
func (h heldGroups) replace(g *draftGroup) (_ heldGroups, unused margin.GroupFigures) {
	at := 0
	for at < len(h) && h[at].Group < g.figures.Group {
		at++
	}
	found := at < len(h) && h[at].Group == g.figures.Group
	switch {
	case g.empty && found:
		unused = h[at]
		return slices.Delete(h, at, at+1), unused
	case g.empty:
		return h, g.figures
	case found:
		unused = h[at]
		h[at] = g.figures
		return h, unused
	}
	return slices.Insert(h, at, g.figures), unused
}

func (l *ledger) ownerOf(no book.AccountNo) *market.Member {
	return &l.market.Members[l.accounts[no].owner]
}

// Exposure is an account's margin and collateral, and its share of its clearing member's limits.
type Exposure struct {
	Margin, Collateral Money
	// Risk is the account's use of the LRI.
	Risk Money
	// CallRisk is the account's use of the LMC, in the scenario that is worst for its clearing member.
	CallRisk Money
}

// Exposure returns an account's figures, which are zero if there is no such account.
func (v View) Exposure(id AccountID) Exposure {
	no, ok := v.book.Account(id)
	if !ok {
		return Exposure{}
	}
	a := &v.accounts[no]
	return Exposure{
		Margin:     a.figures.Margin,
		Collateral: a.figures.Collateral,
		Risk:       a.figures.Risk,
		CallRisk:   a.figures.CallRisk[a.clearing.totals.worstScenario()],
	}
}

// SegmentMargins returns an account's margin in each segment: derivatives, fixed income and equity.
func (v View) SegmentMargins(id AccountID) (margins [3]Money) {
	if no, ok := v.book.Account(id); ok {
		margins = v.calculator.SegmentMargins(v.accounts[no].groups)
	}
	return margins
}

// Account is an account's figures and positions at one moment.
type Account struct {
	ID     AccountID
	Margin Money
	// Risk is the account's use of its clearing member's LRI.
	Risk      Money
	Positions []Holding
}

// Holding is a net position. A long position is positive, and a repo has the sign of its return leg.
type Holding struct {
	Symbol   Symbol
	Expiry   Date  // set only for a contract that is not listed
	Strike   Price // set only for a non-standard option
	Quantity Quantity
}

// Account returns an account's present state. It returns false if there is no such account.
func (v View) Account(id AccountID) (Account, bool) {
	no, ok := v.book.Account(id)
	if !ok {
		return Account{}, false
	}
	var holdings []Holding
	positions := v.book.Positions(no)
	for i, p := range positions {
		// The lots of a repo lie next to each other, and are shown as one holding.
		if i == 0 || !p.SameSeries(positions[i-1].Key) {
			contract := &v.contracts[p.Contract]
			holding := Holding{Symbol: contract.Symbol, Strike: p.Strike}
			if !contract.IsListed() {
				holding.Expiry = p.Expiry
			}
			holdings = append(holdings, holding)
		}
		holdings[len(holdings)-1].Quantity += p.Quantity
	}
	holdings = slices.DeleteFunc(holdings, func(h Holding) bool { return h.Quantity == 0 })
	figures := &v.accounts[no].figures
	return Account{ID: id, Margin: figures.Margin, Risk: figures.Risk, Positions: holdings}, true
}
