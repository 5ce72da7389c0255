package margin

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

type offset struct {
	a, b book.GroupNo
	vector.Ratio
}

func (p *Prices) addOffsets(m *market.Market, b *book.Book) {
	byPriority := slices.SortedStableFunc(slices.Values(m.OffsetsInForce()), func(x, y market.Offset) int {
		return cmp.Compare(x.Priority, y.Priority)
	})
	sides := make([][]offsetSides, len(p.groups))
	for _, spec := range byPriority {
		if spec.CreditPct.IsZero() {
			continue // it would use up deltas for nothing
		}
		o := offset{
			b.Group(spec.GroupA), b.Group(spec.GroupB), vector.Ratio{A: spec.DeltaA.InexactFloat64(),
				B: spec.DeltaB.InexactFloat64(), Credit: fraction(spec.CreditPct)},
		}
		word, bit := len(p.offsets)/64, uint64(1)<<(len(p.offsets)%64)
		sideIn(&sides[o.a], word).asA |= bit
		sideIn(&sides[o.b], word).asB |= bit
		p.groups[o.a].offsetting, p.groups[o.b].offsetting = true, true
		p.offsets = append(p.offsets, o)
	}
	all := slices.Concat(sides...) // side by side, they stay in the cache
	for _, own := range sides {
		p.sides, all = append(p.sides, all[:len(own)]), all[len(own):]
	}
}

// offsetSides has a bit for each of 64 offsets, set if a group is that side of it.
type offsetSides struct {
	word     int // which 64
	asA, asB uint64
}

func sideIn(sides *[]offsetSides, word int) *offsetSides {
	if count := len(*sides); count == 0 || (*sides)[count-1].word != word {
		*sides = append(*sides, offsetSides{word: word})
	}
	return &(*sides)[len(*sides)-1]
}

type offsetScratch struct {
	words   []heldSides
	applies []int32
	slots   []int32 // by group: its index among those held
	left    []lanes // what each held group has left to offset
	loaded  []bool  // whether that has been filled in
}

// heldSides says, for 64 offsets, which have a side held with each set of signs.
type heldSides struct {
	a, b [1 + vector.Positive + vector.Negative]uint64
}

func (h *heldSides) opposite() uint64 {
	const long, short, both = vector.Positive, vector.Negative, vector.Positive | vector.Negative
	return (h.a[long]|h.a[both])&(h.b[short]|h.b[both]) | (h.a[short]|h.a[both])&(h.b[long]|h.b[both])
}

// creditOffsets takes off each segment's margin the credits between an account's groups
// (art. 2.5.1.3). It applies only the offsets whose two sides are held with opposite signs.
func (c *Calculator) creditOffsets(held []GroupFigures, margins *[segmentCount]lanes) {
	s := &c.offsetting
	s.words, s.slots, s.applies = resized(s.words, (len(c.offsets)+63)/64), resized(s.slots, len(c.groups)),
		s.applies[:0]
	clear(s.words)
	for i := range held {
		h := &held[i]
		s.slots[h.Group] = int32(i)
		for _, sides := range c.sides[h.Group] {
			s.words[sides.word].a[h.signs] |= sides.asA
			s.words[sides.word].b[h.signs] |= sides.asB
		}
	}
	for word := range s.words {
		for rest := s.words[word].opposite(); rest != 0; rest &= rest - 1 {
			s.applies = append(s.applies, int32(64*word+bits.TrailingZeros64(rest)))
		}
	}
	if len(s.applies) > 0 {
		c.applyOffsets(held, margins)
	}
}

func (c *Calculator) applyOffsets(held []GroupFigures, margins *[segmentCount]lanes) {
	s := &c.offsetting
	s.left, s.loaded = resized(s.left, len(held)), resized(s.loaded, len(held))
	clear(s.loaded)
	leftIn := func(group book.GroupNo) *lanes {
		i := s.slots[group]
		if !s.loaded[i] {
			s.loaded[i] = true
			held[i].deltas(&s.left[i])
		}
		return &s.left[i]
	}
	for _, no := range s.applies {
		o := &c.offsets[no]
		c.apply(o, leftIn(o.a), leftIn(o.b), &margins[held[s.slots[o.a]].segment])
	}
}

func (p *Prices) apply(o *offset, deltaA, deltaB, margin *lanes) {
	vector.Offset(deltaA[:], deltaB[:], p.groups[o.a].unit[:], p.groups[o.b].unit[:], margin[:], &o.Ratio)
}
