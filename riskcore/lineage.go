package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// lineage is a trade, and then its moves from the latest back.
type lineage []Report

func (a *answer) lineage() (reports lineage) {
	for ; a != nil; a = a.moved {
		reports = append(reports, a.record().Report)
	}
	return reports
}

// indexOf returns which of a trade's legs a leg of one of its moves passes on, or -1.
// No two legs of an accepted spread are in one series.
func (r *Report) indexOf(moved Leg) int {
	if !r.IsSpread() {
		return 0
	}
	return slices.IndexFunc(r.Legs, moved.sameSeries)
}

// ofLeg returns the lineage of one of the trade's legs, in outrights.
func (l lineage) ofLeg(i int) legLineage {
	trade := &l[0]
	reports := legLineage{trade.outright(i)}
	for _, move := range l[1:] {
		for j := range move.legCount() {
			if trade.indexOf(move.leg(j)) == i {
				reports = append(reports, move.outright(j))
			}
		}
	}
	return reports
}

// legLineage is a lineage in which every report is an outright.
type legLineage []Report

// heldBy returns how much of one side of a leg is in an account, after its moves.
func (l legLineage) heldBy(id market.AccountID, sold bool) (held market.Quantity) {
	for i := range l {
		r := &l[i]
		to, from := r.Buyer.Account, r.Seller.Account
		if sold {
			to, from = from, to
		}
		if to == id && (i == 0 || r.Sold == sold) {
			q, _ := r.Quantity.Quantity()
			held += q
		}
		if from == id && i > 0 && r.Sold == sold {
			q, _ := r.Quantity.Quantity()
			held -= q
		}
	}
	return held
}

// share is what an account holds of one side of a trade.
type share struct {
	// size is how much it holds in every leg, counted as Report.Size is.
	size market.Quantity
	// uneven says that it holds more than that of some leg, because legs have been moved one at a time.
	uneven bool
}

func (s share) isEmpty() bool { return s == share{} }

// shareOf returns what an account holds of the trade's buying or selling side.
func (l lineage) shareOf(id market.AccountID, sold bool) share {
	trade := &l[0]
	size, _ := trade.Size().Quantity()
	s := share{size: size}
	for i := range trade.legCount() {
		leg := trade.leg(i)
		traded, _ := leg.Quantity.Quantity()
		ratio, held := traded/size, l.ofLeg(i).heldBy(id, sold != leg.Sold)
		if held%ratio != 0 || i > 0 && held/ratio != s.size {
			s.uneven = true
		}
		s.size = min(s.size, held/ratio)
	}
	return s
}
