// Package tuning sets up Pebble and the collector for a gateway, and in the same way for the benchmark's floor.
package tuning

import (
	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// PebbleFormat is the first in which damage in the write-ahead log does not all look like a torn tail, where replay
// stops silently.
const PebbleFormat = pebble.FormatWALSyncChunks

// Pebble returns the options of a journal.
func Pebble(fs vfs.FS) *pebble.Options {
	return &pebble.Options{
		FS:                 fs,
		FormatMajorVersion: PebbleFormat,
		// A write-ahead log is as large as a memtable. A small one is soon recycled, which makes a sync
		// a third cheaper, and is quick to replay at a start. The default of two stalls writes under load.
		MemTableSize:                4 << 20,
		MemTableStopWritesThreshold: 16,
		// Reading is rare and stalling a trade is not worth sparing it.
		L0StopWritesThreshold: 256,
	}
}
