package bench

import (
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/testkit"
)

// Pebble either creates a write-ahead log or reuses an old one, and hangingFS must be able to block the syncs of both.
func TestSyncsHangOnNewAndRecycledLogs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fs := hangingFS{vfs.NewMem(), new(atomic.Bool)}
		created, err := fs.Create("1.log", vfs.WriteCategoryUnspecified)
		testkit.Must(t, err)
		recycled, err := fs.ReuseForWrite("1.log", "2.log", vfs.WriteCategoryUnspecified)
		testkit.Must(t, err)

		for name, file := range map[string]vfs.File{"new": created, "recycled": recycled} {
			fs.hangs.Store(true)
			synced := make(chan error, 1)
			go func() { synced <- file.SyncData() }()
			synctest.Wait()
			if len(synced) > 0 {
				t.Errorf("the sync of a %s log did not hang", name)
			}
			fs.hangs.Store(false)
			testkit.Must(t, <-synced)
		}
	})
}
