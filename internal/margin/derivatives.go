package margin

import (
	"math"

	"github.com/riskgate/riskgate/book"
)

// heldExpiry is what an account holds in a group on one expiry date. The leg's delta leaves out the options.
type heldExpiry struct {
	leg
	// The expiry's options are Calculator.options from the previous expiry's optionsEnd up to this one.
	optionsEnd int
}

// heldOption is an open position in one option series.
type heldOption struct {
	size float64 // q·m
	grid *optionGrid
}

// worstColumn is the figures of the column that sets a group's margin.
type worstColumn struct{ netLoss, spreadCost, delta float64 }

func (w worstColumn) total() float64 { return w.netLoss + w.spreadCost }

// derivativesGroup computes the figures of a group of derivatives, by the MEFFCOM2 method (art. 2.5.1.3).
func (c *Calculator) derivativesGroup(g *group, positions book.Positions, out *GroupFigures) {
	value := c.layOutByExpiry(g, positions, out)
	if len(c.options) > 0 {
		c.searchColumns(g, value, c.nonlinearOf(out))
		return
	}

	// Without options the deltas are the same in every column, and so are the spreads. The worst column
	// is the full fluctuation against the position, and the delta to offset is the same at any prices.
	worst := worstColumn{netLoss: math.Abs(value) * g.fluctuation, delta: c.formSpreads(0, 0)}
	if g.inOffset {
		out.delta = g.deltaToOffset(0, worst)
	}
	out.margin.addInProportion(worst.netLoss, g)
	for i, s := range c.spreads {
		count := s.count * g.spreadFactor
		switch {
		case s.priceGap*(1+g.callFluctuation) <= g.spreadMinimum:
			out.margin.level += float64(count * g.spreadMinimum)
		case s.priceGap*(1-g.callFluctuation) >= g.spreadMinimum:
			out.margin.addInProportion(count*s.priceGap, g)
		default: // The minimum applies in some price sets only, so the cost is not linear.
			extra := c.nonlinearOf(out)
			for set := range priceSets {
				extra.margin[set] += g.spreadCost(c.spreads[i:i+1], g.scales[set])
			}
		}
	}
}

// layOutByExpiry fills c.expiries and c.options from positions. It adds to out what does not depend on the column: the
// daily adjustment and the unsettled amount. It returns Σ q·m·P over the futures and forwards.
func (c *Calculator) layOutByExpiry(g *group, positions book.Positions, out *GroupFigures) (value float64) {
	c.expiries, c.options = c.expiries[:0], c.options[:0]
	var dailyValue float64
	var heldValue, heldCost float64 // of the futures and forwards that settle only at expiry
	for i := range positions {
		p := &positions[i]
		contract := &c.contracts[p.Contract]
		if i == 0 || p.Expiry != positions[i-1].Expiry {
			c.expiries = append(c.expiries, heldExpiry{leg: contract.legOn(p.Expiry, g)})
		}
		expiry := &c.expiries[len(c.expiries)-1]
		mark := contract.markAt(p.Expiry)
		size := float64(float64(p.Quantity) * contract.multiplier)
		cost := contract.costOf(p)

		switch {
		case contract.isOption():
			out.unsettled += cost
			if size != 0 {
				c.options = append(c.options, heldOption{size, c.gridOf(p.Key)})
			}
		case contract.daily:
			expiry.delta += size
			dailyValue += float64(size * mark.last)
			carried := float64(float64(p.Carried) * contract.multiplier * mark.close)
			out.unsettled += carried + cost - float64(size*mark.last)
		default:
			expiry.delta += size
			heldValue += float64(size * mark.last)
			heldCost += cost
		}
		expiry.optionsEnd = len(c.options)
	}
	out.margin.level += heldCost
	out.margin.addInProportion(-heldValue, g)
	out.callLoss = -dailyValue * g.callFluctuation
	return dailyValue + heldValue
}

// formSpreads leaves one column's time spreads in c.spreads, and returns the column's net delta.
func (c *Calculator) formSpreads(set, column int) (net float64) {
	legs := c.legs[:0]
	option := 0
	for _, e := range c.expiries {
		for ; option < e.optionsEnd; option++ {
			o := &c.options[option]
			e.delta += float64(o.size * o.grid.deltas[cell(set, column)])
		}
		if e.delta != 0 {
			legs = append(legs, e.leg)
			net += e.delta
		}
	}
	c.legs = legs
	c.spreads = appendSpreads(c.spreads[:0], legs)
	return net
}

// deltaToOffset returns the delta that a group may use in offsets: the worst column's net delta, capped at the number
// of deltas whose margin equals that column's net loss (art. 2.5.1.3).
func (g *group) deltaToOffset(set int, worst worstColumn) float64 {
	if worst.netLoss <= 0 {
		return 0
	}
	theoretical := roundHalfUp(worst.netLoss/g.unitMargin[set]*g.deltaPrecision) / g.deltaPrecision
	return math.Copysign(min(theoretical, math.Abs(worst.delta)), worst.delta)
}
