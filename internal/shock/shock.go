// Package shock moves a market's prices and volatilities by percentages, to see what that would do.
package shock

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Shock moves all of a group's last prices, and its options' volatilities, by a percentage of what they are.
// With no Group, it moves the prices that no other shock reaches.
type Shock struct {
	Group                   market.GroupID
	PricePct, VolatilityPct decimal.Decimal
}

// Apply returns a copy of a market with some shocks applied. A price that several groups share, such as an
// underlying's, follows the first shock that reaches it.
func Apply(m *market.Market, shocks []Shock) (*market.Market, error) {
	bySymbol, err := shocksBySymbol(m, shocks)
	if err != nil {
		return nil, err
	}
	contracts, indexes := map[market.Symbol]*market.Contract{}, map[market.Symbol]bool{}
	for i := range m.Contracts {
		c := &m.Contracts[i]
		contracts[c.Symbol], indexes[c.Index] = c, true
	}
	for i := range m.Products {
		indexes[m.Products[i].Index] = true
	}
	next := new(*m)
	next.Quotes = slices.Clone(m.Quotes)
	for i := range next.Quotes {
		q := &next.Quotes[i]
		shock := cmp.Or(bySymbol[q.Symbol], bySymbol[""])
		// An index's quote is the day's fixing, and no price of anything.
		if shock == nil || indexes[q.Symbol] {
			continue
		}
		if err := shock.move(q, cmp.Or(contracts[q.Symbol], new(market.Contract))); err != nil {
			return nil, fmt.Errorf("the shocked price of %s: %w", q.Symbol, err)
		}
	}
	return next, next.Validate()
}

// move shocks the price that a quote stands for, as the margin's scenarios do: a swap's, and not its rate.
func (s *Shock) move(q *market.Quote, c *market.Contract) error {
	scaled := func(d, pct decimal.Decimal) decimal.Decimal { return d.Add(d.Mul(pct).Shift(-2)) }
	if q.VolatilityPct != nil {
		q.VolatilityPct = new(scaled(*q.VolatilityPct, s.VolatilityPct).Round(9))
	}
	if q.Close == nil || s.PricePct.IsZero() {
		return nil
	}
	price := scaled(c.PriceOf(cmp.Or(q.Last, q.Close).Decimal()), s.PricePct)
	last, err := market.Numeral(c.QuoteOf(price).Round(9).String()).Price()
	q.Last = &last
	return err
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
