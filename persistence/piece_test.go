package persistence

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestLargeValuesComeBackWhole(t *testing.T) {
	fs := vfs.NewMem()
	d := openDay(t, fs)
	random := rand.NewChaCha8([32]byte{})
	// Each replaces the one before, whose further pieces must not show through.
	for _, size := range []int{
		3*pieceBytes + 5, 2 * pieceBytes, pieceBytes + 1, pieceBytes, pieceBytes - 1, 2*pieceBytes - 1,
	} {
		value := make([]byte, size)
		_, _ = random.Read(value)
		d.AppendNotes(Note{"report", value})
		var got []byte
		must(t, d.Notes("report", "reports", func(n Note) bool {
			got = bytes.Clone(n.Value)
			return true
		}))
		if !bytes.Equal(got, value) {
			t.Fatalf("a note of %d bytes came back as %d others", size, len(got))
		}
	}
	large := d.durable
	d.trade(5)
	must(t, d.scan(1, func(record) error { return nil }))

	must(t, d.db.Delete(pieceKey(large.key(), 1), pebble.Sync))
	must(t, d.Close())
	_, err := recoverFrom(fs, "data")
	expectError(t, err, "is damaged", "a piece of it is missing")
}
