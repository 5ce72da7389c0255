// Package tuning holds a gateway's settings for Pebble and for Go's garbage collector. The benchmark's durable echo
// server uses the same settings, so that the comparison is fair.
package tuning

import (
	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// PebbleFormat is the first format in which Pebble can tell damage in its write-ahead log from a torn last write.
// With older formats, replay stops silently at any damage.
const PebbleFormat = pebble.FormatWALSyncChunks

// Pebble returns the options with which a journal's database is opened.
func Pebble(fs vfs.FS) *pebble.Options {
	return &pebble.Options{
		FS:                 fs,
		FormatMajorVersion: PebbleFormat,
		// A write-ahead log is as large as a memtable. A small one is soon recycled, which makes a sync
		// a third cheaper, and is quick to replay at a start. The default threshold of two stalls writes under load.
		MemTableSize:                4 << 20,
		MemTableStopWritesThreshold: 16,
		// Many files in level 0 slow reads down. Reads are rare, so that is better than stalling a trade.
		L0StopWritesThreshold: 256,
	}
}
