package riskcore

import (
	"iter"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"
)

// This file lets the package treat every report as a list of legs. A report that is not a spread is called an
// outright, and counts as one leg.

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

// setLeg replaces the terms of a leg, counted from 0.
func (r *Report) setLeg(i int, leg Leg) {
	if r.IsSpread() {
		r.Legs[i] = leg
		return
	}
	r.Symbol = leg.Symbol
	r.Maturity = leg.Maturity
	r.EndDate = leg.EndDate
	r.Strike = leg.Strike
	r.Quantity = leg.Quantity
	r.Price = leg.Price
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

// legNumber returns the number that users see for leg i: i+1 in a spread, and 0 in an outright.
func (r *Report) legNumber(i int) int {
	if r.IsSpread() {
		return i + 1
	}
	return 0
}

// AsLeg returns an outright's terms as a leg of a spread, which the spread's buyer buys or sells.
func (r *Report) AsLeg(sold bool) Leg {
	return Leg{
		Symbol: r.Symbol, Maturity: r.Maturity, EndDate: r.EndDate, Strike: r.Strike,
		Quantity: r.Quantity, Price: r.Price, Sold: sold,
	}
}

// outright returns leg i as a report of its own, whose Buyer is the account that buys that leg.
func (r *Report) outright(i int) Report {
	leg := r.leg(i)
	outright := *r
	outright.Legs = nil
	outright.setLeg(0, leg)
	if leg.Sold {
		outright.Buyer, outright.Seller = r.Seller, r.Buyer
		outright.Sold = r.Action.IsTransfer() && !r.Sold
	}
	return outright
}

// sameSeries reports whether two legs name their contract, dates and strike alike.
func (l Leg) sameSeries(other Leg) bool {
	return l.Symbol == other.Symbol && l.Maturity == other.Maturity && l.EndDate == other.EndDate &&
		l.Strike.Equal(other.Strike)
}

// Size returns an outright's quantity, or the number of spreads in a spread. That is the greatest common divisor of the
// legs' quantities: legs of 10, 20 and 10 are 10 spreads. It is 0 if a leg's quantity is not a positive whole number.
func (r *Report) Size() Numeral {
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
	return Numeral(size.String())
}

// resized returns a copy of the report with another Size, and its legs in the same proportions. The legs' quantities
// must be positive whole numbers. An invalid size goes into every leg as it is, for the check to reject.
func (r *Report) resized(size Numeral) Report {
	resized := *r
	resized.Quantity = size
	resized.Legs = slices.Clone(r.Legs)
	oldSize := r.Size()
	for i := range resized.Legs {
		leg := &resized.Legs[i]
		if !size.IsCount() {
			leg.Quantity = size
			continue
		}
		quantity := countOf(leg.Quantity)
		quantity.Quo(quantity, countOf(oldSize))
		quantity.Mul(quantity, countOf(size))
		leg.Quantity = Numeral(quantity.String())
	}
	return resized
}

// countOf parses a numeral that is a positive whole number, however large.
func countOf(n Numeral) *big.Int {
	count, _ := decimal.NewFromString(string(n))
	return count.BigInt()
}
