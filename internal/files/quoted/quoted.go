// Package quoted tells the table reader what a market in force knows of the prices in a file.
package quoted

import (
	"cmp"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// In adds a market's rates and prices to some options. They are looked up only if a cell calls for them.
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

// CheckTyped refuses a price such as 2.950 in edits that come from no file, if as thousands it is near the one in
// force.
func CheckTyped(m *market.Market, edits []market.Edit) error {
	o := In(m, table.Options{})
	for i, e := range edits {
		if e.Table != market.TablePrices {
			continue
		}
		for _, column := range []string{"close", "last"} {
			if err := o.CheckTypedPrice(e.Row["symbol"], e.Row[column]); err != nil {
				return table.Problems{
					{Table: string(e.Table), Row: i + 1, Key: e.Row["symbol"], Column: column, Cause: err.Error()},
				}
			}
		}
	}
	return nil
}
