package persistence

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
)

// Only one process can have a journal open, so another that wants to read it asks the gateway for a
// checkpoint: a data folder of hard links, which costs next to nothing. It asks by leaving a file in
// the checkpoints folder. That needs no port and no credential, since whoever may write there may also
// read the journal.
//
// A reader holds a lock file for as long as it needs its checkpoint. If the reader is killed, the gateway finds the
// lock free and removes the checkpoint.
const (
	requestSuffix    = ".request"
	refusalSuffix    = ".refused"
	readerLockSuffix = "." + lockName

	// A gateway that is starting answers no requests until it has recovered, hence the long wait.
	checkpointTimeout = 2 * time.Minute
	pollInterval      = 20 * time.Millisecond
	maxReaders        = 16
)

// errFreed says that the folder's lock has been released, by another reader or by a gateway that has stopped.
var errFreed = errors.New("the data folder is no longer in use")

// requestCheckpoint asks the gateway that runs on a data folder for a checkpoint. release removes the checkpoint.
func requestCheckpoint(ctx context.Context, data logdb.Folder) (view logdb.Folder, release func() error, err error) {
	dir := data.Sub(checkpointsName)
	name := rand.Text()
	if err := dir.Create(); err != nil {
		return view, nil, err
	}
	readerLock, err := dir.FS.Lock(dir.Path(name + readerLockSuffix))
	if err != nil {
		return view, nil, err
	}
	release = func() error { return errors.Join(removeCheckpoint(dir, name), readerLock.Close()) }
	if err = dir.WriteBytes(name+requestSuffix, nil); err == nil {
		err = awaitCheckpoint(ctx, data, name)
	}
	if err != nil {
		_ = release()
	}
	return dir.Sub(name), release, err
}

func awaitCheckpoint(ctx context.Context, data logdb.Folder, name string) error {
	dir := data.Sub(checkpointsName)
	timeout := time.After(checkpointTimeout)
	for !dir.Has(name) {
		if cause, err := dir.Read(name + refusalSuffix); err == nil {
			return fmt.Errorf("the gateway on %s could not make a checkpoint: %s", data, cause)
		}
		if lock, err := data.Lock(lockName); err == nil {
			return cmp.Or(lock.Close(), errFreed)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timeout:
			return fmt.Errorf("data folder %s %w, which has not answered in %v", data, logdb.ErrInUse,
				checkpointTimeout)
		case <-time.After(pollInterval):
		}
	}
	return nil
}

func removeCheckpoint(dir logdb.Folder, name string) (err error) {
	for _, suffix := range []string{requestSuffix, refusalSuffix, logdb.PartialSuffix, "", readerLockSuffix} {
		err = errors.Join(err, dir.FS.RemoveAll(dir.Path(name+suffix)))
	}
	return err
}

// ServeReaders makes a checkpoint for each process that is waiting in OpenReader, and removes the checkpoints
// whose reader is gone. It should be called several times a second.
func (j *Journal) ServeReaders() error {
	dir := j.dir.Sub(checkpointsName)
	files, err := dir.List()
	readers := 0
	for _, file := range files {
		if strings.HasSuffix(file, readerLockSuffix) {
			readers++
		}
	}
	for _, file := range files {
		name, _, _ := strings.Cut(file, ".")
		if name == "" || file == name+readerLockSuffix {
			continue // It is a hidden file, or a lock file that its reader may be about to lock.
		}
		readerLock, lockErr := dir.FS.Lock(dir.Path(name + readerLockSuffix))
		if lockErr == nil { // The reader is gone.
			err = errors.Join(err, removeCheckpoint(dir, name), readerLock.Close())
		} else if file == name+requestSuffix {
			err = errors.Join(err, j.answerRequest(dir, name, readers))
		}
	}
	return err
}

// answerRequest makes the checkpoint that a reader has asked for, or leaves a file that says why it cannot.
func (j *Journal) answerRequest(dir logdb.Folder, name string, readers int) error {
	cause := fmt.Errorf("over %d commands are reading its journal", maxReaders)
	if readers <= maxReaders {
		cause = j.db.Failure.Await(func() error {
			return j.checkpoint(dir.Sub(name+logdb.PartialSuffix), dir.Path(name))
		})
	}
	if cause != nil {
		cause = errors.Join(cause, dir.WriteBytes(name+refusalSuffix, []byte(cause.Error())))
	}
	return errors.Join(cause, dir.FS.RemoveAll(dir.Path(name+requestSuffix)))
}

// checkpoint links the data folder's files into partial, and then renames that to final.
func (j *Journal) checkpoint(partial logdb.Folder, final string) error {
	j.mu.Lock()
	head := j.durable
	j.mu.Unlock()
	// On a follower, Raft's log can have acknowledged entries that the journal lacks. It is linked first, because Raft
	// may drop them as soon as the journal has them.
	if raftLog := j.raftLog.Load(); raftLog != nil {
		if err := raftLog.LinkInto(partial); err != nil {
			return err
		}
	}
	// The snapshots come next, since a snapshot that was finished after the journal's link would be ahead of it.
	if err := j.linkSnapshots(partial.Sub(snapshotsName)); err != nil {
		return err
	}
	if err := j.db.LinkInto(partial, uint64(head)); err != nil {
		return err
	}
	return j.dir.FS.Rename(partial.Dir, final)
}

func (s *store) linkSnapshots(to logdb.Folder) error {
	s.snapshotFilesMu.Lock()
	defer s.snapshotFilesMu.Unlock()
	markers, err := s.snapshotMarkers()
	err = cmp.Or(err, to.Create())
	for _, marker := range markers {
		name := snapshotName(marker)
		err = errors.Join(err, vfs.LinkOrCopy(to.FS, s.snapshotDir.Path(name), to.Path(name)))
	}
	return err
}
