// Package testkit has small helpers that the tests of several packages share. Larger ones are in its subfolders.
package testkit

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Must fails the test at once if err is not nil.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// StandardDictionary returns the path of a FIX data dictionary that comes with quickfixgo, such as "FIX44.xml".
func StandardDictionary(t testing.TB, file string) string {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix")
	module, err := list.Output()
	if err != nil {
		t.Fatalf("finding quickfixgo: %v", err)
	}
	return filepath.Join(strings.TrimSpace(string(module)), "spec", file)
}
