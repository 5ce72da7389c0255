// Package quoted uses the market's current prices to catch numbers that would be misread, such as 2.930 for a share
// that is quoted near 2930.
package quoted

import (
	"cmp"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// In returns the options with IsRate and Price set from a market. The market is only indexed if a cell needs it.
func In(m *market.Market, o table.Options) table.Options {
	rates := sync.OnceValue(m.Rates)
	prices := sync.OnceValue(func() map[market.Symbol]market.Price {
		prices := make(map[market.Symbol]market.Price, len(m.Quotes))
		for _, q := range m.Quotes {
			if price := cmp.Or(q.Last, q.Close); price != nil {
				prices[q.Symbol] = *price
			}
		}
		return prices
	})
	o.IsRate = func(symbol string) bool { return rates()[market.Symbol(symbol)] }
	o.Price = func(symbol string) float64 { return prices()[market.Symbol(symbol)].Float() }
	return o
}

// CheckTyped checks the prices in edits that were typed, and come from no file. It refuses one such as 2.950 if, read
// as thousands, it is near the current price.
func CheckTyped(m *market.Market, edits []market.Edit) error {
	o := In(m, table.Options{})
	for i, e := range edits {
		if e.Table != market.TablePrices {
			continue
		}
		for _, column := range []string{"close", "last"} {
			if err := o.CheckTypedPrice(e.Row["symbol"], e.Row[column]); err != nil {
				return table.Problems{{
					Table:  string(e.Table),
					Row:    cmp.Or(e.Line, i+1),
					Key:    e.Row["symbol"],
					Column: column,
					Cause:  err.Error(),
				}}
			}
		}
	}
	return nil
}
