package margin

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// maxGrids bounds the memory that non-standard options take, at 9 KB each. A full cache is emptied.
const maxGrids = 1 << 14

func (c *contract) isOption() bool { return c.option != nil || c.nonStandard != nil }

// volatilities returns an option's volatilities by expiry, as the last prices of a curve.
func volatilities(quotes []market.Quote) (c curve) {
	for _, q := range quotes {
		if q.VolatilityPct != nil {
			c = append(c, curvePoint{q.Expiry, mark{last: fraction(*q.VolatilityPct)}})
		}
	}
	c.sort()
	return c
}

// gridOf returns an option's values. A non-standard one is valued when it is first met, since each trade
// brings its own strike and expiry (art. 2.4.6). Nobody quotes it, so its previous close is taken to be its model
// price at the underlying's previous close.
func (c *Calculator) gridOf(k book.Key) *optionGrid {
	contract := &c.contracts[k.Contract]
	if contract.nonStandard == nil {
		return contract.option
	}
	if grid := c.grids[k]; grid != nil {
		return grid
	}
	g := &c.groups[k.Group]
	volatility := contract.volatility.at(k.Expiry).last
	series := *contract.nonStandard
	series.Expiry, series.Strike = k.Expiry, k.Strike
	model := newOptionModel(&series, 0, c.settings)
	grid := newOptionGrid(model, g, volatility, model.value(g.underlyingClose, volatility).price)
	c.cacheGrid(k, grid)
	return grid
}

func (c *Calculator) cacheGrid(k book.Key, grid *optionGrid) {
	if c.grids == nil || len(c.grids) == maxGrids {
		c.grids = map[book.Key]*optionGrid{}
	}
	c.grids[k] = grid
}

// CopyGrids copies into c's cache the non-standard options that another Calculator has valued at the same Prices.
func (c *Calculator) CopyGrids(other *Calculator) {
	for k, grid := range other.grids {
		c.cacheGrid(k, grid)
	}
}
