package riskcore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/market"
)

// Shock moves all of a group's last prices, and its options' volatilities, by a percentage of what they are.
// With no Group, it moves the prices that no other shock reaches.
type Shock struct {
	Group                   market.GroupID
	PricePct, VolatilityPct decimal.Decimal
}

// TryShocks returns what some shocks would do to every limit, and changes nothing. A price that
// several groups share, such as an underlying's, follows the first shock that reaches it.
func (c *Core) TryShocks(shocks []Shock, turn Turn) ([]Move, error) {
	var from instant
	var before []Gauge
	turn(func() { from, before = c.openInstant(), c.Gauges() })
	defer turn(from.copy.Close)

	m, err := shocked(from.market, shocks)
	if err != nil {
		return nil, err
	}
	s, err := from.cast(m, turn)
	if err != nil {
		return nil, err
	}
	moves := make([]Move, len(before))
	for i, after := range s.Limits() {
		moves[i] = Move{after, before[i].Usage().Used}
	}
	return moves, nil
}

func shocked(m *market.Market, shocks []Shock) (*market.Market, error) {
	bySymbol, err := shocksBySymbol(m, shocks)
	if err != nil {
		return nil, err
	}
	scaled := func(d, pct decimal.Decimal) decimal.Decimal { return d.Add(d.Mul(pct).Shift(-2)).Round(9) }
	next := new(*m)
	next.Quotes = slices.Clone(m.Quotes)
	for i := range next.Quotes {
		q := &next.Quotes[i]
		shock := cmp.Or(bySymbol[q.Symbol], bySymbol[""], &Shock{})
		if q.VolatilityPct != nil {
			q.VolatilityPct = new(scaled(*q.VolatilityPct, shock.VolatilityPct))
		}
		if q.Close != nil {
			last, err := market.Numeral(scaled(cmp.Or(q.Last, q.Close).Decimal(), shock.PricePct).String()).Price()
			if q.Last = &last; err != nil {
				return nil, fmt.Errorf("the shocked price of %s: %w", q.Symbol, err)
			}
		}
	}
	return next, next.Validate()
}

// shocksBySymbol puts the shock that has no group under the empty symbol.
func shocksBySymbol(m *market.Market, shocks []Shock) (map[market.Symbol]*Shock, error) {
	symbols := map[market.GroupID][]market.Symbol{"": {""}}
	for _, g := range m.Groups {
		symbols[g.ID] = nil
		if g.Underlying != "" {
			symbols[g.ID] = []market.Symbol{g.Underlying}
		}
	}
	for _, c := range m.Contracts {
		symbols[c.Group] = append(symbols[c.Group], c.Symbol)
	}
	bySymbol := map[market.Symbol]*Shock{}
	for i, shock := range shocks {
		reached, known := symbols[shock.Group]
		switch {
		case slices.ContainsFunc(shocks[:i], func(s Shock) bool { return s.Group == shock.Group }):
			return nil, fmt.Errorf("group %.80q is shocked twice", shock.Group)
		case !known:
			return nil, fmt.Errorf("there is no group %.80q", shock.Group)
		case decimal.Min(shock.PricePct, shock.VolatilityPct).LessThanOrEqual(decimal.NewFromInt(-100)):
			return nil, errors.New("a shock must be above -100%")
		}
		for _, symbol := range reached {
			bySymbol[symbol] = cmp.Or(bySymbol[symbol], &shocks[i])
		}
	}
	return bySymbol, nil
}
