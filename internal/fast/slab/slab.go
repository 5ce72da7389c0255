// Package slab cuts many small slices from a few large allocations, so that the check of a trade need not allocate.
package slab

// Blocks double from the first size to the last, so a slab that is little used costs little.
const (
	firstBlock = 4
	lastBlock  = 1024
)

// Slab hands out space that is never taken back: the collector frees a block once nothing cut from it is in use.
// The zero value is ready. It is not safe for concurrent use.
type Slab[T any] struct {
	rest  []T // the unused part of the current block
	block int // the size of the current block
}

// Take returns an empty slice with room for count items.
func (s *Slab[T]) Take(count int) []T {
	if count > len(s.rest) {
		s.block = min(max(2*s.block, firstBlock), lastBlock)
		s.rest = make([]T, max(s.block, count))
	}
	taken := s.rest[:0:count]
	s.rest = s.rest[count:]
	return taken
}

// Clone returns a copy of items with room for two more, or nil if there is nothing to copy.
func (s *Slab[T]) Clone(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	return append(s.Take(len(items)+2), items...)
}

// GrowByOne returns items with room for one more, and copies them to a larger slice if need be. A slice
// grows by a quarter, so the space that it leaves behind stays in proportion to its size.
func (s *Slab[T]) GrowByOne(items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return append(s.Take(len(items)+len(items)/4+2), items...)
}
