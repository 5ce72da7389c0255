package riskcore

import "slices"

// tradeHistory is the report of a trade, followed by the reports of its transfers from the latest to the first.
type tradeHistory []Report

func (e *tapeEntry) history() (history tradeHistory) {
	for ; e != nil; e = e.transfer {
		history = append(history, e.record().Report)
	}
	return history
}

// indexOf returns the index of the trade's leg that a transfer's leg refers to, or -1. The answer is unique, because
// no two legs of an accepted spread are in one series.
func (r *Report) indexOf(transferred Leg) int {
	if !r.IsSpread() {
		return 0
	}
	return slices.IndexFunc(r.Legs, transferred.sameSeries)
}

// ofLeg returns the history of the trade's leg i, in which every report is an outright.
func (h tradeHistory) ofLeg(i int) tradeHistory {
	trade := &h[0]
	outrights := tradeHistory{trade.outright(i)}
	for _, transfer := range h[1:] {
		for j := range transfer.legCount() {
			if trade.indexOf(transfer.leg(j)) == i {
				outrights = append(outrights, transfer.outright(j))
			}
		}
	}
	return outrights
}

// direction returns the accounts that give and receive the buying side of a report or, if sold, its selling side.
func (r *Report) direction(sold bool) (from, to AccountID) {
	if sold {
		return r.Buyer.Account, r.Seller.Account
	}
	return r.Seller.Account, r.Buyer.Account
}

// heldBy returns how much of one side an account holds after the transfers. h must be a history of outrights.
func (h tradeHistory) heldBy(id AccountID, sold bool) (held Quantity) {
	for i, r := range h {
		isTransfer := i > 0
		if isTransfer && r.Sold != sold {
			continue
		}
		from, to := r.direction(sold)
		quantity, _ := r.Quantity.Quantity()
		if to == id {
			held += quantity
		}
		if from == id && isTransfer {
			held -= quantity
		}
	}
	return held
}

// share is what an account holds of one side of a trade.
type share struct {
	// size is how much the account holds in every leg, counted as Report.Size is.
	size Quantity
	// uneven is true if the account holds more than that of some leg, because legs were transferred separately.
	uneven bool
}

func (s share) isEmpty() bool { return s == share{} }

// shareOf returns what an account holds of the trade's buying side or, if sold, of its selling side.
func (h tradeHistory) shareOf(id AccountID, sold bool) (s share) {
	trade := &h[0]
	var sizes []Quantity
	for i := range trade.legCount() {
		leg := trade.leg(i)
		ratio := trade.ratioOf(leg)
		held := h.ofLeg(i).heldBy(id, sold != leg.Sold)
		sizes = append(sizes, held/ratio)
		s.uneven = s.uneven || held != sizes[0]*ratio
	}
	s.size = slices.Min(sizes)
	return s
}

// ratioOf returns how many contracts of one of its legs an accepted spread has for each spread. It is 1 in an outright.
func (r *Report) ratioOf(leg Leg) Quantity {
	size, _ := r.Size().Quantity()
	quantity, _ := leg.Quantity.Quantity()
	return quantity / size
}
