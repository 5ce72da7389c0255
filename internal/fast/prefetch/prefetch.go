// Package prefetch asks the processor for memory ahead of its use. It changes no result.
//
// A check reads some hundreds of cache lines, few of them still cached. Loading them all at once takes little
// longer than loading one.
package prefetch

import "unsafe"

// maxBytes is about as much as a processor can be loading at once. Beyond it, the hardware's own prefetcher follows a
// slice.
const maxBytes = 4608

// Value prefetches the value that p points to.
func Value[T any](p *T) { lines(unsafe.Pointer(p), min(unsafe.Sizeof(*p), maxBytes)) }

// Slice prefetches a slice's items.
func Slice[T any](items []T) {
	if len(items) > 0 {
		lines(unsafe.Pointer(&items[0]), min(uintptr(len(items))*unsafe.Sizeof(items[0]), maxBytes))
	}
}

// Text prefetches a string's bytes.
func Text[T ~string](text T) { Slice(unsafe.Slice(unsafe.StringData(string(text)), len(text))) }
