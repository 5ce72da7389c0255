package margin

import (
	"math"
	"math/bits"

	"github.com/riskgate/riskgate/internal/fast/vector"
)

// table has a number for each cell, that is, for each column of each price set. A column's price sets lie side by
// side in one vector.Row, so that one vector operation handles all of them without a branch.
type table = []float64

// cell returns the index in a table of one column of one price set.
func cell(set, column int) int { return column*vector.Width + set }

// tiePesos is the difference below which two columns count as equal. Columns that tie in
// exact arithmetic differ by rounding errors here, and the rule gives a tie to the first.
const tiePesos = 1e-4

// columnScratch is the memory that searchColumns reuses.
type columnScratch struct {
	netLoss, spreadCost table
	pairing             pairing
}

// searchColumns finds the worst column, in each price set, of a group that holds options, and adds its margin and its
// delta to out. value is Σ q·m·P over the group's futures and forwards.
func (c *Calculator) searchColumns(g *group, value float64, out *nonlinear) {
	s := &c.columns
	s.netLoss = resized(s.netLoss, len(g.cellChanges))
	s.spreadCost = resized(s.spreadCost, len(g.cellChanges))
	clear(s.netLoss)
	clear(s.spreadCost)
	if value != 0 {
		vector.AddScaled(s.netLoss, g.cellChanges, -value)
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
	if maxCost := c.maxSpreadCost(g); maxCost > 0 {
		c.addSpreadCosts(g, &columns, maxCost)
		vector.Largest(s.netLoss, s.spreadCost, tiePesos, &columns)
	}
	for set := range priceSets {
		at := cell(set, int(columns[set]))
		worst := worstColumn{netLoss: s.netLoss[at], spreadCost: s.spreadCost[at]}
		out.margin[set] += worst.total()
		if g.inOffset && worst.netLoss > 0 {
			worst.delta = c.netDelta(at)
			out.delta[set] = g.deltaToOffset(set, worst)
		}
	}
}

// maxSpreadCost returns an upper bound on the cost of any cell's time spreads. It supposes that spreads form until the
// long or the short deltas run out, and that all of them cost the highest rate.
func (c *Calculator) maxSpreadCost(g *group) float64 {
	if len(c.expiries) < 2 {
		return 0
	}
	var net, gross float64
	low, high := math.Inf(1), math.Inf(-1)
	for i := range c.expiries {
		e := &c.expiries[i]
		net += e.delta
		gross += math.Abs(e.delta)
		low, high = min(low, e.price), max(high, e.price)
	}
	for _, o := range c.options {
		delta := float64(o.size * o.grid.largestDelta)
		net += delta
		gross += math.Abs(delta)
	}
	return (gross - math.Abs(net)) / 2 * max(g.spreadMinimum, (high-low)*(1+g.callFluctuation)) * g.spreadFactor
}

// addSpreadCosts fills in the cost of the time spreads. largest is each price set's column of largest net loss. A
// column whose net loss is more than maxCost below that cannot be the worst, so its spreads are not computed.
func (c *Calculator) addSpreadCosts(g *group, largest *[vector.Width]int64, maxCost float64) {
	s := &c.columns
	var threshold vector.Row
	vector.Fill(threshold[:], math.Inf(1))
	for set := range priceSets {
		threshold[set] = s.netLoss[cell(set, int(largest[set]))] - maxCost - 2*tiePesos
	}
	// A price step has two columns, one for each volatility. If either can be the worst, both are computed.
	const evenBits = 0x5555555555555555
	candidates := vector.Reaching(s.netLoss, &threshold)
	rest := ((candidates | candidates>>1) & evenBits) * 0b11
	for rest != 0 { // Each pass handles one run of adjacent columns.
		from := bits.TrailingZeros64(rest)
		to := from + bits.TrailingZeros64(^(rest >> from))
		s.pairing.addCost(s.spreadCost[:cell(0, to)], cell(0, from), g, c.expiries, c.options)
		rest = rest >> to << to
	}
}

// netDelta returns the group's net delta in the cell at an index.
func (c *Calculator) netDelta(at int) (net float64) {
	for i := range c.expiries {
		net += c.expiries[i].delta
	}
	for _, o := range c.options {
		net += float64(o.size * o.grid.deltas[at])
	}
	return net
}
