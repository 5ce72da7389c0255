package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// account is what the core derives from one account's positions. It keeps the figures of
// each group, so that a trade has to margin only the group that it falls in.
type account struct {
	owner    int // its row of Market.Members
	clearing *clearingMember
	pledged  margin.Cover // its securities
	retained market.Money // of its collateral, for deliveries
	groups   heldGroups
	figures  margin.Figures
}

// heldGroups has the figures of each group in which an account has a position, in order of group.
type heldGroups []margin.GroupFigures

// replaced applies a drafted group in place, and returns figures that nothing else has, whose space can be used again.
func (h heldGroups) replaced(g *draftGroup) (_ heldGroups, unused margin.GroupFigures) {
	at := 0
	for at < len(h) && h[at].Group < g.figures.Group {
		at++
	}
	switch found := at < len(h) && h[at].Group == g.figures.Group; {
	case g.empty && found:
		unused = h[at] // the draft's own figures are of nothing, and have no space worth keeping
		return slices.Delete(h, at, at+1), unused
	case g.empty:
		return h, g.figures
	case found:
		unused, h[at] = h[at], g.figures
		return h, unused
	}
	return slices.Insert(h, at, g.figures), unused
}

func (l *ledger) ownerOf(no book.AccountNo) *market.Member {
	return &l.market.Members[l.accounts[no].owner]
}

// Exposure is what an account requires.
type Exposure struct {
	Margin, Collateral market.Money
	// Risk is what it uses of its clearing member's LRI, and CallRisk of the LMC in the scenario that binds.
	Risk, CallRisk market.Money
}

// Exposure returns an account's figures, which are zero if there is no such account.
func (v View) Exposure(id market.AccountID) Exposure {
	no, ok := v.book.Account(id)
	if !ok {
		return Exposure{}
	}
	a := &v.accounts[no]
	return Exposure{
		a.figures.Margin, a.figures.Collateral, a.figures.Risk, a.figures.CallRisk[a.clearing.used.worstScenario()],
	}
}

// SegmentMargins returns an account's margin in each of market.AllSegments.
func (v View) SegmentMargins(id market.AccountID) (margins [3]market.Money) {
	if no, ok := v.book.Account(id); ok {
		margins = v.calculator.SegmentMargins(v.accounts[no].groups)
	}
	return margins
}

// Account is an account's figures and positions at one moment.
type Account struct {
	ID     market.AccountID
	Margin market.Money
	// Risk is what the account uses of its clearing member's LRI.
	Risk      market.Money
	Positions []Holding
}

// Holding is a net position. Long is positive; a repo's sign is that of its return leg.
type Holding struct {
	Symbol   market.Symbol
	Expiry   market.Date  // of a contract that is not listed
	Strike   market.Price // of a non-standard option
	Quantity market.Quantity
}

// Account returns an account's present state, and false if there is no such account.
func (v View) Account(id market.AccountID) (Account, bool) {
	no, ok := v.book.Account(id)
	if !ok {
		return Account{}, false
	}
	var holdings []Holding
	for _, p := range v.book.Positions(no) {
		h := Holding{Symbol: v.rules[p.Contract].Symbol, Strike: p.Strike}
		if !v.rules[p.Contract].IsListed() {
			h.Expiry = p.Expiry
		}
		// A repo's lots lie next to each other, and are shown as one.
		if last := len(holdings) - 1; last < 0 || holdings[last].Symbol != h.Symbol ||
			holdings[last].Expiry != h.Expiry || holdings[last].Strike != h.Strike {
			holdings = append(holdings, h)
		}
		holdings[len(holdings)-1].Quantity += p.Quantity
	}
	holdings = slices.DeleteFunc(holdings, func(h Holding) bool { return h.Quantity == 0 })
	figures := &v.accounts[no].figures
	return Account{ID: id, Margin: figures.Margin, Risk: figures.Risk, Positions: holdings}, true
}
