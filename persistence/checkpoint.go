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
)

// Only one process can have a journal open, so another that wants to read it asks the gateway for a
// checkpoint: a data folder of hard links, which costs next to nothing. It asks by leaving a file in
// the checkpoints folder. That needs no port and no credential: who may write there may read the journal anyway.
//
// A reader holds a lock file for as long as it needs its checkpoint, so that one which is killed leaves nothing for
// long.
const (
	requestSuffix = ".request"
	refusalSuffix = ".refused"
	claimSuffix   = "." + lockName

	// A gateway that is starting takes no requests until it has recovered, hence the long wait.
	checkpointTimeout = 2 * time.Minute
	checkpointPoll    = 20 * time.Millisecond
	maxReaders        = 16
)

// errFreed says that the folder's holder was another reader, or a gateway that has since stopped.
var errFreed = errors.New("the data folder is no longer in use")

func (f folder) requestCheckpoint(ctx context.Context) (view folder, release func() error, err error) {
	dir, name := f.sub(checkpointsName), rand.Text()
	if err := dir.create(); err != nil {
		return view, nil, err
	}
	claim, err := f.fs.Lock(dir.path(name + claimSuffix))
	if err != nil {
		return view, nil, err
	}
	release = func() error { return errors.Join(dir.removeCheckpoint(name), claim.Close()) }
	if err = dir.writeBytes(name+requestSuffix, nil); err == nil {
		err = f.awaitCheckpoint(ctx, name)
	}
	if err != nil {
		_ = release()
		return view, nil, err
	}
	return dir.sub(name), release, nil
}

func (f folder) awaitCheckpoint(ctx context.Context, name string) error {
	dir := f.sub(checkpointsName)
	for timeout := time.After(checkpointTimeout); !dir.has(name); {
		if cause, err := dir.read(name + refusalSuffix); err == nil {
			return fmt.Errorf("the gateway on %s could not make a checkpoint: %s", f.dir, cause)
		}
		if lock, err := f.lock(); err == nil {
			return cmp.Or(lock.Close(), errFreed)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timeout:
			return fmt.Errorf("data folder %s %w, which has not answered in %v", f.dir, errInUse, checkpointTimeout)
		case <-time.After(checkpointPoll):
		}
	}
	return nil
}

func (f folder) removeCheckpoint(name string) (err error) {
	for _, suffix := range []string{requestSuffix, refusalSuffix, partialSuffix, "", claimSuffix} {
		err = errors.Join(err, f.fs.RemoveAll(f.path(name+suffix)))
	}
	return err
}

// ServeReaders makes a checkpoint for each process that is waiting in OpenReader, and removes those
// whose reader is gone. It should be called several times a second.
func (j *Journal) ServeReaders() error {
	dir, readers := j.sub(checkpointsName), 0
	files, err := dir.list()
	for _, file := range files {
		if strings.HasSuffix(file, claimSuffix) {
			readers++
		}
	}
	for _, file := range files {
		name, _, _ := strings.Cut(file, ".")
		if name == "" || file == name+claimSuffix { // not ours, or its reader may be about to lock it
			continue
		}
		if claim, free := j.fs.Lock(dir.path(name + claimSuffix)); free == nil {
			err = errors.Join(err, dir.removeCheckpoint(name), claim.Close())
		} else if file == name+requestSuffix {
			err = errors.Join(err, j.answerRequest(dir, name, readers))
		}
	}
	return err
}

func (j *Journal) answerRequest(dir folder, name string, readers int) error {
	cause := fmt.Errorf("over %d commands are reading its journal", maxReaders)
	if readers <= maxReaders {
		cause = j.failure.await(func() error { return j.checkpoint(dir.sub(name+partialSuffix), dir.path(name)) })
	}
	if cause != nil {
		cause = errors.Join(cause, dir.writeBytes(name+refusalSuffix, []byte(cause.Error())))
	}
	return errors.Join(cause, j.fs.RemoveAll(dir.path(name+requestSuffix)))
}

func (j *Journal) checkpoint(partial folder, final string) error {
	j.mu.Lock()
	head := j.durable
	j.mu.Unlock()
	// Raft's log comes first, as it may drop what the journal has taken meanwhile. A follower's can have
	// acknowledged entries that its journal lacks.
	if l := j.raftLog.Load(); l != nil {
		if err := l.checkpoint(partial.sub(RaftDir), l.Writes()); err != nil {
			return err
		}
	}
	// The snapshots come next, since one that is finished meanwhile would be ahead of the journal.
	if err := j.linkSnapshots(partial.sub(snapshotsName)); err != nil {
		return err
	}
	if err := j.database.checkpoint(partial, uint64(head)); err != nil {
		return err
	}
	return j.fs.Rename(partial.dir, final)
}

func (s *store) linkSnapshots(to folder) error {
	s.pruning.Lock()
	defer s.pruning.Unlock()
	marks, err := s.snapshots()
	err = cmp.Or(err, to.create())
	for _, mark := range marks {
		err = errors.Join(err,
			vfs.LinkOrCopy(s.fs, s.path(snapshotsName, snapshotName(mark)), to.path(snapshotName(mark))))
	}
	return err
}
