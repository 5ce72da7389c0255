package dayend

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// requirePrice returns a symbol's previous close and its last price, for the given expiry if it has a curve. A symbol
// with no price at all is added to c.missing. So is a symbol with no price today, if the market requires one; otherwise
// that is only logged as an event.
func (c *closer) requirePrice(symbol market.Symbol, expires market.Date) (previous, last market.Price) {
	marks := c.marks[symbol]
	if len(marks) == 0 {
		c.missing = append(c.missing, MissingPrice{Symbol: symbol})
		return 0, 0
	}
	if !slices.ContainsFunc(marks, func(q market.Quote) bool { return q.Last != nil }) {
		c.reportStale(MissingPrice{Symbol: symbol, Stale: true},
			"it has had no price today, and closes at its previous close")
	}
	return marks.At(expires)
}

// reportStale handles a price or a fixing that was not sent today. That refuses the close if the market requires
// prices, and otherwise is logged as an event, once for each symbol.
func (c *closer) reportStale(price MissingPrice, detail string) {
	if c.market.Settings.RequirePrices {
		c.missing = append(c.missing, price)
	} else if !c.loggedStale[price.Symbol] {
		c.loggedStale[price.Symbol] = true
		c.logEvent(Stale, price.Symbol, "%s", detail)
	}
}

// optionClose returns an option's closing price: the valuation that it was sent today, if it is listed and was sent
// one, or else its model price.
func (c *closer) optionClose(key book.Key) market.Price {
	contract := c.contract(key)
	if marks := c.marks[contract.Symbol]; contract.IsListed() && marks[0].Last != nil {
		return *marks[0].Last
	}
	return market.PriceOf(decimal.NewFromFloat(max(0, c.calculator.Model(key))))
}

// closePrices makes today's last prices the next day's previous closes, and reports them.
func (c *closer) closePrices() {
	for i := range c.nextMarket.Quotes {
		q := &c.nextMarket.Quotes[i]
		q.Close = cmp.Or(q.Last, q.Close)
		q.Last = nil
		if no, isContract := c.numbering.Contract(q.Symbol); isContract && !c.market.Contracts[no].HasCurve() {
			q.Expiry = 0 // Only a point of a curve needs an expiry.
			contract := &c.market.Contracts[no]
			if contract.Kind.IsOption() && c.calculator.Valued(no) {
				q.Close = new(c.optionClose(c.numbering.Series(book.Trade{Contract: no, Expiry: contract.Expiry})))
			}
		}
		if q.Close != nil {
			addRow(&c.reports.Prices, priceRow{q.Symbol, q.Expiry, *q.Close})
		}
	}
}

// dropUnusedPrices removes from the next day's market the quotes of symbols that it no longer has, the points of a
// curve that are too old to interpolate from, and the fixings that no swap needs. listed has the next day's contracts.
func (c *closer) dropUnusedPrices(listed map[market.Symbol]*market.Contract) {
	m := c.nextMarket
	indexes := indexesInUse(m)
	isAsset := map[market.Symbol]bool{}
	for _, g := range m.Groups {
		isAsset[g.Underlying] = true
	}
	for _, s := range m.Securities {
		isAsset[s.Symbol] = true
	}
	// A curve needs only its latest point up to the next day, and the points after that.
	firstPoint := map[market.Symbol]market.Date{}
	for _, q := range m.Quotes {
		isPoint := q.Close != nil
		if contract := listed[q.Symbol]; contract != nil && contract.Kind.IsOption() {
			isPoint = q.VolatilityPct != nil
		}
		if isPoint && q.Expiry <= c.nextDay {
			firstPoint[q.Symbol] = max(firstPoint[q.Symbol], q.Expiry)
		}
	}
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool {
		_, isIndex := indexes[q.Symbol]
		used := listed[q.Symbol] != nil || isAsset[q.Symbol] || isIndex
		return !used || q.Expiry < firstPoint[q.Symbol]
	})
	m.Fixings = slices.DeleteFunc(m.Fixings, func(f market.Fixing) bool {
		firstNeeded, used := indexes[f.Index]
		return !used || f.Date < c.calendar.Preceding(firstNeeded)
	})
}
