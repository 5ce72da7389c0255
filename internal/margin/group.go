package margin

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/vector"
)

// GroupFigures is all that an account's margin needs to know of its positions in one group.
//
// With only futures and forwards, nearly every group's margin is linear in the scenario's price change, so two numbers
// describe it in every scenario. Other groups also have a nonlinear part. A copy of the figures shares that part, and
// Calculator.Group reuses its memory, so only one copy may be passed to Calculator.Group again.
type GroupFigures struct {
	Group     book.GroupNo
	segment   segment
	open      bool         // whether any position is open; a closed one may still have a result to settle
	signs     vector.Signs // of the deltas to offset
	unsettled float64      // today's losses and premiums, not yet paid
	callLoss  float64      // see totals.callLoss
	margin    linear       // the group margin plus the daily adjustment
	delta     float64      // the delta to offset, which is the same in every scenario
	nonlinear *nonlinear   // nil if margin and delta describe every scenario
}

// linear is an amount that is level + slope·callSteps[scenario].
type linear struct{ level, slope float64 }

// addInProportion adds an amount, given at the last prices, that changes in proportion to the group's prices.
func (l *linear) addInProportion(amount float64, g *group) {
	l.level += float64(amount) // The conversion keeps a caller's product from being fused.
	l.slope += float64(amount * g.callFluctuation)
}

// ones is 1 in every scenario.
var ones = priceScales(0)

func (l linear) addTo(sum *byScenario) {
	vector.AddScaled(sum[:], ones[:], l.level)
	vector.AddScaled(sum[:], callSteps[:], l.slope)
}

// nonlinear is the part of a group's figures that has to be kept scenario by scenario.
type nonlinear struct {
	margin byScenario // on top of GroupFigures.margin
	delta  byScenario // in place of GroupFigures.delta
}

func (h *GroupFigures) marginAt(scenario int) float64 {
	margin := h.margin.level + float64(h.margin.slope*callSteps[scenario])
	if h.nonlinear != nil {
		margin += h.nonlinear.margin[scenario]
	}
	return margin
}

// deltas writes each scenario's delta to offset into out.
func (h *GroupFigures) deltas(out *byScenario) {
	if h.nonlinear != nil {
		*out = h.nonlinear.delta
	} else {
		vector.Fill(out[:], h.delta)
	}
}

// PrefetchContract loads a contract's prices into the processor's cache, before a position in it is margined.
func (p *Prices) PrefetchContract(no book.ContractNo) { prefetch.Value(&p.contracts[no]) }

// PrefetchGroup loads the values of the first option among positions into the processor's cache, before a call of
// Calculator.Group. That call prefetches the later options itself.
func (p *Prices) PrefetchGroup(positions book.Positions) {
	for i := range positions {
		if grid := p.contracts[positions[i].Contract].option; grid != nil {
			grid.prefetch(&p.groups[positions[i].Group])
			return
		}
	}
}

// Prefetch loads what Calculator.Account will read of some groups into the processor's cache.
func Prefetch(held []GroupFigures) {
	for i := range held {
		switch h := &held[i]; {
		case h.nonlinear == nil:
		case h.signs == 0: // No offset will read the deltas.
			prefetch.Value(&h.nonlinear.margin)
		default:
			prefetch.Value(h.nonlinear)
		}
	}
}

// Calculator holds the prices in force and scratch space, so that a calculation allocates
// nothing once the space has grown. It is not safe for concurrent use.
type Calculator struct {
	*Prices
	expiries   []heldExpiry
	options    []heldOption
	legs       []leg
	spreads    []spread
	securities []security
	columns    columnScratch
	offsetting offsetScratch
	nonlinears slab.Slab[nonlinear]
	spare      []*nonlinear             // taken from figures that Group overwrote
	grids      map[book.Key]*optionGrid // the non-standard options valued so far, at these Prices
}

// Group computes the figures of positions, which must all be in group no. It overwrites out, and reuses its memory.
func (c *Calculator) Group(no book.GroupNo, positions book.Positions, out *GroupFigures) {
	if out.nonlinear != nil {
		c.spare = append(c.spare, out.nonlinear)
	}
	g := &c.groups[no]
	*out = GroupFigures{Group: no, segment: g.segment}
	for i := 0; i < len(positions) && !out.open; i++ {
		out.open = positions[i].Quantity != 0
	}
	if g.segment == derivatives {
		c.derivativesGroup(g, positions, out)
	} else {
		c.repoGroup(g, positions, out)
	}
	out.signs = vector.SignOf(out.delta)
	if g.inOffset && out.nonlinear != nil {
		for _, delta := range &out.nonlinear.delta {
			out.signs |= vector.SignOf(delta)
		}
	}
}

// nonlinearOf returns the nonlinear part of some figures. If they have none, it adds one that does not change them.
func (c *Calculator) nonlinearOf(h *GroupFigures) *nonlinear {
	if h.nonlinear != nil {
		return h.nonlinear
	}
	if last := len(c.spare) - 1; last >= 0 {
		h.nonlinear, c.spare = c.spare[last], c.spare[:last]
	} else {
		h.nonlinear = &c.nonlinears.Take(1)[:1][0]
	}
	clear(h.nonlinear.margin[:])
	vector.Fill(h.nonlinear.delta[:], h.delta)
	return h.nonlinear
}

// resized returns scratch with a new length, and reuses its memory if it can. The contents are not cleared.
func resized[S ~[]T, T any](scratch S, length int) S {
	return slices.Grow(scratch[:0], length)[:length]
}
