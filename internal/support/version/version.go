// Package version tells which build this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// release is set by packaging/release.
var release string

// String returns the release's name or else the module's version, which is "(devel)" if the go command knew of none.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(release, info.Main.Version)
	}
	return release
}
