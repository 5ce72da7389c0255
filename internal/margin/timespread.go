package margin

import (
	"math"

	"github.com/riskgate/riskgate/internal/market"
)

// leg is the delta that an account holds on one expiry date.
type leg struct {
	delta float64
	price float64 // the last price for this expiry
	place int32   // for measuring distance: the expiry's rank, or its date if the group has a forward
	date  market.Date
}

// spread is a number of time spreads between two expiries.
type spread struct {
	count, priceGap float64
	near, far       market.Date
}

// legOn returns an empty leg for one of the group's expiries.
func (g *group) legOn(date market.Date) leg {
	rank, listed := g.rank(date)
	l := leg{place: int32(rank), price: g.underlying, date: date}
	if g.hasForward {
		l.place = int32(date)
	}
	if listed && g.listed[rank].price != 0 {
		l.price = g.listed[rank].price
	} else if g.forward != nil {
		l.price = g.forward.at(date).last
	}
	return l
}

// legOn returns the same as g.legOn, but without a search if the contract is listed.
func (c *contract) legOn(date market.Date, g *group) leg {
	if c.leg.date == date {
		return c.leg
	}
	return g.legOn(date)
}

// appendSpreads pairs off legs of opposite sign: the nearest pair first, and of equally near
// pairs the later (art. 2.5.1.3). legs are in order of expiry, none is zero, and they are used up.
//
// The article goes through every pair of expiries. Looking only at neighbours gives the same
// result: a leg that lay between an opposite pair would be opposite to one of the two, and nearer.
func appendSpreads(spreads []spread, legs []leg) []spread {
	for {
		later, nearest := 0, int32(math.MaxInt32)
		for i := 1; i < len(legs); i++ {
			distance := legs[i].place - legs[i-1].place
			if distance <= nearest && (legs[i].delta < 0) != (legs[i-1].delta < 0) {
				later, nearest = i, distance
			}
		}
		if later == 0 {
			return spreads
		}
		a, b := legs[later-1], legs[later]
		spreads = append(spreads, spread{
			count:    min(math.Abs(a.delta), math.Abs(b.delta)),
			priceGap: math.Abs(a.price - b.price),
			near:     a.date,
			far:      b.date,
		})

		// The smaller leg is used up, and the larger one stays with the rest of its delta.
		kept := legs[:later-1]
		if rest := a.delta + b.delta; rest != 0 {
			if (rest < 0) == (b.delta < 0) {
				a = b
			}
			a.delta = rest
			kept = append(kept, a)
		}
		legs = append(kept, legs[later+1:]...)
	}
}

// spreadCost returns what spreads cost with every price multiplied by scale.
func (g *group) spreadCost(spreads []spread, scale float64) float64 {
	cost := 0.0
	for _, s := range spreads {
		cost += float64(s.count * max(g.spreadMinimum, s.priceGap*scale))
	}
	return float64(cost * g.spreadFactor)
}
