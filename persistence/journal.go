// Package persistence keeps the journal: one ordered, durable log of the market, every decision,
// every FIX message sent and every FIX sequence number. Any prefix of it is a consistent state.
package persistence

import (
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// maxPendingBytes bounds what may wait for a commit. An append that finds more syncs first.
const maxPendingBytes = 4 << 20

// ErrClosed is returned by Sync after Close.
var ErrClosed = errors.New("the journal is closed")

// Journal is the log of one data folder, open for writing. It is safe for concurrent use.
//
// Appends only add records to the open entry, in memory. Sync commits that entry, with
// all that anyone has appended, as one synced write. There is no committing goroutine: the
// first caller of Sync does the work, and those who come meanwhile share the next commit.
//
// After the first failure nothing more is written, and every Sync returns that failure.
type Journal struct {
	*store
	lock  io.Closer
	close func() error

	mu         sync.Mutex
	committed  sync.Cond // signalled when committing turns false
	open       *entry    // takes the appends
	committing bool
	durable    entryNumber // the last entry known to be on disk
	// sinceSnapshot counts the records that a restart would replay, and inSnapshot the answers that it would load.
	sinceSnapshot, inSnapshot int

	// These belong to the committer.
	spare *entry
	chain hash // of the last entry written
	head  vfs.File
}

// add writes a record to the open entry, and returns that entry's number.
func (j *Journal) add(write func(*entry)) entryNumber {
	j.mu.Lock()
	if j.failure.err() == nil {
		write(j.open)
		j.sinceSnapshot++
	}
	number, full := j.open.number, len(j.open.records) > maxPendingBytes
	j.mu.Unlock()
	if full {
		_ = j.Sync() // a failure is kept, and reaches whoever next wants to send something
	}
	return number
}

// Sync returns once everything appended before the call is on disk.
func (j *Journal) Sync() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	needed := j.open.number
	if len(j.open.records) == 0 {
		needed--
	}
	for j.failure.err() == nil && j.durable < needed {
		if j.committing {
			j.committed.Wait()
		} else {
			j.commitOpen()
		}
	}
	return j.failure.err()
}

// commitOpen is called with j.mu held, and releases it for the length of the write.
func (j *Journal) commitOpen() {
	e := j.open
	j.open, j.spare, j.committing = j.spare, e, true
	j.open.reset(e.number + 1)

	j.mu.Unlock()
	err := survive(func() error { return j.write(e) })
	j.mu.Lock()

	if err != nil {
		j.failure.set(err)
	} else {
		j.durable = e.number
	}
	j.committing = false
	j.committed.Broadcast()
}

func (j *Journal) write(e *entry) error {
	j.chain = j.chain.next(e.number, e.records)
	batch := j.db.NewBatch()
	key := e.number.key()
	op := batch.SetDeferred(len(key), len(j.chain)+len(e.records))
	copy(op.Key, key)
	copy(op.Value[copy(op.Value, j.chain[:]):], e.records)
	if err := errors.Join(op.Finish(), e.indexSessions(batch)); err != nil {
		return err
	}
	if err := j.commit(batch); err != nil {
		return err
	}
	return moveHead(j.head, e.number)
}

func (j *Journal) commit(batch *pebble.Batch) error {
	// Unlike Commit, this pair reports a failed sync as an error instead of ending the process.
	if err := j.db.ApplyNoSyncWait(batch, pebble.Sync); err != nil {
		return err
	}
	if err := batch.SyncWait(); err != nil {
		return err
	}
	return batch.Close()
}

// Failed is closed once the journal can take no more, through a failure or Close. Err then gives the cause.
func (j *Journal) Failed() <-chan struct{} { return j.failure.happened }

// Err returns nil until Failed is closed, and then why it is.
func (j *Journal) Err() error { return j.failure.err() }

// Close syncs the journal and releases the data folder. It returns the journal's failure, if it has had one.
func (j *Journal) Close() error { return j.close() }

func (j *Journal) closeOnce() error {
	err := j.failure.await(func() error {
		_ = j.Sync() // its error is the journal's failure
		j.mu.Lock()
		defer j.mu.Unlock()
		for j.committing {
			j.committed.Wait()
		}
		cause := j.failure.err()
		j.failure.stop(ErrClosed)
		// Closing goes ahead after a failure too, but then has nothing to add to its cause.
		return cmp.Or(cause, errors.Join(j.head.Sync(), j.head.Close(), j.db.Close()))
	})
	return errors.Join(err, j.lock.Close())
}
