package margin

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/vector"
	"github.com/riskgate/riskgate/market"
)

type offset struct {
	a, b book.GroupNo
	vector.Ratio
}

func (p *Prices) addOffsets(m *market.Market, b *book.Book) {
	byPriority := slices.SortedStableFunc(slices.Values(m.OffsetsInForce()), func(x, y market.Offset) int { return cmp.Compare(x.Priority, y.Priority) })
	for _, spec := range byPriority {
		if spec.CreditPct.IsZero() {
			continue // it would use up deltas for nothing
		}
		o := offset{b.Group(spec.GroupA), b.Group(spec.GroupB), vector.Ratio{A: spec.DeltaA.InexactFloat64(), B: spec.DeltaB.InexactFloat64(), Credit: fraction(spec.CreditPct)}}
		p.groups[o.a].offsets = append(p.groups[o.a].offsets, int32(len(p.offsets)))
		p.groups[o.a].offsetting, p.groups[o.b].offsetting = true, true
		p.offsets = append(p.offsets, o)
	}
}

type offsetScratch struct {
	slots   []int32 // by group: 1 + its index among those held, or 0 if it has nothing to offset; all 0 between calls
	applies []int32
	left    []lanes // what each held group has left to offset
	loaded  []bool  // whether that has been filled in
}

// creditOffsets takes off each segment's margin the credits between an account's groups
// (art. 2.5.1.3). It looks only at the offsets of the groups that are held.
func (c *Calculator) creditOffsets(held []GroupFigures, margins *[segmentCount]lanes) {
	s := &c.offsetting
	if len(s.slots) < len(c.groups) {
		s.slots = make([]int32, len(c.groups))
	}
	for i := range held {
		if h := &held[i]; h.signs != 0 {
			s.slots[h.Group] = int32(i + 1)
		}
	}
	s.applies = s.applies[:0]
	for i := range held {
		if h := &held[i]; h.signs != 0 {
			for _, no := range c.groups[h.Group].offsets {
				if slot := s.slots[c.offsets[no].b]; slot != 0 && h.signs.Opposes(held[slot-1].signs) {
					s.applies = append(s.applies, no)
				}
			}
		}
	}
	if len(s.applies) > 0 {
		c.applyOffsets(held, margins)
	}
	for i := range held {
		s.slots[held[i].Group] = 0
	}
}

func (c *Calculator) applyOffsets(held []GroupFigures, margins *[segmentCount]lanes) {
	s := &c.offsetting
	s.left, s.loaded = resized(s.left, len(held)), resized(s.loaded, len(held))
	clear(s.loaded)
	leftIn := func(group book.GroupNo) *lanes {
		i := s.slots[group] - 1
		if !s.loaded[i] {
			s.loaded[i] = true
			held[i].deltas(&s.left[i])
		}
		return &s.left[i]
	}
	slices.Sort(s.applies)
	for _, no := range s.applies {
		o := &c.offsets[no]
		c.apply(o, leftIn(o.a), leftIn(o.b), &margins[c.groups[o.a].segment])
	}
}

func (p *Prices) apply(o *offset, deltaA, deltaB, margin *lanes) {
	vector.Offset(deltaA[:], deltaB[:], p.groups[o.a].unit[:], p.groups[o.b].unit[:], margin[:], &o.Ratio)
}
