package margin

import (
	"math"

	"github.com/riskgate/riskgate/book"
)

// heldExpiry is what an account holds on one date. Its leg has the delta of the futures and forwards.
type heldExpiry struct {
	leg
	optionsEnd int // its options are those of Calculator.options after the previous expiry's, up to here
}

type heldOption struct {
	size float64 // q·m
	grid *optionGrid
}

// worstColumn is the scenario that sets a group's margin.
type worstColumn struct{ netLoss, spreadCost, delta float64 }

func (w worstColumn) total() float64 { return w.netLoss + w.spreadCost }

// derivativesGroup is MEFFCOM2 for one group (art. 2.5.1.3).
func (c *Calculator) derivativesGroup(g *group, positions book.Positions, out *GroupFigures) {
	value := c.gather(g, positions, out)
	if len(c.options) > 0 {
		for set := range priceSets {
			g.setMargin(out, set, c.searchColumns(g, set, value))
		}
		return
	}

	// Without options the deltas are the same in every column, and so are the spreads.
	// The worst column is then the full fluctuation against the position.
	delta := c.formSpreads(0, 0)
	for set := range priceSets {
		scale := g.scales[set]
		g.setMargin(out, set, worstColumn{math.Abs(value) * scale * g.fluctuation, g.spreadCost(c.spreads, scale), delta})
	}
}

// gather lays positions out by expiry, and adds to out what does not depend on the column: the
// daily adjustment and the unsettled amount. It returns Σ q·m·P over the futures and forwards.
func (c *Calculator) gather(g *group, positions book.Positions, out *GroupFigures) (value float64) {
	c.expiries, c.options = c.expiries[:0], c.options[:0]
	var heldValue, heldCost float64 // of the futures and forwards that settle only at expiry
	for i := range positions {
		p := &positions[i]
		if i == 0 || p.Expiry != positions[i-1].Expiry {
			c.expiries = append(c.expiries, heldExpiry{leg: g.legOn(p.Expiry)})
		}
		expiry := &c.expiries[len(c.expiries)-1]
		contract := &c.contracts[p.Contract]
		mark := contract.markAt(p.Expiry)
		size, cost := float64(p.Quantity)*contract.multiplier, contract.costOf(p)

		switch {
		case contract.isOption():
			out.unsettled += cost
			c.addOption(heldOption{size, c.gridOf(p.Key)}, out)
		case contract.daily:
			expiry.delta += size
			out.dailyValue += size * mark.last
			out.unsettled += float64(p.Carried)*contract.multiplier*mark.close + cost - size*mark.last
		default:
			expiry.delta += size
			heldValue += size * mark.last
			heldCost += cost
		}
		expiry.optionsEnd = len(c.options)
	}
	for set := range priceSets {
		out.margin[set] += heldCost - heldValue*g.scales[set]
	}
	return out.dailyValue + heldValue
}

func (c *Calculator) addOption(o heldOption, out *GroupFigures) {
	if o.size == 0 {
		return
	}
	c.options = append(c.options, o)
	for set, price := range &o.grid.model {
		out.margin[set] -= (price - o.grid.previousClose) * o.size
	}
}

// formSpreads leaves one column's time spreads in c.spreads, and returns the column's net delta.
func (c *Calculator) formSpreads(set, column int) (net float64) {
	legs, option := c.legs[:0], 0
	for _, e := range c.expiries {
		for ; option < e.optionsEnd; option++ {
			o := &c.options[option]
			e.delta += o.size * o.grid.columns[set][column].delta
		}
		if e.delta != 0 {
			legs = append(legs, e.leg)
			net += e.delta
		}
	}
	c.legs, c.spreads = legs, appendSpreads(c.spreads[:0], legs)
	return net
}

// setMargin records the group margin and the delta to offset that follow from the worst column.
func (g *group) setMargin(out *GroupFigures, set int, worst worstColumn) {
	out.margin[set] += worst.total()
	if g.offsetting {
		out.delta[set] = g.deltaToOffset(set, worst)
	}
}

func (g *group) deltaToOffset(set int, worst worstColumn) float64 {
	if worst.netLoss <= 0 {
		return 0
	}
	theoretical := roundHalfUp(worst.netLoss/g.unit[set]*g.deltaPrecision) / g.deltaPrecision
	return math.Copysign(min(theoretical, math.Abs(worst.delta)), worst.delta)
}
