// Package shock changes a market's prices and volatilities by percentages, so that an officer can see what a fall or
// a rise would do to the limits.
package shock

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Shock changes all of a group's last prices, and its options' volatilities, by a percentage of their present values.
// A Shock with no Group applies to the prices that no other shock reaches.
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
	contracts := map[market.Symbol]market.Contract{}
	isIndex := map[market.Symbol]bool{}
	for _, contract := range m.Contracts {
		contracts[contract.Symbol] = contract
		isIndex[contract.Index] = true
	}
	for _, product := range m.Products {
		isIndex[product.Index] = true
	}
	next := new(*m)
	next.Quotes = slices.Clone(m.Quotes)
	for i := range next.Quotes {
		q := &next.Quotes[i]
		shock := cmp.Or(bySymbol[q.Symbol], bySymbol[""])
		// An index's quote is the day's fixing and not a price, so no shock changes it.
		if shock == nil || isIndex[q.Symbol] {
			continue
		}
		if err := shock.applyTo(q, contracts[q.Symbol]); err != nil {
			return nil, fmt.Errorf("the shocked price of %s: %w", q.Symbol, err)
		}
	}
	return next, next.Validate()
}

// applyTo shocks a quote. A swap is quoted as a rate, so the shock applies to the price that the rate stands for, as in
// the margin's scenarios. c is the zero Contract for the quote of an underlying.
func (s *Shock) applyTo(q *market.Quote, c market.Contract) error {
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

// shocksBySymbol validates the shocks, and returns the first that reaches each symbol. The shock with no group goes
// under the empty symbol.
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
