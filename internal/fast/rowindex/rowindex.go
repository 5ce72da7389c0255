// Package rowindex finds rows by the hash of their key, and leaves the keys where they are.
//
// Unlike a map it can be asked for a slot ahead of time, takes eight bytes a slot, and has nothing for the collector to
// follow.
package rowindex

import (
	"hash/maphash"
	"iter"
	"math/bits"

	"github.com/riskgate/riskgate/internal/fast/prefetch"
)

// Hash is that of a key.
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

// An index is cut into shards that grow one at a time, so that no Add has much to move.
const shardBits = 6

// Index is of up to 2³² - 1 rows. Any number of goroutines may read one that is no longer added to.
type Index[Row ~int32 | ~uint64] struct{ shards [1 << shardBits]shard }

type shard struct {
	slots []slot // a power of two of them, at most half in use, probed in order
	used  int
}

// slot is the low half of a hash over 1 + the row, or 0.
type slot uint64

func (s slot) home(slots []slot) int { return int(s>>32) & (len(slots) - 1) }

// New returns an index with room for about so many rows.
func New[Row ~int32 | ~uint64](rows int) *Index[Row] {
	x, each := new(Index[Row]), 1<<bits.Len(uint(2*rows>>shardBits)|3)
	slots := make([]slot, each<<shardBits)
	for i := range x.shards {
		x.shards[i].slots = slots[i*each:][:each]
	}
	return x
}

func (x *Index[Row]) place(h Hash) (*shard, slot) { return &x.shards[h>>(64-shardBits)], slot(h << 32) }

// Prefetch says that a hash is about to be looked for.
func (x *Index[Row]) Prefetch(h Hash) {
	s, tag := x.place(h)
	prefetch.Value(&s.slots[tag.home(s.slots)])
}

// Find gives the rows that were added with a hash and, very seldom, another. The caller compares their keys.
func (x *Index[Row]) Find(h Hash) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		s, tag := x.place(h)
		for at := tag.home(s.slots); s.slots[at] != 0; at = (at + 1) & (len(s.slots) - 1) {
			if s.slots[at]>>32 == tag>>32 && !yield(Row(uint32(s.slots[at])-1)) {
				return
			}
		}
	}
}

// Guess returns the first row that Find would give.
func (x *Index[Row]) Guess(h Hash) (Row, bool) {
	for row := range x.Find(h) {
		return row, true
	}
	return 0, false
}

// Add files a row.
func (x *Index[Row]) Add(h Hash, row Row) {
	s, tag := x.place(h)
	if s.used++; 2*s.used > len(s.slots) {
		old := s.slots
		s.slots = make([]slot, max(2*len(old), 512))
		for _, filed := range old {
			if filed != 0 {
				s.put(filed)
			}
		}
	}
	s.put(tag | slot(row+1))
}

func (s *shard) put(filed slot) {
	at := filed.home(s.slots)
	for s.slots[at] != 0 {
		at = (at + 1) & (len(s.slots) - 1)
	}
	s.slots[at] = filed
}
