package margin

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// offset is the rule by which opposite deltas in groups a and b earn a credit.
type offset struct {
	a, b book.GroupNo
	vector.Ratio
}

// addOffsets sorts the market's offsets by priority, and records for each group the offsets that it is a side of.
func (p *Prices) addOffsets(m *market.Market, b *book.Book) {
	byPriority := slices.SortedStableFunc(slices.Values(m.OffsetsInForce()), func(x, y market.Offset) int {
		return cmp.Compare(x.Priority, y.Priority)
	})
	sides := make([][]offsetSides, len(p.groups))
	for _, spec := range byPriority {
		if spec.CreditPct.IsZero() {
			continue // It would use up deltas for nothing.
		}
		o := offset{a: b.Group(spec.GroupA), b: b.Group(spec.GroupB)}
		o.A, o.B = spec.DeltaA.InexactFloat64(), spec.DeltaB.InexactFloat64()
		o.Credit = fraction(spec.CreditPct)
		word, bit := len(p.offsets)/64, uint64(1)<<(len(p.offsets)%64)
		sideIn(&sides[o.a], word).asA |= bit
		sideIn(&sides[o.b], word).asB |= bit
		p.groups[o.a].inOffset, p.groups[o.b].inOffset = true, true
		p.offsets = append(p.offsets, o)
	}
	// One allocation holds the sides of all the groups, so that they take few cache lines.
	all := slices.Concat(sides...)
	for _, own := range sides {
		p.sides = append(p.sides, all[:len(own)])
		all = all[len(own):]
	}
}

// offsetSides is one word of a group's two bit sets of offsets. A bit of asA is set if the group is side A of that
// offset, and likewise for asB.
type offsetSides struct {
	word     int // bit i stands for Prices.offsets[64*word+i]
	asA, asB uint64
}

// sideIn returns the given word of a group's sides, and appends it if it is new. Words must be asked for in order.
func sideIn(sides *[]offsetSides, word int) *offsetSides {
	if count := len(*sides); count == 0 || (*sides)[count-1].word != word {
		*sides = append(*sides, offsetSides{word: word})
	}
	return &(*sides)[len(*sides)-1]
}

// offsetScratch is the memory that creditOffsets reuses.
type offsetScratch struct {
	words      []heldSides
	applicable []int32      // the offsets whose sides are held with opposite signs, in order of priority
	slots      []int32      // by group: its index among those held
	remaining  []byScenario // what each held group has left to offset
	loaded     []bool       // whether each item of remaining has been filled in
}

// heldSides covers 64 offsets, with a bit for each. a[signs] has the offsets whose side A the account holds with deltas
// of those signs, and b is the same for side B.
type heldSides struct {
	a, b [1 + vector.Positive + vector.Negative]uint64
}

// opposite returns the offsets whose two sides may have opposite signs in some scenario.
func (h *heldSides) opposite() uint64 {
	const long, short, both = vector.Positive, vector.Negative, vector.Positive | vector.Negative
	return (h.a[long]|h.a[both])&(h.b[short]|h.b[both]) | (h.a[short]|h.a[both])&(h.b[long]|h.b[both])
}

// creditOffsets takes off each segment's margin the credits between an account's groups
// (art. 2.5.1.3). It applies only the offsets whose two sides are held with opposite signs.
func (c *Calculator) creditOffsets(held []GroupFigures, margins *[segmentCount]byScenario) {
	s := &c.offsetting
	s.words = resized(s.words, (len(c.offsets)+63)/64)
	s.slots = resized(s.slots, len(c.groups))
	s.applicable = s.applicable[:0]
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
			s.applicable = append(s.applicable, int32(64*word+bits.TrailingZeros64(rest)))
		}
	}
	if len(s.applicable) > 0 {
		c.applyOffsets(held, margins)
	}
}

// applyOffsets applies the applicable offsets in order. Each uses only the deltas that the earlier ones have left.
func (c *Calculator) applyOffsets(held []GroupFigures, margins *[segmentCount]byScenario) {
	s := &c.offsetting
	s.remaining = resized(s.remaining, len(held))
	s.loaded = resized(s.loaded, len(held))
	clear(s.loaded)
	remainingIn := func(group book.GroupNo) *byScenario {
		i := s.slots[group]
		if !s.loaded[i] {
			s.loaded[i] = true
			held[i].deltas(&s.remaining[i])
		}
		return &s.remaining[i]
	}
	for _, no := range s.applicable {
		o := &c.offsets[no]
		c.applyOffset(o, remainingIn(o.a), remainingIn(o.b), &margins[held[s.slots[o.a]].segment])
	}
}

func (p *Prices) applyOffset(o *offset, deltaA, deltaB, margin *byScenario) {
	vector.Offset(deltaA[:], deltaB[:], p.groups[o.a].unitMargin[:], p.groups[o.b].unitMargin[:], margin[:], &o.Ratio)
}
