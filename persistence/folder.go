package persistence

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/riskgate/riskgate/internal/logdb"
)

// These are the names in a data folder, besides logdb.HeadName and, in a cluster's node, raftlog.Dir.
const (
	journalName     = "journal"     // the Pebble database
	snapshotsName   = "snapshots"   // the latest two snapshots
	checkpointsName = "checkpoints" // temporary views of a running gateway's journal, for other processes to read
	lockName        = "LOCK"        // held by the process that has the journal open
	// briefLockName is held, in addition to lockName, by a reader that will soon be done. A gateway that starts
	// meanwhile waits for such a reader. Any other reader makes the start fail.
	briefLockName = "brief." + lockName
)

const briefLockTimeout = 30 * time.Second

// ErrDamaged is wrapped by every error that says that a data folder is not as it was written.
var ErrDamaged = logdb.ErrDamaged

const restoreABackup = "Keep the folder as it is, and restore the latest backup into a new one"

// awaitBriefLock takes the lock briefLockName as soon as it is free.
func awaitBriefLock(ctx context.Context, dir logdb.Folder) (io.Closer, error) {
	for {
		lock, err := dir.Lock(briefLockName)
		if !errors.Is(err, logdb.ErrInUse) {
			return lock, err
		}
		select {
		case <-ctx.Done():
			return nil, fmt.Errorf("%w: %w", err, ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}

// lockForWriting takes the folder's lock, after waiting for a brief reader that has it.
func lockForWriting(dir logdb.Folder) (io.Closer, error) {
	lock, err := dir.Lock(lockName)
	if !errors.Is(err, logdb.ErrInUse) || !dir.Has(briefLockName) {
		return lock, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), briefLockTimeout)
	defer cancel()
	brief, err := awaitBriefLock(ctx, dir)
	if err != nil {
		return nil, err
	}
	defer brief.Close()
	return dir.Lock(lockName)
}
