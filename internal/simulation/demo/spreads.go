package demo

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// The turns, of each thirty, on which the dealers trade a spread.
const butterflyTurn, rollTurn = 5, 19

// spread makes up a turn's spread. It is false on most turns, and when too few expiries trade.
func (t *traders) spread(turn int) (riskcore.Report, bool) {
	switch turn {
	case butterflyTurn:
		return t.butterfly(t.pushes[0].contract)
	case rollTurn:
		return t.roll()
	}
	return riskcore.Report{}, false
}

// butterfly buys a future and the next but one, and sells twice as many of the one between.
func (t *traders) butterfly(near *market.Contract) (riskcore.Report, bool) {
	later := t.floor.laterFutures(near)
	if len(later) < 2 || !t.floor.open(near.Symbol) {
		return riskcore.Report{}, false
	}
	r := t.deal(near.Symbol)
	wing, _ := r.Quantity.Quantity()
	r.Symbol = "BUTTERFLY"
	r.Legs = []riskcore.Leg{
		{Symbol: near.Symbol, Quantity: numeral(wing)},
		{Symbol: later[0].Symbol, Quantity: numeral(2 * wing), Sold: true},
		{Symbol: later[1].Symbol, Quantity: numeral(wing)},
	}
	t.floor.price(&r)
	return r, true
}

// roll takes the latest open deal that has a later future, and carries it over to that one.
func (t *traders) roll() (riskcore.Report, bool) {
	for _, r := range slices.Backward(t.open) {
		if r.IsSpread() {
			continue
		}
		if later := t.floor.laterFutures(t.floor.Contracts[r.Symbol]); len(later) > 0 {
			r.Legs = []riskcore.Leg{
				{Symbol: r.Symbol, Quantity: r.Quantity, Sold: true},
				{Symbol: later[0].Symbol, Quantity: r.Quantity},
			}
			r.Symbol = "ROLL"
			t.floor.price(&r)
			return r, true
		}
	}
	return riskcore.Report{}, false
}

// laterFutures returns the open futures of a future's group and size that expire after it, the nearest first.
func (f *floor) laterFutures(c *market.Contract) (later []*market.Contract) {
	for i := range f.market.Contracts {
		other := &f.market.Contracts[i]
		alike := c.Kind == market.Future && other.Kind == c.Kind && other.Group == c.Group &&
			other.Multiplier.Equal(c.Multiplier)
		if alike && other.Expiry > c.Expiry && f.open(other.Symbol) {
			later = append(later, other)
		}
	}
	slices.SortStableFunc(later, func(a, b *market.Contract) int { return cmp.Compare(a.Expiry, b.Expiry) })
	return later
}
