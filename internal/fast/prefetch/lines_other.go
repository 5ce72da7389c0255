//go:build !amd64 || portable

package prefetch

import "unsafe"

func lines(unsafe.Pointer, uintptr) {}
