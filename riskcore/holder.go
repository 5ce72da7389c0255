package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Holder is how much of one side of a trade, or of a spread's leg, is in an account.
type Holder struct {
	market.Account
	// Leg is the leg's number from 1, or 0 for an outright. Sold is the side of that leg.
	Leg      int
	Symbol   market.Symbol
	Sold     bool
	Quantity market.Quantity
}

// Holders returns where a decision's trade is after its moves, and nothing unless it stands.
// They come leg by leg, with each leg's buying side first.
func (v View) Holders(n Serial) (holders []Holder) {
	if n < 1 || n > v.tape.Len() || !v.tape.answer(n).standing {
		return nil
	}
	reports := v.tape.answer(n).lineage()
	trade := &reports[0]
	for i := range trade.legCount() {
		leg := reports.ofLeg(i)
		for _, sold := range [...]bool{false, true} {
			for _, id := range leg.takers(sold) {
				if held := leg.heldBy(id, sold); held > 0 {
					no, _ := v.book.Account(id)
					holders = append(holders, Holder{
						v.market.Accounts[no], trade.legNumber(i), leg[0].Symbol, sold, held,
					})
				}
			}
		}
	}
	return holders
}

// SpreadHolders returns, given the Holders of an accepted spread, the accounts that hold all the legs of one of its
// sides, the buying side first. Each Quantity is a number of whole spreads. An outright has none.
func (r *Report) SpreadHolders(ofLegs []Holder) (holders []Holder) {
	if !r.IsSpread() {
		return nil
	}
	type side struct {
		account market.AccountID
		sold    bool
	}
	var sellers []Holder
	size, _ := r.Size().Quantity()
	spreads, legs := map[side]market.Quantity{}, map[side]int{}
	for _, h := range ofLegs {
		leg := r.Legs[h.Leg-1]
		traded, _ := leg.Quantity.Quantity()
		s, whole := side{h.ID, h.Sold != leg.Sold}, h.Quantity/(traded/size)
		if legs[s] == 0 || whole < spreads[s] {
			spreads[s] = whole
		}
		legs[s]++
		switch holder := (Holder{Account: h.Account, Sold: s.sold, Quantity: spreads[s]}); {
		case legs[s] < len(r.Legs) || holder.Quantity == 0:
		case holder.Sold:
			sellers = append(sellers, holder)
		default:
			holders = append(holders, holder)
		}
	}
	return append(holders, sellers...)
}

// takers returns, once each, the accounts that may hold a side of the leg.
func (l legLineage) takers(sold bool) (ids []market.AccountID) {
	for i := range l {
		id := l[i].Buyer.Account
		if sold {
			id = l[i].Seller.Account
		}
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
