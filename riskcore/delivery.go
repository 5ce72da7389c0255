package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// holdDeliveries keeps a position's weight after it has left the book for a pair: until each side has done its part,
// some of its collateral is retained, and what the seller has yet to deliver uses its clearing member's LOLE.
func (l *ledger) holdDeliveries() {
	for _, session := range settlement.Sessions(l.market) {
		for _, p := range session.Pairs {
			sellerNo, _ := l.book.Account(p.Seller)
			buyerNo, _ := l.book.Account(p.Buyer)
			seller, buyer := &l.accounts[sellerNo], &l.accounts[buyerNo]
			fromSeller, fromBuyer := p.Retained()
			seller.retained += fromSeller
			buyer.retained += fromBuyer
			if at := slices.IndexFunc(l.market.Delivery, func(d market.Delivery) bool {
				return d.Underlying == p.Underlying
			}); at >= 0 {
				seller.clearing.delivering[at] = seller.clearing.delivering[at].Add(wide.From(p.Units - p.Delivered))
			}
		}
	}
}
