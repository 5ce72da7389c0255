// Package version tells which build this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// release is set by packaging/release.
var release string

// String returns the release's name. For any other build it returns the module's version, which may be "(devel)".
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(release, info.Main.Version)
	}
	return release
}
