package replay

import (
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
)

// series is what a position is held in.
type series struct {
	symbol market.Symbol
	expiry market.Date
	strike market.Price
}

func seriesOf(p dayend.PositionRow) series { return series{p.Symbol, p.Expiry, p.Strike} }

// closed indexes a close's reports.
type closed struct {
	paid map[market.AccountID]market.Money // by the clearing house
	// bySeries has any one position in each series. They all have the same price, and end together.
	bySeries map[series]dayend.PositionRow
}

func indexClose(reports *dayend.Tables) closed {
	c := closed{map[market.AccountID]market.Money{}, map[series]dayend.PositionRow{}}
	for _, row := range reports.Settlement {
		c.paid[row.Account] += row.Amount
	}
	for _, row := range reports.Positions {
		c.bySeries[seriesOf(row)] = row
	}
	return c
}
