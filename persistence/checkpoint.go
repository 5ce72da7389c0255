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
	pollInterval      = 20 * time.Millisecond
	maxReaders        = 16
)

// errFreed says that the folder's holder was another reader, or a gateway that has since stopped.
var errFreed = errors.New("the data folder is no longer in use")

func requestCheckpoint(ctx context.Context, f logdb.Folder) (view logdb.Folder, release func() error, err error) {
	dir, name := f.Sub(checkpointsName), rand.Text()
	if err := dir.Create(); err != nil {
		return view, nil, err
	}
	claim, err := f.FS.Lock(dir.Path(name + claimSuffix))
	if err != nil {
		return view, nil, err
	}
	release = func() error { return errors.Join(removeCheckpoint(dir, name), claim.Close()) }
	if err = dir.WriteBytes(name+requestSuffix, nil); err == nil {
		err = awaitCheckpoint(ctx, f, name)
	}
	if err != nil {
		_ = release()
		return view, nil, err
	}
	return dir.Sub(name), release, nil
}

func awaitCheckpoint(ctx context.Context, f logdb.Folder, name string) error {
	dir := f.Sub(checkpointsName)
	for timeout := time.After(checkpointTimeout); !dir.Has(name); {
		if cause, err := dir.Read(name + refusalSuffix); err == nil {
			return fmt.Errorf("the gateway on %s could not make a checkpoint: %s", f.Dir, cause)
		}
		if lock, err := f.Lock(lockName); err == nil {
			return cmp.Or(lock.Close(), errFreed)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timeout:
			return fmt.Errorf("data folder %s %w, which has not answered in %v", f.Dir, logdb.ErrInUse,
				checkpointTimeout)
		case <-time.After(pollInterval):
		}
	}
	return nil
}

func removeCheckpoint(f logdb.Folder, name string) (err error) {
	for _, suffix := range []string{requestSuffix, refusalSuffix, logdb.PartialSuffix, "", claimSuffix} {
		err = errors.Join(err, f.FS.RemoveAll(f.Path(name+suffix)))
	}
	return err
}

// ServeReaders makes a checkpoint for each process that is waiting in OpenReader, and removes those
// whose reader is gone. It should be called several times a second.
func (j *Journal) ServeReaders() error {
	dir, readers := j.dir.Sub(checkpointsName), 0
	files, err := dir.List()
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
		if claim, free := j.dir.FS.Lock(dir.Path(name + claimSuffix)); free == nil {
			err = errors.Join(err, removeCheckpoint(dir, name), claim.Close())
		} else if file == name+requestSuffix {
			err = errors.Join(err, j.answerRequest(dir, name, readers))
		}
	}
	return err
}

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
	return errors.Join(cause, j.dir.FS.RemoveAll(dir.Path(name+requestSuffix)))
}

func (j *Journal) checkpoint(partial logdb.Folder, final string) error {
	j.mu.Lock()
	head := j.durable
	j.mu.Unlock()
	// Raft's log comes first, as it may drop what the journal has taken meanwhile. A follower's can have
	// acknowledged entries that its journal lacks.
	if l := j.raftLog.Load(); l != nil {
		if err := l.LinkInto(partial); err != nil {
			return err
		}
	}
	// The snapshots come next, since one that is finished meanwhile would be ahead of the journal.
	if err := j.linkSnapshots(partial.Sub(snapshotsName)); err != nil {
		return err
	}
	if err := j.db.LinkInto(partial, uint64(head)); err != nil {
		return err
	}
	return j.dir.FS.Rename(partial.Dir, final)
}

func (s *store) linkSnapshots(to logdb.Folder) error {
	s.pruning.Lock()
	defer s.pruning.Unlock()
	marks, err := s.snapshotMarks()
	err = cmp.Or(err, to.Create())
	for _, mark := range marks {
		err = errors.Join(err,
			vfs.LinkOrCopy(s.dir.FS, s.dir.Path(snapshotsName, snapshotName(mark)), to.Path(snapshotName(mark))))
	}
	return err
}
