package riskcore

import (
	"iter"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// This file lets the rest treat every report as a list of legs. An outright is a report of one leg.

// IsSpread reports whether the report's terms are in its Legs.
func (r *Report) IsSpread() bool { return len(r.Legs) > 0 }

func (r *Report) legCount() int { return max(1, len(r.Legs)) }

// leg returns the terms of a leg, counted from 0.
func (r *Report) leg(i int) Leg {
	if r.IsSpread() {
		return r.Legs[i]
	}
	return r.AsLeg(false)
}

// Outrights yields each leg as a report of its own, whose Buyer is the account that buys that leg.
// The number is the leg's, from 1. An outright yields itself, with the number 0.
func (r *Report) Outrights() iter.Seq2[int, Report] {
	return func(yield func(int, Report) bool) {
		for i := range r.legCount() {
			if !yield(r.legNumber(i), r.outright(i)) {
				return
			}
		}
	}
}

// legNumber is what users call the leg with an index: its place from 1, or 0 in an outright.
func (r *Report) legNumber(i int) int {
	if r.IsSpread() {
		return i + 1
	}
	return 0
}

// AsLeg returns an outright's terms as a leg of a spread, which the spread's buyer buys or sells.
func (r *Report) AsLeg(sold bool) Leg {
	return Leg{
		Symbol: r.Symbol, Maturity: r.Maturity, EndDate: r.EndDate, Strike: r.Strike, Quantity: r.Quantity,
		Price: r.Price,
		Sold:  sold,
	}
}

func (r *Report) outright(i int) Report {
	o, leg := *r, r.leg(i)
	o.Legs = nil
	o.Symbol, o.Maturity, o.EndDate, o.Strike = leg.Symbol, leg.Maturity, leg.EndDate, leg.Strike
	o.Quantity, o.Price = leg.Quantity, leg.Price
	if leg.Sold {
		o.Buyer, o.Seller = r.Seller, r.Buyer
		o.Sold = r.Action.IsMove() && !r.Sold
	}
	return o
}

// sameSeries reports whether two legs name their contract, dates and strike alike.
func (l Leg) sameSeries(other Leg) bool {
	return l.Symbol == other.Symbol && l.Maturity == other.Maturity && l.EndDate == other.EndDate &&
		l.Strike.Equal(other.Strike)
}

// sameLegs reports whether two reports make the same trades between the same accounts. A spread's label is no term,
// and to buy a spread is the same as to sell the one that has every leg the other way round.
func (r *Report) sameLegs(other *Report) bool {
	if len(r.Legs) != len(other.Legs) {
		return false
	}
	mirrored := r.Buyer.Account != other.Buyer.Account
	buyer, seller := other.Buyer.Account, other.Seller.Account
	if mirrored {
		buyer, seller = seller, buyer
	}
	for i := range r.legCount() {
		a, b := r.leg(i), other.leg(i)
		if !a.sameSeries(b) || !a.Quantity.Equal(b.Quantity) || !a.Price.Equal(b.Price) ||
			(a.Sold != b.Sold) != mirrored {
			return false
		}
	}
	return r.Buyer.Account == buyer && r.Seller.Account == seller
}

// Size returns an outright's quantity. Of a spread it is the number of spreads, which is the largest number
// that divides every leg's quantity: legs of 10, 20 and 10 are 10 spreads. It is 0 if a leg's quantity is no count.
func (r *Report) Size() market.Numeral {
	if !r.IsSpread() {
		return r.Quantity
	}
	size := new(big.Int)
	for _, leg := range r.Legs {
		if !leg.Quantity.IsCount() {
			return "0"
		}
		size.GCD(nil, nil, size, countOf(leg.Quantity))
	}
	return market.Numeral(size.String())
}

// resized returns the report with another Size, and its legs in the same proportions. Their quantities must be counts.
// A size that is no count goes into every leg as it is, for the checks to reject.
func (r *Report) resized(size market.Numeral) Report {
	resized := *r
	resized.Quantity = size
	resized.Legs = slices.Clone(r.Legs)
	was := r.Size()
	for i := range resized.Legs {
		leg := &resized.Legs[i]
		if !size.IsCount() {
			leg.Quantity = size
			continue
		}
		quantity := countOf(leg.Quantity)
		quantity.Quo(quantity, countOf(was))
		quantity.Mul(quantity, countOf(size))
		leg.Quantity = market.Numeral(quantity.String())
	}
	return resized
}

// countOf reads a numeral that IsCount, however large.
func countOf(n market.Numeral) *big.Int {
	count, _ := decimal.NewFromString(string(n))
	return count.BigInt()
}
