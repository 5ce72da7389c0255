// Package tuning sets up Pebble and the collector for a gateway, and in the same way for the benchmark's floor.
package tuning

import (
	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// PebbleFormat is the first in which damage in the write-ahead log does not all look like a torn tail, where replay stops silently.
const PebbleFormat = pebble.FormatWALSyncChunks

// Pebble returns the options of a journal.
func Pebble(fs vfs.FS) *pebble.Options {
	return &pebble.Options{
		FS:                 fs,
		FormatMajorVersion: PebbleFormat,
		// The default two memtables of 4 MB stall writes under load.
		MemTableSize:                32 << 20,
		MemTableStopWritesThreshold: 4,
	}
}
