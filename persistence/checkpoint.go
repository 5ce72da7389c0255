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
const (
	requestSuffix = ".request"
	refusalSuffix = ".refused"

	// A gateway that is starting takes no requests until it has recovered, hence the long wait.
	checkpointTimeout = 2 * time.Minute
	checkpointPoll    = 20 * time.Millisecond
	// maxCheckpoints bounds those in use, or left by readers that were killed. A restart removes them all.
	maxCheckpoints = 16
)

func (f folder) requestCheckpoint(ctx context.Context) (folder, error) {
	dir, name := f.sub(checkpointsName), rand.Text()
	request, err := f.fs.Create(dir.path(name+requestSuffix), vfs.WriteCategoryUnspecified)
	if err != nil {
		return f, fmt.Errorf("data folder %s %w, which takes no requests: %w", f.dir, errInUse, err)
	}
	_ = request.Close()
	defer func() {
		_ = f.fs.Remove(dir.path(name + requestSuffix))
		_ = f.fs.Remove(dir.path(name + refusalSuffix))
	}()

	for timeout := time.After(checkpointTimeout); !dir.has(name); {
		if cause, err := dir.read(name + refusalSuffix); err == nil {
			return f, fmt.Errorf("the gateway on %s could not make a checkpoint: %s", f.dir, cause)
		}
		// The holder may have been another reader, or a gateway that has since stopped.
		if lock, err := f.lock(); err == nil {
			return f, cmp.Or(lock.Close(), errFreed)
		}
		select {
		case <-ctx.Done():
			return f, ctx.Err()
		case <-timeout:
			return f, fmt.Errorf("data folder %s %w, which has not answered in %v", f.dir, errInUse, checkpointTimeout)
		case <-time.After(checkpointPoll):
		}
	}
	return dir.sub(name), nil
}

var errFreed = errors.New("the data folder is no longer in use")

func (f folder) resetCheckpoints() error {
	dir := f.sub(checkpointsName)
	names, err := dir.list()
	for _, name := range names {
		if !strings.HasSuffix(name, requestSuffix) {
			err = errors.Join(err, f.fs.RemoveAll(dir.path(name)))
		}
	}
	return cmp.Or(err, dir.create())
}

// ServeReaders makes a checkpoint for each process that is waiting in OpenReader. It should be
// called several times a second, and must not overlap Snapshot.
func (j *Journal) ServeReaders() error {
	dir := j.sub(checkpointsName)
	names, err := dir.list()
	for _, request := range names {
		name, isRequest := strings.CutSuffix(request, requestSuffix)
		if !isRequest || j.fs.Remove(dir.path(request)) != nil {
			continue
		}
		cause := fmt.Errorf("there are over %d in %s; delete those that nobody is reading", maxCheckpoints, dir.dir)
		if len(names) <= maxCheckpoints {
			cause = j.failure.await(func() error { return j.checkpoint(dir.sub(name+partialSuffix), dir.path(name)) })
		}
		if cause != nil {
			err = errors.Join(err, cause, j.fs.RemoveAll(dir.path(name+partialSuffix)), dir.writeBytes(name+refusalSuffix, []byte(cause.Error())))
		}
	}
	return err
}

func (j *Journal) checkpoint(partial folder, final string) error {
	j.mu.Lock()
	head := j.durable
	j.mu.Unlock()
	// With everything up to head flushed to tables, the checkpoint can do without the write-ahead
	// log. A copy of that, made while it is being written, could look damaged.
	if err := cmp.Or(partial.sub(snapshotsName).create(), j.db.Flush()); err != nil {
		return err
	}
	if err := j.db.Checkpoint(partial.path(journalName)); err != nil {
		return err
	}
	names, err := partial.sub(journalName).list()
	for _, name := range names {
		if strings.HasSuffix(name, logSuffix) {
			err = errors.Join(err, j.fs.Remove(partial.path(journalName, name)))
		}
	}
	marks, listErr := j.snapshots()
	for _, mark := range marks {
		err = errors.Join(err, vfs.LinkOrCopy(j.fs, j.path(snapshotsName, snapshotName(mark)), partial.path(snapshotsName, snapshotName(mark))))
	}
	if err = errors.Join(err, listErr, partial.createHead(head)); err != nil {
		return err
	}
	return j.fs.Rename(partial.dir, final)
}
