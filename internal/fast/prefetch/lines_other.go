//go:build !amd64 || portable

package prefetch

import "unsafe"

// lines does nothing in this build. Only amd64 has an implementation.
func lines(unsafe.Pointer, uintptr) {}
