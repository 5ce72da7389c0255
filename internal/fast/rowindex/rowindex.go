// Package rowindex is a hash index from keys to row numbers. It stores no keys: the caller has them in its rows.
//
// Unlike a map, it can prefetch a slot, takes eight bytes a slot, and has no pointers for the garbage collector to
// scan.
package rowindex

import (
	"hash/maphash"
	"iter"
	"math/bits"

	"github.com/riskgate/riskgate/internal/fast/prefetch"
)

// Hash is the hash of a key.
type Hash uint64

// seed keeps anyone from choosing keys that collide. No result depends on it.
var seed = maphash.MakeSeed()

// HashOf hashes a key.
func HashOf[K ~string](key K) Hash { return Hash(maphash.Comparable(seed, string(key))) }

// And returns the hash of a key that has one more part.
func (h Hash) And(part uint64) Hash {
	hi, lo := bits.Mul64(uint64(h)^part, 0x9e3779b97f4a7c15)
	return Hash(hi ^ lo)
}

// An index is cut into shards that grow one at a time, so that no call of Add has many slots to copy.
const shardBits = 6

// Index holds up to 2³² - 1 rows. Any number of goroutines may read it, provided that none is adding to it.
type Index[Row ~int32 | ~uint64] struct{ shards [1 << shardBits]shard }

// shard is a hash table with linear probing.
type shard struct {
	slots []slot // a power of two of them, at most half in use
	used  int
}

// slot has the low half of a hash in its upper 32 bits, and the row plus one in its lower 32. An empty slot is 0.
type slot uint64

// home returns the index at which probing for s starts.
func (s slot) home(slots []slot) int { return int(s>>32) & (len(slots) - 1) }

// New returns an index with room for about the given number of rows.
func New[Row ~int32 | ~uint64](rows int) *Index[Row] {
	x := new(Index[Row])
	perShard := 1 << bits.Len(uint(2*rows>>shardBits)|3)
	slots := make([]slot, perShard<<shardBits)
	for i := range x.shards {
		x.shards[i].slots = slots[i*perShard:][:perShard]
	}
	return x
}

// locate returns a hash's shard, and its slot with the row left out.
func (x *Index[Row]) locate(h Hash) (*shard, slot) {
	return &x.shards[h>>(64-shardBits)], slot(h << 32)
}

// Prefetch loads the slot at which a search for a hash will start into the processor's cache.
func (x *Index[Row]) Prefetch(h Hash) {
	s, tag := x.locate(h)
	prefetch.Value(&s.slots[tag.home(s.slots)])
}

// Find yields the rows that were added with a hash. Rarely it also yields a row with another hash, so the caller must
// compare the keys.
func (x *Index[Row]) Find(h Hash) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		s, tag := x.locate(h)
		for at := tag.home(s.slots); s.slots[at] != 0; at = (at + 1) & (len(s.slots) - 1) {
			if s.slots[at]>>32 == tag>>32 && !yield(Row(uint32(s.slots[at])-1)) {
				return
			}
		}
	}
}

// First returns the first row that Find would yield. That is nearly always the right one, which is enough to prefetch.
func (x *Index[Row]) First(h Hash) (Row, bool) {
	for row := range x.Find(h) {
		return row, true
	}
	return 0, false
}

// Add adds a row under a hash.
func (x *Index[Row]) Add(h Hash, row Row) {
	s, tag := x.locate(h)
	s.used++
	if 2*s.used > len(s.slots) {
		old := s.slots
		s.slots = make([]slot, max(2*len(old), 512))
		for _, entry := range old {
			if entry != 0 {
				s.put(entry)
			}
		}
	}
	s.put(tag | slot(row+1))
}

// put stores an entry in the first empty slot from its home on.
func (s *shard) put(entry slot) {
	at := entry.home(s.slots)
	for s.slots[at] != 0 {
		at = (at + 1) & (len(s.slots) - 1)
	}
	s.slots[at] = entry
}
