package margin

import (
	"math"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// explanation is the state of one call of Explain.
type explanation struct {
	*Calculator
	*Steps
	market *market.Market
	set    int // the price set that is being explained
}

// Explain computes an account's figures as Group and Account do, and returns the steps that lead to them in one
// scenario. It evaluates every column, so it is too slow for the check of a trade.
func (c *Calculator) Explain(m *market.Market, positions book.Positions, cover Cover, scenario Scenario) *Steps {
	e := explanation{c, new(Steps), m, scenario.priceSet()}
	var held []GroupFigures
	for rest := positions; len(rest) > 0; {
		inGroup := rest.InGroup(rest[0].Group)
		var figures GroupFigures
		c.Group(rest[0].Group, inGroup, &figures)
		e.Groups = append(e.Groups, e.group(inGroup, &figures))
		held = append(held, figures)
		rest = rest[len(inGroup):]
	}
	var t totals
	c.Account(held, cover, &e.Figures)
	c.addUp(held, &t)
	e.addOffsets(held)
	e.IntradayMargin = signedCentavos(t.intradayMargin())
	e.Unsettled = signedCentavos(t.unsettled)
	e.ScenarioMargin = signedCentavos(t.marginAt(e.set))
	e.CallLoss = signedCentavos(t.callLossAt(e.set))
	for s, name := range market.AllSegments() {
		if slices.ContainsFunc(e.Groups, func(g GroupStep) bool { return g.Segment == name }) {
			e.Segments = append(e.Segments, e.segment(name, &t.margins[s]))
		}
	}
	return e.Steps
}

func (e explanation) segment(name market.Segment, margins *byScenario) SegmentStep {
	step := SegmentStep{Segment: name, Margin: centavos(margins[e.set])}
	if name != market.Derivatives {
		// RI 3 is kept at index 0, and belongs between RI 2 and RI 4.
		for _, margin := range slices.Insert(slices.Clone(margins[priceSets:]), 2, margins[0]) {
			step.Intraday = append(step.Intraday, centavos(margin))
		}
	}
	return step
}

// group returns one group's step. It must be called right after the call of Calculator.Group that computed figures,
// because it reads the positions that the call left in the Calculator's scratch space.
func (e explanation) group(positions book.Positions, figures *GroupFigures) GroupStep {
	g := &e.groups[figures.Group]
	spec := &e.market.Groups[figures.Group]
	var deltas byScenario
	figures.deltas(&deltas)
	step := GroupStep{Group: spec.ID, Segment: spec.Segment, DeltaToOffset: deltas[e.set]}
	var worst worstColumn
	var worstAt int
	for _, column := range e.columnsOf(g) {
		w := worstColumn{spreadCost: e.spreadCostIn(g, positions, column)}
		for _, p := range positions {
			w.netLoss += e.loss(g, p, column)
		}
		if len(step.Columns) == 0 || w.total() > worst.total()+tiePesos {
			worst, worstAt = w, column
			step.Worst = len(step.Columns)
		}
		price, volatility := e.changesIn(g, column)
		step.Columns = append(step.Columns, ColumnStep{
			PriceMove: price, VolatilityMove: volatility,
			NetLoss: signedCentavos(w.netLoss), SpreadCost: signedCentavos(w.spreadCost),
		})
	}
	step.NetLoss = signedCentavos(worst.netLoss)
	step.SpreadCost = signedCentavos(worst.spreadCost)
	step.Adjustment = signedCentavos(figures.marginAt(e.set) - worst.total())
	if g.segment == derivatives {
		worst.delta = e.formSpreads(e.set, worstAt)
		// Calculator.Group skips the delta of a group that is in no offset, so it is computed here.
		if !g.inOffset {
			step.DeltaToOffset = g.deltaToOffset(e.set, worst)
		}
		for i, s := range e.spreads {
			cost := signedCentavos(g.spreadCost(e.spreads[i:i+1], g.scales[e.set]))
			step.Spreads = append(step.Spreads, SpreadStep{Near: s.near, Far: s.far, Count: s.count, Cost: cost})
		}
	}
	step.Positions = e.positions(g, positions, worstAt)
	return step
}

// columnsOf returns the columns to show for a group. Without options the volatility makes no difference, so only one
// column of each price step is shown. A repo group has the columns -1, 0 and 1: a fall, no change and a rise.
func (e explanation) columnsOf(g *group) (columns []int) {
	if g.segment != derivatives {
		return []int{-1, 0, 1}
	}
	for column := range g.priceChanges {
		if len(e.options) > 0 || column%2 == 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// changesIn returns a column's relative changes in price and in volatility.
func (e explanation) changesIn(g *group, column int) (price, volatility float64) {
	switch {
	case g.segment != derivatives:
		return float64(column) * g.fluctuation, 0
	case len(e.options) == 0:
		return g.priceChanges[column], 0
	}
	return g.priceChanges[column], g.volatilityShift * float64(column%2*2-1)
}

// spreadCostIn returns the cost of a column's spreads: between expiries for derivatives, and between securities for
// repos.
func (e explanation) spreadCostIn(g *group, positions book.Positions, column int) float64 {
	scale := g.scales[e.set]
	if g.segment != derivatives {
		long, short, _ := e.sumLots(positions, 0)
		return g.fluctuation * 2 * min(long, short) * scale * (1 - g.spreadCredit)
	}
	e.formSpreads(e.set, column)
	return g.spreadCost(e.spreads, scale)
}

// price returns a position's price in the explained price set, before any column changes it.
func (e explanation) price(g *group, p book.Position) float64 {
	contract := &e.contracts[p.Contract]
	if contract.isOption() {
		return e.gridOf(p.Key).model[e.set]
	}
	return contract.markAt(p.Expiry).last * g.scales[e.set]
}

// loss returns a position's part of a column's net loss.
func (e explanation) loss(g *group, p book.Position, column int) float64 {
	contract := &e.contracts[p.Contract]
	size := float64(p.Quantity) * contract.multiplier
	if contract.isOption() {
		return -size * e.gridOf(p.Key).prices[cell(e.set, column)]
	}
	change, _ := e.changesIn(g, column)
	return -size * e.price(g, p) * change
}

// positions returns a step for each series with an open position, with its loss in a column. A repo's lots are netted
// into one step.
func (e explanation) positions(g *group, positions book.Positions, column int) (steps []PositionStep) {
	for i, p := range positions {
		p.Quantity = positions.Net(p.Key)
		isRepeat := i > 0 && positions[i-1].SameSeries(p.Key)
		if p.Quantity == 0 || isRepeat {
			continue
		}
		step := PositionStep{
			Contract: &e.market.Contracts[p.Contract], Quantity: p.Quantity, Last: e.price(g, p),
			Loss: signedCentavos(e.loss(g, p, column)),
		}
		if step.Index != "" {
			step.Last = e.contracts[p.Contract].quoteOf(step.Last)
		}
		if !step.IsListed() {
			step.Ends, step.OwnStrike = p.Expiry, p.Strike
		}
		steps = append(steps, step)
	}
	return steps
}

// addOffsets repeats the offsets that creditOffsets has just applied, and records the deltas that each one uses and
// the credit that it earns.
func (e explanation) addOffsets(held []GroupFigures) {
	deltas := make([]byScenario, len(e.groups))
	credits := make([]float64, len(e.groups))
	for _, h := range held {
		h.deltas(&deltas[h.Group])
	}
	for _, i := range e.offsetting.applicable {
		o := &e.offsets[i]
		beforeA, beforeB := deltas[o.a][e.set], deltas[o.b][e.set]
		e.applyOffset(o, &deltas[o.a], &deltas[o.b], new(byScenario))
		usedA, usedB := beforeA-deltas[o.a][e.set], beforeB-deltas[o.b][e.set]
		creditA := float64(o.Credit * math.Abs(usedA) * e.groups[o.a].unitMargin[e.set])
		creditB := float64(o.Credit * math.Abs(usedB) * e.groups[o.b].unitMargin[e.set])
		credits[o.a] += creditA
		credits[o.b] += creditB
		if centavos(creditA+creditB) > 0 {
			e.Offsets = append(e.Offsets, OffsetStep{
				GroupA: e.market.Groups[o.a].ID, DeltaA: usedA, CreditA: signedCentavos(creditA),
				GroupB: e.market.Groups[o.b].ID, DeltaB: usedB, CreditB: signedCentavos(creditB),
			})
		}
	}
	for i, h := range held {
		e.Groups[i].Credit = signedCentavos(credits[h.Group])
	}
}
