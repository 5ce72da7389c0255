package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Holder is an account that holds part of one side of a trade, or of one leg of a spread.
type Holder struct {
	market.Account
	// Leg is the leg's number from 1, or 0 for an outright.
	Leg    int
	Symbol Symbol
	// Sold is true if the account holds the selling side.
	Sold     bool
	Quantity Quantity
}

// bothSides are the values of Sold: the buying side, and then the selling side.
var bothSides = [...]bool{false, true}

// Holders returns the accounts that hold decision n's trade after its transfers, leg by leg, with each leg's buying
// side first. It returns nil unless the decision accepted a trade that still stands.
func (v View) Holders(n Serial) (holders []Holder) {
	if n < 1 || n > v.tape.Len() || !v.tape.entry(n).standing {
		return nil
	}
	history := v.tape.entry(n).history()
	trade := &history[0]
	for i := range trade.legCount() {
		legHistory := history.ofLeg(i)
		for _, sold := range bothSides {
			seen := map[AccountID]bool{}
			for _, r := range legHistory {
				_, id := r.direction(sold)
				if held := legHistory.heldBy(id, sold); held > 0 && !seen[id] {
					account := v.market.Accounts[v.accountNo(id)]
					holders = append(holders, Holder{
						Account: account, Leg: trade.legNumber(i), Symbol: r.Symbol, Sold: sold, Quantity: held,
					})
				}
				seen[id] = true
			}
		}
	}
	return holders
}

// SpreadHolders takes the [View.Holders] of an accepted spread, and returns the accounts that hold every leg of one of
// its sides, the buying side first. Each Quantity is a number of whole spreads. It returns nil for an outright.
func (r *Report) SpreadHolders(legHolders []Holder) (holders []Holder) {
	if !r.IsSpread() {
		return nil
	}
	for _, sold := range bothSides {
		spreadsByLeg := map[AccountID][]Quantity{}
		for _, h := range legHolders {
			leg := r.Legs[h.Leg-1]
			if soldSpread := h.Sold != leg.Sold; soldSpread != sold {
				continue
			}
			spreadsByLeg[h.ID] = append(spreadsByLeg[h.ID], h.Quantity/r.ratioOf(leg))
			spreads := spreadsByLeg[h.ID]
			if whole := slices.Min(spreads); len(spreads) == len(r.Legs) && whole > 0 {
				holders = append(holders, Holder{Account: h.Account, Sold: sold, Quantity: whole})
			}
		}
	}
	return holders
}
