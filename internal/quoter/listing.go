package quoter

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// PriceListings returns the edits that give a closing price to each listed contract that has none. A future or a swap
// copies the price of the nearest contract like it, or else that of its underlying or its index. An option copies the
// volatility of the nearest option like it, and closes at its model price.
func PriceListings(m *market.Market) (edits []market.Edit, err error) {
	catalog := NewCatalog(m)
	drivers := driversOf(m)
	draft := *m // m with the new options' volatilities, for valuing them
	draft.Quotes = slices.Clone(m.Quotes)
	var options []book.ContractNo
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if !c.IsListed() || catalog.Marks[c.Symbol] != nil {
			continue
		}
		source := catalog.Marks[cmp.Or(c.Index, drivers[c.Group])]
		if relative := catalog.nearest(c, c.Expiry, func(*market.Contract) bool { return true }); relative != nil {
			source = catalog.Marks[relative.Symbol]
		}
		switch {
		case source == nil:
		case !c.Kind.IsOption():
			edits = append(edits, setPrice(c.Symbol, 0, "close", cmp.Or(source[0].Last, source[0].Close).Decimal()))
		case source[0].VolatilityPct != nil:
			edits = append(edits, setPrice(c.Symbol, 0, "volatility_pct", *source[0].VolatilityPct))
			options = append(options, book.ContractNo(i))
			draft.Quotes = append(draft.Quotes, market.Quote{
				Symbol: c.Symbol, Close: new(market.Price), VolatilityPct: source[0].VolatilityPct,
			})
		}
	}
	if options == nil {
		return edits, nil
	}
	numbering, err := book.New(&draft)
	if err != nil {
		return nil, err
	}
	calculator := margin.Calculator{Prices: margin.NewPrices(&draft, numbering)}
	for _, no := range options {
		if c := &m.Contracts[no]; calculator.Valued(no) {
			model := calculator.Model(numbering.Series(book.Trade{Contract: no, Expiry: c.Expiry}))
			edits = append(edits, setPrice(c.Symbol, 0, "close", roundPrice(decimal.NewFromFloat(max(0, model)))))
		}
	}
	return edits, nil
}
