package quoter

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// PriceListings returns the edits that give a close to each listed contract that has none. A future or a swap takes
// that of its nearest relative, or else its underlying's or its index's. An option takes its nearest relative's
// volatility, and its model price.
func PriceListings(m *market.Market) (edits []market.Edit, err error) {
	board, leaders := NewCatalog(m), leadersOf(m)
	draft := *m
	draft.Quotes = slices.Clone(m.Quotes)
	var options []book.ContractNo
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if !c.IsListed() || board.Marks[c.Symbol] != nil {
			continue
		}
		like := board.Marks[cmp.Or(c.Index, leaders[c.Group])]
		if relative := board.nearest(c, c.Expiry, func(*market.Contract) bool { return true }); relative != nil {
			like = board.Marks[relative.Symbol]
		}
		switch {
		case like == nil:
		case !c.Kind.IsOption():
			edits = append(edits, setPrice(c.Symbol, 0, "close", cmp.Or(like[0].Last, like[0].Close).Decimal()))
		case like[0].VolatilityPct != nil:
			edit := setPrice(c.Symbol, 0, "volatility_pct", *like[0].VolatilityPct)
			edits, options = append(edits, edit), append(options, book.ContractNo(i))
			draft.Quotes = append(draft.Quotes, market.Quote{
				Symbol: c.Symbol, Close: new(market.Price), VolatilityPct: like[0].VolatilityPct,
			})
		}
	}
	if options == nil {
		return edits, nil
	}
	numbers, err := book.New(&draft)
	if err != nil {
		return nil, err
	}
	calculator := margin.Calculator{Prices: margin.NewPrices(&draft, numbers)}
	for _, no := range options {
		if c := &m.Contracts[no]; calculator.Valued(no) {
			model := calculator.Model(numbers.Series(book.Trade{Contract: no, Expiry: c.Expiry}))
			edits = append(edits, setPrice(c.Symbol, 0, "close", significant(decimal.NewFromFloat(max(0, model)))))
		}
	}
	return edits, nil
}
