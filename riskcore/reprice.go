package riskcore

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/market"
)

// Reprice puts new prices in force and revalues every account. A nil field of a quote leaves
// its value alone. If any quote is bad, nothing changes.
func (c *Core) Reprice(updates []market.Quote) error {
	type point struct {
		symbol market.Symbol
		expiry market.Date
	}
	pointOf := func(q market.Quote) point {
		if no, ok := c.book.Contract(q.Symbol); ok && q.Expiry == c.rules[no].Expiry {
			return point{symbol: q.Symbol} // a listed contract's quote may repeat its expiry
		}
		return point{q.Symbol, q.Expiry}
	}
	quotes := slices.Clone(c.market.Quotes)
	rows := make(map[point]int, len(quotes))
	for i, q := range quotes {
		rows[pointOf(q)] = i
	}
	for _, u := range updates {
		row, known := rows[pointOf(u)]
		if !known {
			row, quotes = len(quotes), append(quotes, market.Quote{Symbol: u.Symbol, Expiry: u.Expiry})
			rows[pointOf(u)] = row
		}
		q := &quotes[row]
		q.Close, q.Last = cmp.Or(clone(u.Close), q.Close), cmp.Or(clone(u.Last), q.Last)
		q.VolatilityPct, q.Dividends = cmp.Or(clone(u.VolatilityPct), q.VolatilityPct), cmp.Or(clone(u.Dividends), q.Dividends)
	}

	// No update can take a price away, so what was held can still be valued, and only the prices need checking.
	priced := market.Market{Settings: c.market.Settings, Groups: c.market.Groups, Contracts: c.market.Contracts, Quotes: quotes}
	if err := priced.Validate(); err != nil {
		return err
	}
	c.market.Quotes = quotes
	c.calculator.Prices = margin.NewPrices(&c.market, c.book)
	c.revalue()
	return nil
}

func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
