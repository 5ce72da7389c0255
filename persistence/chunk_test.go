package persistence

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// A large journal entry is stored in several chunks. It must be read back whole, and a missing chunk is damage.
func TestLargeValuesComeBackWhole(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	random := rand.NewChaCha8([32]byte{})
	// Each value replaces the one before, whose further chunks must not show through.
	for _, size := range []int{
		3*chunkBytes + 5, 2 * chunkBytes, chunkBytes + 1, chunkBytes, chunkBytes - 1, 2*chunkBytes - 1,
	} {
		value := make([]byte, size)
		_, _ = random.Read(value)
		d.Metadata().Append(MetadataRecord{Key: "report", Value: value})
		var got []byte
		must(t, d.Metadata().Each("report", "reports", func(r MetadataRecord) bool {
			got = bytes.Clone(r.Value)
			return true
		}))
		if !bytes.Equal(got, value) {
			t.Fatalf("a value of %d bytes came back as %d others", size, len(got))
		}
	}
	large := d.durable
	d.trade(5)
	must(t, d.scan(1, func(record) error { return nil }))

	must(t, d.db.Delete(chunkKey(large.key(), 1), pebble.Sync))
	must(t, d.Close())
	_, err := recoverFrom(fs, "data")
	expectError(t, err, "is damaged", "a chunk of it is missing")
}
