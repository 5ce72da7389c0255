package margin

import (
	"math"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// explanation is one call of Explain.
type explanation struct {
	*Calculator
	*Steps
	market *market.Market
	set    int
}

// Explain works out an account as Group and Account do, and keeps the steps. It evaluates every column, so it is not
// for the trades' path.
func (c *Calculator) Explain(m *market.Market, positions book.Positions, cover Cover, scenario Scenario) *Steps {
	e := explanation{c, new(Steps), m, scenario.priceSet()}
	var held []GroupFigures
	for rest := positions; len(rest) > 0; {
		own, figures := rest.InGroup(rest[0].Group), new(GroupFigures)
		c.Group(own[0].Group, own, figures)
		e.Groups = append(e.Groups, e.group(own, figures))
		held, rest = append(held, *figures), rest[len(own):]
	}
	var t totals
	c.Account(held, cover, &e.Figures)
	c.total(held, &t)
	e.addOffsets(held)
	e.IntradayMargin, e.Unsettled = signed(t.intradayMargin()), signed(t.unsettled)
	e.ScenarioMargin, e.CallLoss = signed(t.marginAt(e.set)), signed(t.callLossAt(e.set))
	for _, name := range []market.Segment{market.Derivatives, market.FixedIncome, market.Equity} {
		if slices.ContainsFunc(e.Groups, func(g GroupStep) bool { return g.Segment == name }) {
			e.Segments = append(e.Segments, e.segment(name, &t.margins[segments[name]]))
		}
	}
	return e.Steps
}

// signed rounds an amount of either sign, half away from zero.
func signed(pesos float64) market.Money { return centavos(pesos) - centavos(-pesos) }

func (e explanation) segment(name market.Segment, margins *lanes) SegmentStep {
	step := SegmentStep{Segment: name, Margin: centavos(margins[e.set])}
	if name != market.Derivatives {
		for _, margin := range slices.Insert(slices.Clone(margins[priceSets:]), 2, margins[0]) { // RI 3 is lane 0
			step.Intraday = append(step.Intraday, centavos(margin))
		}
	}
	return step
}

// group must follow the Group call that gave figures, whose layout of the positions it uses.
func (e explanation) group(positions book.Positions, figures *GroupFigures) GroupStep {
	g, spec := &e.groups[figures.Group], &e.market.Groups[figures.Group]
	var deltas lanes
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
			worst, worstAt, step.Worst = w, column, len(step.Columns)
		}
		price, volatility := e.moves(g, column)
		step.Columns = append(step.Columns, ColumnStep{price, volatility, signed(w.netLoss), signed(w.spreadCost)})
	}
	step.NetLoss, step.SpreadCost, step.Adjustment = signed(worst.netLoss), signed(worst.spreadCost),
		signed(figures.marginAt(e.set)-worst.total())
	if g.segment == derivatives {
		// The check has no use for the delta of a group that is in no offset.
		if worst.delta = e.formSpreads(e.set, worstAt); !g.offsetting {
			step.DeltaToOffset = g.deltaToOffset(e.set, worst)
		}
		for i, s := range e.spreads {
			step.Spreads = append(step.Spreads, SpreadStep{
				s.near, s.far, s.count, signed(g.spreadCost(e.spreads[i:i+1], g.scales[e.set])),
			})
		}
	}
	step.Positions = e.positions(g, positions, worstAt)
	return step
}

// columnsOf leaves out the second volatility where it makes no difference. A repo group has a fall, no move and a rise.
func (e explanation) columnsOf(g *group) (columns []int) {
	if g.segment != derivatives {
		return []int{-1, 0, 1}
	}
	for column := range g.moves {
		if len(e.options) > 0 || column%2 == 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

func (e explanation) moves(g *group, column int) (price, volatility float64) {
	switch {
	case g.segment != derivatives:
		return float64(column) * g.fluctuation, 0
	case len(e.options) == 0:
		return g.moves[column], 0
	}
	return g.moves[column], g.volatilityShift * float64(column%2*2-1)
}

func (e explanation) spreadCostIn(g *group, positions book.Positions, column int) float64 {
	scale := g.scales[e.set]
	if g.segment != derivatives {
		long, short, _ := e.sumLots(positions, 0)
		return g.fluctuation * 2 * min(long, short) * scale * (1 - g.spreadCredit)
	}
	e.formSpreads(e.set, column)
	return g.spreadCost(e.spreads, scale)
}

func (e explanation) price(g *group, p book.Position) float64 {
	contract := &e.contracts[p.Contract]
	if contract.isOption() {
		return e.gridOf(p.Key).model[e.set]
	}
	return contract.markAt(p.Expiry).last * g.scales[e.set]
}

func (e explanation) loss(g *group, p book.Position, column int) float64 {
	contract := &e.contracts[p.Contract]
	size := float64(p.Quantity) * contract.multiplier
	if contract.isOption() {
		return -size * e.gridOf(p.Key).prices[cell(e.set, column)]
	}
	move, _ := e.moves(g, column)
	return -size * e.price(g, p) * move
}

// positions nets a repo's lots, which lie next to each other.
func (e explanation) positions(g *group, positions book.Positions, column int) (steps []PositionStep) {
	for i, p := range positions {
		if p.Quantity = positions.Net(p.Key); p.Quantity == 0 || i > 0 && positions[i-1].SameSeries(p.Key) {
			continue
		}
		step := PositionStep{
			Contract: &e.market.Contracts[p.Contract], Quantity: p.Quantity, Last: e.price(g, p),
			Loss: signed(e.loss(g, p, column)),
		}
		if contract := &e.contracts[p.Contract]; step.Index != "" {
			step.Last = (step.Last - contract.base) / contract.slope
		}
		if !step.IsListed() {
			step.Ends, step.OwnStrike = p.Expiry, p.Strike
		}
		steps = append(steps, step)
	}
	return steps
}

// addOffsets goes again through the offsets that creditOffsets has just applied.
func (e explanation) addOffsets(held []GroupFigures) {
	deltas, credits := map[book.GroupNo]*lanes{}, map[book.GroupNo]float64{}
	for _, h := range held {
		deltas[h.Group] = new(lanes)
		h.deltas(deltas[h.Group])
	}
	for _, i := range e.offsetting.applies {
		o := &e.offsets[i]
		a, b := &e.groups[o.a], &e.groups[o.b]
		usedA, usedB := deltas[o.a][e.set], deltas[o.b][e.set]
		e.apply(o, deltas[o.a], deltas[o.b], new(lanes))
		usedA, usedB = usedA-deltas[o.a][e.set], usedB-deltas[o.b][e.set]
		creditA := float64(o.Credit * math.Abs(usedA) * a.unit[e.set])
		creditB := float64(o.Credit * math.Abs(usedB) * b.unit[e.set])
		credits[o.a], credits[o.b] = credits[o.a]+creditA, credits[o.b]+creditB
		if centavos(creditA+creditB) > 0 {
			e.Offsets = append(e.Offsets, OffsetStep{
				e.market.Groups[o.a].ID, e.market.Groups[o.b].ID, usedA, usedB, signed(creditA), signed(creditB),
			})
		}
	}
	for i, h := range held {
		e.Groups[i].Credit = signed(credits[h.Group])
	}
}
