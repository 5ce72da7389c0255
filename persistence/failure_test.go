package persistence

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show what the journal does when its disk fails or its folder is in use. fixture_test.go explains the
// trading day that they journal.

func TestFailingDiskStopsTheJournalAndSaysWhy(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	// on selects the operations of some kinds on the files whose path contains name.
	on := func(name string, kinds ...errorfs.OpKind) func(errorfs.Op) bool {
		return func(op errorfs.Op) bool { return strings.Contains(op.Path, name) && slices.Contains(kinds, op.Kind) }
	}
	for name, c := range map[string]struct {
		fails func(errorfs.Op) bool
		cause error
	}{
		"a sync":           {on(".log", errorfs.OpFileSyncData, errorfs.OpFileSync), syscall.EIO},
		"a write":          {on(".log", errorfs.OpFileWrite), syscall.ENOSPC},
		"a new log":        {on(".log", errorfs.OpCreate, errorfs.OpReuseForWrite), syscall.ENOSPC},
		"a flush":          {on(".sst", errorfs.OpCreate), syscall.ENOSPC},
		"the manifest":     {on("MANIFEST", errorfs.OpFileWrite), syscall.ENOSPC},
		"the head's write": {on(logdb.HeadName, errorfs.OpFileWriteAt), syscall.EIO},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var failing atomic.Bool
			memory := vfs.NewCrashableMem()
			injectFault := func(op errorfs.Op) error {
				if failing.Load() && c.fails(op) {
					return c.cause
				}
				return nil
			}
			d := newTradingDay(t, errorfs.Wrap(memory, errorfs.InjectorFunc(injectFault)))
			d.trade(5)
			failing.Store(true)

			// Write enough to fill a memtable, since some of the faults are met only when it is flushed.
			synced := d.sent
			for {
				d.Sessions().AppendSent("BVC", synced+1, make([]byte, 32<<10))
				if d.Sync() != nil {
					break
				}
				synced++
				if synced > 5000 {
					t.Fatal("the journal never failed")
				}
			}
			<-d.Failed()
			crashed := memory.CrashClone(vfs.CrashCloneCfg{})

			// A disk that works again changes nothing: what a failed sync left on it is unknown.
			failing.Store(false)
			d.decide()
			expectError(t, d.Sync(), "the journal has failed", c.cause.Error())
			if err := d.Close(); !errors.Is(err, d.Err()) {
				t.Errorf("Close says %v", err)
			}
			next, _, err := mustOpen(t, crashed).Sessions().Sequences("BVC")
			if err != nil || next <= synced {
				t.Errorf("%d messages were synced, and the next is %d, %v", synced, next, err)
			}
		})
	}
}

func TestFailedSnapshotLeavesTheJournalWorking(t *testing.T) {
	memory := vfs.NewMem()
	d := newTradingDay(t, errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind == errorfs.OpFileWrite && strings.Contains(op.Path, snapshotSuffix) {
			return syscall.ENOSPC
		}
		return nil
	})))
	d.trade(5)
	expectError(t, d.Snapshots().Write(d.core.View(), riskcore.NoLock), "no space left")
	if d.sinceSnapshot < 5*3 { // Each trade is three records.
		t.Error("the records since the last good snapshot are no longer counted")
	}
	d.trade(5)
	must(t, d.Close())
	summary, err := verifyOn(t, memory, "data", nil)
	if err != nil || summary.Decisions != 10 || summary.Snapshots != 0 {
		t.Errorf("got %v, %v", summary, err)
	}
}

func TestSecondWriterIsRefused(t *testing.T) {
	fs := vfs.NewMem()
	mustOpen(t, fs)
	_, err := recoverFrom(fs, "data")
	expectError(t, err, "data folder data is in use by another process")
}
