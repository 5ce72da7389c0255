// Package persistence keeps the journal: one ordered, durable log of the market, every decision,
// every FIX message sent and every FIX sequence number. Any prefix of it is a consistent state.
package persistence

import (
	"errors"
	"fmt"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// maxPendingBytes bounds what may wait for a commit. An append that finds more syncs first.
const maxPendingBytes = 4 << 20

// ErrClosed is returned by Sync after Close.
var ErrClosed = errors.New("the journal is closed")

// Journal is the log of one data folder. It is safe for concurrent use.
//
// Appends only add records to the open entry, in memory. Sync commits that entry, with
// all that anyone has appended, as one synced write. There is no committing goroutine: the
// first caller of Sync does the work, and those who come meanwhile share the next commit.
//
// After the first failure nothing more is written, and every Sync returns that failure.
type Journal struct {
	db     *pebble.DB
	failed chan struct{}

	mu         sync.Mutex
	committed  sync.Cond // signalled when committing turns false
	open       *entry    // takes the appends
	spare      *entry    // belongs to the committer while committing
	committing bool
	durable    entryNumber // the last entry known to be on disk
	err        error
}

// add writes to the open entry.
func (j *Journal) add(write func(*entry)) {
	j.mu.Lock()
	if j.err == nil {
		write(j.open)
	}
	full := len(j.open.records) > maxPendingBytes
	j.mu.Unlock()
	if full {
		_ = j.Sync() // a failure is kept, and reaches whoever next wants to send something
	}
}

// Sync returns once everything appended before the call is on disk.
func (j *Journal) Sync() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	needed := j.open.number
	if len(j.open.records) == 0 {
		needed--
	}
	for j.err == nil && j.durable < needed {
		if j.committing {
			j.committed.Wait()
		} else {
			j.commitOpen()
		}
	}
	return j.err
}

// commitOpen is called with j.mu held, and releases it for the length of the write.
func (j *Journal) commitOpen() {
	e := j.open
	j.open, j.spare, j.committing = j.spare, e, true
	j.open.reset(e.number + 1)

	j.mu.Unlock()
	err := j.write(e)
	j.mu.Lock()

	if err != nil {
		j.failLocked(fmt.Errorf("writing the journal: %w", err))
	} else {
		j.durable = e.number
	}
	j.committing = false
	j.committed.Broadcast()
}

func (j *Journal) write(e *entry) error {
	batch := j.db.NewBatch()
	if err := errors.Join(batch.Set(e.number.key(), e.records, nil), e.indexSessions(batch)); err != nil {
		return err
	}
	// Unlike Commit, this pair reports a failed sync as an error instead of ending the process.
	if err := j.db.ApplyNoSyncWait(batch, pebble.Sync); err != nil {
		return err
	}
	if err := batch.SyncWait(); err != nil {
		return err
	}
	return batch.Close()
}

func (j *Journal) failLocked(err error) {
	if j.err == nil {
		j.err = err
		close(j.failed)
	}
}

// Failed is closed once the journal can take no more, through a failure or Close. Sync then gives the cause.
func (j *Journal) Failed() <-chan struct{} { return j.failed }

// Close syncs the journal and releases the data folder.
func (j *Journal) Close() error {
	syncErr := j.Sync()
	j.mu.Lock()
	for j.committing {
		j.committed.Wait()
	}
	closedBefore := errors.Is(j.err, ErrClosed)
	j.failLocked(ErrClosed)
	j.mu.Unlock()
	if closedBefore {
		return nil
	}
	return errors.Join(syncErr, j.db.Close())
}
