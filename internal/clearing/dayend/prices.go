package dayend

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// optionClose is the valuation that a valued option has been given today, or else its model price.
func (c *closing) optionClose(k book.Key) market.Price {
	if contract := &c.market.Contracts[k.Contract]; contract.IsListed() && c.marks[contract.Symbol][0].Last != nil {
		return *c.marks[contract.Symbol][0].Last
	}
	return market.PriceOf(decimal.NewFromFloat(max(0, c.calculator.Model(k))))
}

// closePrices makes the last prices the next day's closes.
func (c *closing) closePrices() {
	for i := range c.open.Quotes {
		q := &c.open.Quotes[i]
		q.Close, q.Last = cmp.Or(q.Last, q.Close), nil
		if no, isContract := c.book.Contract(q.Symbol); isContract && !c.market.Contracts[no].HasCurve() {
			contract := &c.market.Contracts[no]
			if q.Expiry = 0; contract.Kind.IsOption() && c.calculator.Valued(no) {
				q.Close = new(c.optionClose(c.book.Series(book.Trade{Contract: no, Expiry: contract.Expiry})))
			}
		}
		if q.Close != nil {
			push(&c.reports.Prices, priceRow{q.Symbol, q.Expiry, *q.Close})
		}
	}
}

// dropUnusedQuotes leaves out those of what is no longer listed, and the points of a curve that no maturity can lie
// beside.
func (c *closing) dropUnusedQuotes() {
	m, used, since := c.open, map[market.Symbol]bool{}, indexes(c.open)
	isOption := map[market.Symbol]bool{}
	for i := range m.Contracts {
		used[m.Contracts[i].Symbol], isOption[m.Contracts[i].Symbol] = true, m.Contracts[i].Kind.IsOption()
	}
	for _, g := range m.Groups {
		used[g.Underlying] = true
	}
	for _, s := range m.Securities {
		used[s.Symbol] = true
	}
	firstPoint := map[market.Symbol]market.Date{}
	for _, q := range m.Quotes {
		if q.Expiry <= c.next &&
			(isOption[q.Symbol] && q.VolatilityPct != nil || !isOption[q.Symbol] && q.Close != nil) {
			firstPoint[q.Symbol] = max(firstPoint[q.Symbol], q.Expiry)
		}
	}
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool {
		_, isIndex := since[q.Symbol]
		return !used[q.Symbol] && !isIndex || q.Expiry < firstPoint[q.Symbol]
	})
	m.Fixings = slices.DeleteFunc(m.Fixings, func(f market.Fixing) bool {
		first, isIndex := since[f.Index]
		return !isIndex || f.Date < c.calendar.Preceding(first)
	})
}
