// Package prefetch asks the processor for memory ahead of its use. It changes no result.
//
// A check reads some hundreds of cache lines, few of them still cached. Asked for together, they take little longer
// than one.
package prefetch

import "unsafe"

// maxBytes is about what a processor can have on order. Further into a slice its own guess takes over.
const maxBytes = 4608

// Value asks for what a pointer points at.
func Value[T any](p *T) { lines(unsafe.Pointer(p), min(unsafe.Sizeof(*p), maxBytes)) }

// Slice asks for a slice's items.
func Slice[T any](items []T) {
	if len(items) > 0 {
		lines(unsafe.Pointer(&items[0]), min(uintptr(len(items))*unsafe.Sizeof(items[0]), maxBytes))
	}
}

// Text asks for a string's bytes.
func Text[T ~string](text T) { Slice(unsafe.Slice(unsafe.StringData(string(text)), len(text))) }
