package margin

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/market"
)

type offset struct {
	a, b           book.GroupNo
	deltaA, deltaB float64
	credit         float64
}

func (p *Prices) addOffsets(m *market.Market, b *book.Book) {
	byPriority := slices.SortedStableFunc(slices.Values(m.OffsetsInForce()), func(x, y market.Offset) int { return cmp.Compare(x.Priority, y.Priority) })
	for _, spec := range byPriority {
		if spec.CreditPct.IsZero() {
			continue // it would use up deltas for nothing
		}
		o := offset{b.Group(spec.GroupA), b.Group(spec.GroupB), spec.DeltaA.InexactFloat64(), spec.DeltaB.InexactFloat64(), fraction(spec.CreditPct)}
		p.groups[o.a].offsets = append(p.groups[o.a].offsets, int32(len(p.offsets)))
		p.groups[o.a].offsetting, p.groups[o.b].offsetting = true, true
		p.offsets = append(p.offsets, o)
	}
}

type offsetScratch struct {
	slots   []int32 // by group: 1 + its index in deltas, or 0 if it is not held; all 0 between calls
	deltas  []lanes // what is left to offset
	applies []int32
}

// creditOffsets takes off each segment's margin the credits between an account's groups
// (art. 2.5.1.3). It looks only at the offsets of the groups that are held.
func (c *Calculator) creditOffsets(held []*GroupFigures, margins *[segmentCount]lanes) {
	s := &c.offsetting
	if len(s.slots) < len(c.groups) {
		s.slots = make([]int32, len(c.groups))
	}
	s.deltas, s.applies = s.deltas[:0], s.applies[:0]
	for _, h := range held {
		if c.groups[h.Group].offsetting {
			s.deltas = append(s.deltas, h.delta)
			s.slots[h.Group] = int32(len(s.deltas))
		}
	}
	for _, h := range held {
		for _, i := range c.groups[h.Group].offsets {
			if s.slots[c.offsets[i].b] != 0 {
				s.applies = append(s.applies, i)
			}
		}
	}
	slices.Sort(s.applies)
	for _, i := range s.applies {
		o := &c.offsets[i]
		a, b := &c.groups[o.a], &c.groups[o.b]
		o.apply(&s.deltas[s.slots[o.a]-1], &s.deltas[s.slots[o.b]-1], &a.unit, &b.unit, &margins[a.segment])
	}
	for _, h := range held {
		s.slots[h.Group] = 0
	}
}

func (o *offset) apply(deltaA, deltaB, unitA, unitB, margin *lanes) {
	for lane := range margin {
		a, b := deltaA[lane], deltaB[lane]
		if a*b >= 0 {
			continue
		}
		count := min(math.Abs(a)/o.deltaA, math.Abs(b)/o.deltaB)
		usedA, usedB := count*o.deltaA, count*o.deltaB
		deltaA[lane] -= math.Copysign(usedA, a)
		deltaB[lane] -= math.Copysign(usedB, b)
		margin[lane] -= o.credit * (usedA*unitA[lane] + usedB*unitB[lane])
	}
}
