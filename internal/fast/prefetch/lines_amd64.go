//go:build !portable

package prefetch

import "unsafe"

// lines prefetches every cache line that a range of memory touches.
//
//go:noescape
func lines(start unsafe.Pointer, bytes uintptr)
