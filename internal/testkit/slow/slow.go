// Package slow keeps "go test -short" quick.
package slow

import "testing"

// Skip skips a test that takes seconds, if the tests run with -short.
func Skip(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow; run without -short")
	}
}

// Count returns how many seeds or rounds a test should run: short with -short, and otherwise full.
func Count(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}
