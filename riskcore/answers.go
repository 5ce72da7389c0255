package riskcore

import (
	"hash/maphash"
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

// answerIndex finds an answer by the id that it was the first to use. It holds only a hash of
// each id; when two ids share one, the second takes the next number that is free.
type answerIndex map[uint64]*answer

// indexSeed keeps a venue from choosing ids that collide. No result depends on it.
var indexSeed = maphash.MakeSeed()

// find returns nil if the id is free, and the place for its answer.
func (x answerIndex) find(key reportKey) (a *answer, place uint64) {
	for place = maphash.Comparable(indexSeed, key); ; place++ {
		if a = x[place]; a == nil {
			return nil, place
		} else if rec := a.record(); rec.Report.key() == key {
			return a, place
		}
	}
}

func (x answerIndex) get(key reportKey) *answer {
	a, _ := x.find(key)
	return a
}

// put files an answer, unless its id is taken.
func (x answerIndex) put(key reportKey, a *answer) {
	if first, place := x.find(key); first == nil {
		x[place] = a
	}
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
