package capture

import (
	"math/bits"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// group is a repeating group of the table.
type group struct {
	countTag quickfix.Tag // the field that gives the number of entries
	firstTag quickfix.Tag // the field that begins each entry
	number   int          // the index in groups
	nested   groupSet     // the groups inside its entries, at any depth
}

// groupSet has a bit for each group, so the table can have maxGroups of them.
type groupSet uint64

const maxGroups = 64

func (g *group) bit() groupSet { return 1 << g.number }

// groupCounter is what the decoder needs to check each group's declared count against the entries that follow.
//
// A tag belongs to one group only, so the order of fields does not matter here. An entry is counted at its first field.
// A group stays open until the entry that encloses it ends, or until its count comes again.
type groupCounter struct {
	open, declared  groupSet
	counts, entries [maxGroups]int32 // as declared and as found, by the group's number
}

func (c *groupCounter) isDeclared(g *group) bool { return c.declared&g.bit() != 0 }

// readCount opens a group at the field that gives its count.
func (d *decoder) readCount(g *group, value []byte) {
	c := &d.groups
	count, ok := fixwire.Number(value)
	switch {
	case len(value) == 0:
		d.reject(everyReport, fixwire.Empty, g.countTag)
	case !ok:
		d.reject(everyReport, fixwire.Malformed, g.countTag)
	case c.isDeclared(g) && (g.countTag == tag.NoSides || g.countTag == tag.NoLegs):
		d.reject(everyReport, fixwire.Repeated, g.countTag)
	case c.isDeclared(g):
		d.closeGroups(g.bit() | g.nested)
	}
	c.open |= g.bit()
	c.declared |= g.bit()
	c.counts[g.number] = int32(count)
}

// beginEntry counts a new entry of a group, and ends the previous entry with the groups inside it.
func (d *decoder) beginEntry(g *group) {
	switch g.countTag {
	case tag.NoSides:
		d.endSide()
	case tag.NoLegs:
		d.endLeg()
		d.legs.count++
	}
	d.groups.open |= g.bit()
	d.groups.entries[g.number]++
	d.closeGroups(g.nested)
}

// closeGroups closes the open groups in a set, and checks that each had as many entries as it declared.
func (d *decoder) closeGroups(set groupSet) {
	c := &d.groups
	for set&c.open != 0 {
		g := groups[bits.TrailingZeros64(uint64(set&c.open))]
		if !c.isDeclared(g) {
			d.reject(everyReport, fixwire.Misplaced, g.firstTag)
		} else if c.entries[g.number] != c.counts[g.number] {
			d.reject(everyReport, fixwire.Miscounted, g.countTag)
		}
		c.entries[g.number] = 0
		c.open &^= g.bit()
	}
	c.declared &^= set
}
