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
// With only futures and forwards, nearly every group's margin is a straight line across the lanes, and these few
// numbers are all that is kept. The figures may be copied to be read, but only one copy may go back to
// Calculator.Group.
type GroupFigures struct {
	Group     book.GroupNo
	segment   segment
	open      bool         // whether anything is held, and not only a result that is yet to be settled
	signs     vector.Signs // of the deltas to offset
	unsettled float64      // today's losses and premiums, not yet paid
	callLoss  float64      // as in totals
	margin    line         // the group margin plus the daily adjustment
	delta     float64      // to offset, in every lane
	uneven    *uneven      // nil if margin and delta say it all
}

// line is an amount that is level + slope·callSteps[lane].
type line struct{ level, slope float64 }

// addInProportion adds an amount, given at the last prices, that moves as the group's prices do.
func (l *line) addInProportion(amount float64, g *group) {
	l.level += float64(amount) // which may be a caller's product
	l.slope += float64(amount * g.callFluctuation)
}

var everyLane = priceScales(0)

func (l line) addTo(sum *lanes) {
	vector.AddScaled(sum[:], everyLane[:], l.level)
	vector.AddScaled(sum[:], callSteps[:], l.slope)
}

// uneven is the part of a group's figures that has to be kept lane by lane.
type uneven struct {
	margin lanes // on top of GroupFigures.margin
	delta  lanes // in place of GroupFigures.delta
}

func (h *GroupFigures) marginAt(lane int) float64 {
	margin := h.margin.level + float64(h.margin.slope*callSteps[lane])
	if h.uneven != nil {
		margin += h.uneven.margin[lane]
	}
	return margin
}

func (h *GroupFigures) deltas(out *lanes) {
	if h.uneven != nil {
		*out = h.uneven.delta
	} else {
		vector.Fill(out[:], h.delta)
	}
}

// PrefetchContract says that a position in a contract is about to be margined.
func (p *Prices) PrefetchContract(no book.ContractNo) { prefetch.Value(&p.contracts[no]) }

// PrefetchGroup says that Calculator.Group is about to be called. It fetches the first option, and Group each next one.
func (p *Prices) PrefetchGroup(positions book.Positions) {
	for i := range positions {
		if grid := p.contracts[positions[i].Contract].option; grid != nil {
			grid.prefetch(&p.groups[positions[i].Group])
			return
		}
	}
}

// Prefetch says that Calculator.Account is about to be called on some groups.
func Prefetch(held []GroupFigures) {
	for i := range held {
		if h := &held[i]; h.uneven != nil && h.signs == 0 {
			prefetch.Value(&h.uneven.margin)
		} else if h.uneven != nil {
			prefetch.Value(h.uneven)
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
	unevens    slab.Slab[uneven]
	spare      []*uneven
	grids      map[book.Key]*optionGrid // of non-standard options, at these Prices
}

// Group works out the figures of positions, which must all be in group no. It takes back the space of what out held.
func (c *Calculator) Group(no book.GroupNo, positions book.Positions, out *GroupFigures) {
	if out.uneven != nil {
		c.spare = append(c.spare, out.uneven)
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
	if out.signs = vector.SignOf(out.delta); g.offsetting && out.uneven != nil {
		for _, delta := range &out.uneven.delta {
			out.signs |= vector.SignOf(delta)
		}
	}
}

// unevenOf gives figures an uneven part, which changes nothing yet, unless they have one.
func (c *Calculator) unevenOf(h *GroupFigures) *uneven {
	if h.uneven != nil {
		return h.uneven
	}
	if last := len(c.spare) - 1; last >= 0 {
		h.uneven, c.spare = c.spare[last], c.spare[:last]
	} else {
		h.uneven = &c.unevens.Take(1)[:1][0]
	}
	clear(h.uneven.margin[:])
	vector.Fill(h.uneven.delta[:], h.delta)
	return h.uneven
}

// resized returns scratch space of a length, with whatever it held before.
func resized[S ~[]T, T any](scratch S, length int) S {
	return slices.Grow(scratch[:0], length)[:length]
}
