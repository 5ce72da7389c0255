package margin

import (
	"math"
	"math/bits"

	"github.com/riskgate/riskgate/internal/fast/vector"
)

// table has a number for each column of each price set. A column's price sets lie side by side,
// in one vector.Row, so every step is taken in all the cells at once and has no branch.
type table = []float64

func cell(set, column int) int { return column*vector.Width + set }

// tiePesos is the difference below which two columns count as equal. Columns that tie in
// exact arithmetic differ by rounding errors here, and the rule gives a tie to the first.
const tiePesos = 1e-4

type columnScratch struct {
	netLoss, spreadCost table
	pairing             pairing
}

// searchColumns finds the worst column, in each price set, of a group that holds options.
// value is Σ q·m·P over its futures and forwards.
func (c *Calculator) searchColumns(g *group, value float64, out *uneven) {
	s := &c.columns
	s.netLoss, s.spreadCost = resized(s.netLoss, len(g.priceMoves)), resized(s.spreadCost, len(g.priceMoves))
	clear(s.netLoss)
	clear(s.spreadCost)
	if value != 0 {
		vector.AddScaled(s.netLoss, g.priceMoves, -value)
	}
	for i, o := range c.options {
		if i+1 < len(c.options) {
			c.options[i+1].grid.prefetch(g)
		}
		vector.AddScaled(out.margin[:vector.Width], o.grid.gain[:], -o.size) // the daily adjustment
		vector.AddScaled(s.netLoss, o.grid.prices[:], -o.size)
	}
	var columns [vector.Width]int64
	vector.Largest(s.netLoss, s.spreadCost, tiePesos, &columns)
	if most := c.mostSpreadCost(g); most > 0 {
		c.addSpreadCosts(g, &columns, most)
		vector.Largest(s.netLoss, s.spreadCost, tiePesos, &columns)
	}
	for set := range priceSets {
		at := cell(set, int(columns[set]))
		worst := worstColumn{netLoss: s.netLoss[at], spreadCost: s.spreadCost[at]}
		if out.margin[set] += worst.total(); g.offsetting && worst.netLoss > 0 {
			worst.delta = c.netDelta(at)
			out.delta[set] = g.deltaToOffset(set, worst)
		}
	}
}

// mostSpreadCost is what no cell's time spreads can exceed: the long or the short deltas run out, at the dearest rate.
func (c *Calculator) mostSpreadCost(g *group) float64 {
	if len(c.expiries) < 2 {
		return 0
	}
	var net, gross float64
	low, high := math.Inf(1), math.Inf(-1)
	for i := range c.expiries {
		e := &c.expiries[i]
		net, gross, low, high = net+e.delta, gross+math.Abs(e.delta), min(low, e.price), max(high, e.price)
	}
	for _, o := range c.options {
		delta := float64(o.size * o.grid.utmostDelta)
		net, gross = net+delta, gross+math.Abs(delta)
	}
	return (gross - math.Abs(net)) / 2 * max(g.spreadMinimum, (high-low)*(1+g.callFluctuation)) * g.spreadFactor
}

// addSpreadCosts works out the time spreads, but only of the price steps whose net loss is near enough to the largest
// for them to matter.
func (c *Calculator) addSpreadCosts(g *group, largest *[vector.Width]int64, mostCost float64) {
	s := &c.columns
	var floor vector.Row
	vector.Fill(floor[:], math.Inf(1))
	for set := range priceSets {
		floor[set] = s.netLoss[cell(set, int(largest[set]))] - mostCost - 2*tiePesos
	}
	const firstOfSteps = 0x5555555555555555 // a step has two columns, one for each volatility
	columns := vector.Reaching(s.netLoss, &floor)
	for rest := ((columns | columns>>1) & firstOfSteps) * 0b11; rest != 0; {
		from := bits.TrailingZeros64(rest)
		to := from + bits.TrailingZeros64(^(rest >> from))
		s.pairing.addCost(s.spreadCost[:cell(0, to)], cell(0, from), g, c.expiries, c.options)
		rest = rest >> to << to
	}
}

func (c *Calculator) netDelta(at int) (net float64) {
	for i := range c.expiries {
		net += c.expiries[i].delta
	}
	for _, o := range c.options {
		net += float64(o.size * o.grid.deltas[at])
	}
	return net
}
