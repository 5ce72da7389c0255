package persistence

import (
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests cover work that overlaps on a node of a cluster: checkpoints, snapshots, imports and closing.

// A follower may write a snapshot while it makes a checkpoint for a reader. Here the snapshot is written just as the
// checkpoint's copy of the journal is listed.
func TestACheckpointHasNoSnapshotAheadOfItsJournal(t *testing.T) {
	t.Parallel()
	var d *tradingDay
	var once sync.Once
	fs := vfs.NewMem()
	d = newTradingDay(t, errorfs.Wrap(fs, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind == errorfs.OpList && strings.HasSuffix(op.Path, "view"+logdb.PartialSuffix+"/"+journalName) {
			once.Do(d.snapshot)
		}
		return nil
	})))
	defer d.Close()
	d.trade(3)
	d.snapshot()
	d.trade(3)
	must(t, d.checkpoint(logdb.FolderAt(d.dir.FS, "view"+logdb.PartialSuffix), "view"))
	once.Do(func() { t.Error("no snapshot was written meanwhile") })
	_, err := verifyOn(t, fs, "view", nil)
	must(t, err)
}

// A follower that is catching up may write a snapshot from its own core while it is being sent the same snapshot.
func TestAnImportThatBreaksOffSparesTheNodesOwnSnapshot(t *testing.T) {
	t.Parallel()
	r, err := OpenReplica(vfs.Default, t.TempDir(), zerolog.Nop())
	must(t, err)
	defer r.Close()
	dir := r.dir.Sub(snapshotsName)
	must(t, dir.Create())
	must(t, dir.Write(snapshotName(7), func(w io.Writer) error {
		expectError(t, r.importSnapshot(7, strings.NewReader("half"), 8), "EOF")
		_, err := io.WriteString(w, "whole")
		return err
	}))
	if content, err := dir.Read(snapshotName(7)); string(content) != "whole" {
		t.Errorf("the snapshot is %q, %v", content, err)
	}
}

func TestAReplicaClosesWhileItIsBeingQueried(t *testing.T) {
	t.Parallel()
	for range slow.Count(5, 1) {
		r, err := OpenReplica(vfs.Default, t.TempDir(), zerolog.Nop())
		must(t, err)
		var queries sync.WaitGroup
		for range 8 {
			queries.Go(func() {
				for r.Err() == nil {
					_ = r.CheckPrefix(Position{Entry: 1})
				}
			})
		}
		must(t, r.Close())
		queries.Wait()
	}
}
