package persistence

import (
	"bytes"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// Nodes of different releases copy the journal from each other, so these bytes must never change.
func TestAnExportKeepsItsBytes(t *testing.T) {
	open := func() *Replica {
		r, err := OpenReplica(vfs.NewMem(), "data", zerolog.Nop())
		must(t, err)
		t.Cleanup(func() { _ = r.Close() })
		return r
	}
	source, target := open(), open()
	records := appendRecord(nil, markerRecord, "")
	chain := hash{}.next(1, records)
	must(t, source.Apply(packEntry(1, chain, records)))
	must(t, source.snapshotDir.Create())
	must(t, source.snapshotDir.WriteBytes(snapshotName(1), []byte("state")))

	// Each part is its kind in one byte, a marker and a size in eight bytes each, and then its body. The entry's size
	// of 0x2b is 9 bytes of key, 32 of hash and 2 of record.
	const zeros = "\x00\x00\x00\x00\x00\x00\x00" // the first seven bytes of a small number
	entryPart := "e" + zeros + "\x00" + zeros + "\x2b" + "e" + zeros + "\x01" + string(chain[:]) + "\x07\x00"
	snapshotPart := "s" + zeros + "\x01" + zeros + "\x05" + "state"
	endPart := "." + zeros + "\x00" + zeros + "\x00"
	for after, want := range []string{entryPart + snapshotPart + endPart, endPart} {
		var stream bytes.Buffer
		must(t, source.Export(&stream, uint64(after)))
		if stream.String() != want {
			t.Errorf("after entry %d:\ngot  %q\nwant %q", after, stream.String(), want)
		}
		must(t, target.Import(&stream))
	}

	must(t, target.CheckPrefix(source.Position()))
	if content, err := target.snapshotDir.Read(snapshotName(1)); string(content) != "state" {
		t.Errorf("the imported snapshot is %q, %v", content, err)
	}
}
