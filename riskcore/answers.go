package riskcore

import (
	"slices"
	"strings"
)

// answer is a report that has been decided. A day may have millions, so each is kept packed.
type answer struct {
	packed Packed
	undid  *answer // the trade that an accepted annulment or correction undid
	// standing is true for an accepted trade until it is annulled or corrected.
	standing bool
	// moved is the latest accepted move of a trade; of a move, it is the one before. Only these two
	// fields change, and only while the trade stands.
	moved *answer
}

func (a *answer) record() (rec Record) {
	_ = a.packed.Unpack(&rec) // it was checked on its way in
	return rec
}

// answerTo returns the answer of the first report to use an id, or nil.
func (c *Core) answerTo(key reportKey) *answer {
	has := func(a *answer) bool {
		rec := a.record()
		return rec.Report.key() == key
	}
	if c.index == nil {
		if at := slices.IndexFunc(c.excerpted, has); at >= 0 {
			return c.excerpted[at]
		}
		return nil
	}
	for n := range c.index.Find(key.hash()) {
		if a := c.tape.answer(n); has(a) {
			return a
		}
	}
	return nil
}

// packer keeps packed records end to end in blocks, which double in size up to maxBlockBytes.
type packer struct {
	block   *strings.Builder
	scratch []byte
}

const maxBlockBytes = 256 << 10

func (p *packer) pack(rec *Record) Packed {
	p.scratch = rec.AppendPacked(p.scratch[:0])
	if p.block == nil {
		p.block = new(strings.Builder)
	}
	if size := p.block.Cap(); size-p.block.Len() < len(p.scratch) {
		p.block.Reset()
		p.block.Grow(max(len(p.scratch), min(2*size, maxBlockBytes)))
	}
	start := p.block.Len()
	p.block.Write(p.scratch)
	return Packed(p.block.String()[start:])
}
