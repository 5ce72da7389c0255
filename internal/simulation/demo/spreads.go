package demo

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// spread invents the spread for a turn. It returns false if the turn is not one for a spread, or if too few expiries
// are trading.
func (t *traders) spread(turn int) (riskcore.Report, bool) {
	switch turn {
	case butterflyTurn:
		return t.butterfly(t.limitSeekers[0].contract)
	case rollTurn:
		return t.roll()
	}
	return riskcore.Report{}, false
}

// butterfly invents a spread over three consecutive futures. It buys the first and the third, and sells twice as many
// of the second.
func (t *traders) butterfly(near *market.Contract) (riskcore.Report, bool) {
	later := t.laterFutures(near)
	if len(later) < 2 || !t.isTradable(near.Symbol) {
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
	t.price(&r)
	return r, true
}

// roll invents a spread that carries an open deal over to the next future. It picks the latest deal that has one.
func (t *traders) roll() (riskcore.Report, bool) {
	for _, r := range slices.Backward(t.openDeals) {
		if r.IsSpread() {
			continue
		}
		if later := t.laterFutures(t.Contracts[r.Symbol]); len(later) > 0 {
			r.Legs = []riskcore.Leg{
				{Symbol: r.Symbol, Quantity: r.Quantity, Sold: true},
				{Symbol: later[0].Symbol, Quantity: r.Quantity},
			}
			r.Symbol = "ROLL"
			t.price(&r)
			return r, true
		}
	}
	return riskcore.Report{}, false
}

// laterFutures returns the tradable futures of a future's group and size that expire after it, the nearest first.
func (in *instruments) laterFutures(c *market.Contract) (later []*market.Contract) {
	for i := range in.market.Contracts {
		other := &in.market.Contracts[i]
		alike := c.Kind == market.Future && other.Kind == c.Kind && other.Group == c.Group &&
			other.Multiplier.Equal(c.Multiplier)
		if alike && other.Expiry > c.Expiry && in.isTradable(other.Symbol) {
			later = append(later, other)
		}
	}
	slices.SortStableFunc(later, func(a, b *market.Contract) int { return cmp.Compare(a.Expiry, b.Expiry) })
	return later
}
