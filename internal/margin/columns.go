package margin

import "math"

// tiePesos is the difference below which two columns count as equal. Columns that tie in
// exact arithmetic differ by rounding errors here, and the rule gives a tie to the first.
const tiePesos = 1e-4

// searchColumns finds the worst column of a group that holds options, in one price set.
// value is Σ q·m·P over its futures and forwards.
//
// Pairing off time spreads is the costly step, so it is only done for columns that could
// still be the worst if every one of their spreads were the dearest possible.
func (c *Calculator) searchColumns(g *group, set int, value float64) worstColumn {
	var netLoss, ceiling [maxColumns]float64
	scale := g.scales[set]
	c.sumColumns(set, &netLoss, &ceiling)

	dearest, likeliest := c.dearestSpread(g, scale), 0
	for column, move := range g.moves {
		netLoss[column] -= value * scale * move
		ceiling[column] = netLoss[column] + ceiling[column]*dearest
		if ceiling[column] > ceiling[likeliest] {
			likeliest = column
		}
	}

	evaluate := func(column int) worstColumn {
		delta := c.formSpreads(set, column)
		return worstColumn{netLoss[column], g.spreadCost(c.spreads, scale), delta}
	}
	worst, worstAt := evaluate(likeliest), likeliest
	for column := range g.moves {
		toBeat := worst.total() + tiePesos
		if column < worstAt {
			toBeat = worst.total() - tiePesos
		}
		if column != likeliest && ceiling[column] > toBeat {
			if w := evaluate(column); w.total() > toBeat {
				worst, worstAt = w, column
			}
		}
	}
	return worst
}

// sumColumns gives each column's net loss on the options, and its number of time spreads.
// However they pair off, spreads form until either the long or the short deltas run out.
func (c *Calculator) sumColumns(set int, netLoss, spreadCount *[maxColumns]float64) {
	var net, gross [maxColumns]float64 // over the expiries that have options
	var fixedNet, fixedGross float64   // over the others
	optionsStart := 0
	for i := range c.expiries {
		e := &c.expiries[i]
		if e.optionsEnd == optionsStart {
			fixedNet += e.delta
			fixedGross += math.Abs(e.delta)
			continue
		}
		var delta [maxColumns]float64
		for _, o := range c.options[optionsStart:e.optionsEnd] {
			values := &o.grid.columns[set]
			for column := range values {
				netLoss[column] -= o.size * values[column].price
				delta[column] += o.size * values[column].delta
			}
		}
		for column := range delta {
			net[column] += e.delta + delta[column]
			gross[column] += math.Abs(e.delta + delta[column])
		}
		optionsStart = e.optionsEnd
	}
	for column := range spreadCount {
		spreadCount[column] = (fixedGross + gross[column] - math.Abs(fixedNet+net[column])) / 2
	}
}

// dearestSpread returns the cost of one spread between the held expiries whose prices are furthest apart.
func (c *Calculator) dearestSpread(g *group, scale float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range c.expiries {
		low, high = min(low, c.expiries[i].price), max(high, c.expiries[i].price)
	}
	return max(g.spreadMinimum, (high-low)*scale) * g.spreadFactor
}
