package riskcore

import (
	"cmp"
	"slices"
	"time"

	"github.com/riskgate/riskgate/market"
)

// PriceUpdate is a set of new prices that was put in force.
type PriceUpdate struct {
	Quotes   []market.Quote `json:"quotes"`
	Operator string         `json:"operator"`
	Received time.Time      `json:"received"`
}

// Reprice puts new prices in force and revalues every account. A nil field of a quote leaves
// its value alone. If any quote is bad, nothing changes.
func (c *Core) Reprice(updates []market.Quote) error {
	quotes, updated := c.mergeQuotes(updates)
	// No update can take a price away, so what is held can still be valued, and only these rows need checking.
	priced := market.Market{Settings: c.market.Settings, Groups: c.market.Groups, Contracts: c.market.Contracts, Quotes: updated}
	if err := priced.Validate(); err != nil {
		return err
	}
	c.market.Quotes = quotes
	c.revalue()
	return nil
}

// mergeQuotes returns a new list of all the quotes with the updates applied, and the result of each update.
func (c *Core) mergeQuotes(updates []market.Quote) (quotes, updated []market.Quote) {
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
	quotes = slices.Clone(c.market.Quotes)
	rows := make(map[point]int, len(quotes))
	for i, q := range quotes {
		rows[pointOf(q)] = i
	}
	for _, u := range updates {
		row, known := rows[pointOf(u)]
		if !known {
			row, quotes = len(quotes), append(quotes, market.Quote{})
			rows[pointOf(u)] = row
		}
		was := quotes[row]
		u.Close, u.Last = cmp.Or(clone(u.Close), was.Close), cmp.Or(clone(u.Last), was.Last)
		u.VolatilityPct, u.Dividends = cmp.Or(clone(u.VolatilityPct), was.VolatilityPct), cmp.Or(clone(u.Dividends), was.Dividends)
		quotes[row], updated = u, append(updated, u)
	}
	return quotes, updated
}

func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
