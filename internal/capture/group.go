package capture

import (
	"math/bits"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// maxGroups bounds the repeating groups of the table, each of which is one bit of a groupSet.
const maxGroups = 64

type groupSet uint64

// group is a repeating group of the table.
type group struct {
	count, first quickfix.Tag
	number       int
	nested       groupSet // the groups inside its entries, at any depth
}

func (g *group) bit() groupSet { return 1 << g.number }

// groupCounter holds each group's count against the entries that follow.
//
// A tag belongs to one group only, so the order of fields does not matter here. An entry is counted at its first field,
// and a group lasts until the entry that it is in ends, or until its count comes again.
type groupCounter struct {
	open, declared groupSet
	count, entries [maxGroups]int32
}

// declare takes the value of a group's count.
func (c *groupCounter) declare(g *group, value []byte) *fixwire.RejectReason {
	count, ok := fixwire.Number(value)
	switch {
	case len(value) == 0:
		return invalid(fixwire.Empty, g.count)
	case !ok:
		return invalid(fixwire.Malformed, g.count)
	case c.isDeclared(g) && (g.count == tag.NoSides || g.count == tag.NoLegs):
		return invalid(fixwire.Repeated, g.count)
	case c.isDeclared(g):
		if reason := c.close(g.bit() | g.nested); reason != nil {
			return reason
		}
	}
	c.open |= g.bit()
	c.declared |= g.bit()
	c.count[g.number] = int32(count)
	return nil
}

func (c *groupCounter) isDeclared(g *group) bool { return c.declared&g.bit() != 0 }

// beginEntry counts an entry, and ends the groups inside the one before.
func (c *groupCounter) beginEntry(g *group) *fixwire.RejectReason {
	c.open |= g.bit()
	c.entries[g.number]++
	return c.close(g.nested)
}

// close ends those of some groups that are open.
func (c *groupCounter) close(some groupSet) *fixwire.RejectReason {
	for left := some & c.open; left != 0; left &= left - 1 {
		g := groups[bits.TrailingZeros64(uint64(left))]
		if !c.isDeclared(g) {
			return invalid(fixwire.Misplaced, g.first)
		}
		if c.entries[g.number] != c.count[g.number] {
			return invalid(fixwire.Miscounted, g.count)
		}
		c.entries[g.number] = 0
	}
	c.open &^= some
	c.declared &^= some
	return nil
}
