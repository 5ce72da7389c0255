package replay

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

// series is what a position is held in.
type series struct {
	symbol market.Symbol
	expiry market.Date
	strike market.Price
}

// holding is a row of a close's positions.
type holding struct {
	series
	account  market.AccountID
	quantity market.Quantity
}

// closed is what the replay needs from a close's reports.
type closed struct {
	date     market.Date
	paid     map[market.AccountID]decimal.Decimal // by the clearing house
	holdings []holding
	prices   map[series]decimal.Decimal
	ended    map[series]bool
}

// readClose ignores the errors of parsing: the close has just written these cells, and a blank one is zero.
func readClose(result *dayend.Result) *closed {
	c := &closed{
		date: result.Closed, paid: map[market.AccountID]decimal.Decimal{}, prices: map[series]decimal.Decimal{},
		ended: map[series]bool{},
	}
	eachRow(result.Reports[dayend.Settlement], func(cell func(string) string) {
		account := market.AccountID(cell("account"))
		c.paid[account] = c.paid[account].Add(decimal.RequireFromString(cell("amount")))
	})
	eachRow(result.Reports[dayend.Positions], func(cell func(string) string) {
		h := holding{series: series{symbol: market.Symbol(cell("symbol"))}, account: market.AccountID(cell("account"))}
		h.expiry, _ = market.ParseDate(cell("expiry"))
		h.strike, _ = market.Numeral(cell("strike")).Price()
		h.quantity, _ = market.Numeral(cell("quantity")).Quantity()
		c.holdings = append(c.holdings, h)
		c.prices[h.series], c.ended[h.series] = decimal.RequireFromString(cell("price")), cell("ends") == "yes"
	})
	return c
}

func eachRow(t *view.Table, do func(cell func(column string) string)) {
	for _, row := range t.Rows {
		do(func(column string) string { return row[t.Index(column)] })
	}
}
