// Package persistence keeps the journal: one ordered, durable log of the market, every change to it, every
// decision, every FIX message sent and every FIX sequence number. Any prefix of it is a consistent state.
package persistence

import (
	"cmp"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"
)

// maxPendingBytes bounds what may wait for a commit, but for the one append that each caller can have under way.
const maxPendingBytes = 4 << 20

var errClosed = errors.New("the journal is closed")

// Journal is the log of one data folder, open for writing. It is safe for concurrent use.
//
// Appends only add records to the open entry, in memory. Sync has that entry committed, with
// all that anyone has appended, as one synced write. Those who come meanwhile share the next commit.
//
// After the first failure nothing more is written, and every Sync returns that failure.
type Journal struct {
	*store
	lock  io.Closer
	close func() error
	log   zerolog.Logger
	// stopped follows the store's failure, and is also set by Close. The store can still fail while it closes.
	stopped *failure
	// reading keeps the database open under those who read notes and past days.
	reading sync.RWMutex
	// snapshotting lets one snapshot be written at a time, and background has any that a follower is writing.
	snapshotting sync.Mutex
	background   sync.WaitGroup

	// These are for a view of a Replica.
	replica   *Replica
	following atomic.Bool
	replayed  entryNumber // the last entry that its core has been given
	commit    func(entry []byte) error

	mu       sync.Mutex
	asked    sync.Cond   // for the committer: wanted has moved, or the journal has stopped
	answered sync.Cond   // for Sync: durable has moved, or the journal has stopped
	open     *entry      // takes the appends
	wanted   entryNumber // the last entry that someone is waiting for
	durable  entryNumber // the last entry known to be on disk
	full     atomic.Bool // open is over maxPendingBytes; it is read without mu
	// sinceSnapshot counts the records that a restart would replay, and inSnapshot is the weight of what it would load.
	sinceSnapshot, inSnapshot int

	// These belong to the committer, a goroutine of its own because a failed write never returns.
	committer sync.WaitGroup
	chain     hash // of the last entry written
}

func newJournal(log zerolog.Logger) *Journal {
	j := &Journal{log: log, open: new(entry), stopped: newFailure()}
	j.close = sync.OnceValue(j.closeOnce)
	return j
}

// add writes a record to the open entry, and returns that entry's number. It never waits for the disk, so it may be
// called with the core held. The caller keeps to maxPendingBytes: it calls AwaitRoom or Sync while it does not hold the
// core.
func (j *Journal) add(write func(*entry)) entryNumber {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.stopped.err() == nil && !j.Following() {
		write(j.open)
		j.sinceSnapshot++
	}
	j.full.Store(len(j.open.records) > maxPendingBytes)
	return j.open.number
}

// addAndAwaitRoom is add for a caller that does not hold the core.
func (j *Journal) addAndAwaitRoom(write func(*entry)) {
	j.add(write)
	j.AwaitRoom()
}

// AwaitRoom syncs the journal if more than maxPendingBytes wait for a commit. It must not be called with the core held.
func (j *Journal) AwaitRoom() {
	if j.full.Load() {
		_ = j.Sync() // a failure is kept, and reaches whoever next wants to send something
	}
}

// Sync returns once everything appended before the call is on disk.
func (j *Journal) Sync() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.Following() {
		return j.stopped.err()
	}
	needed := j.open.number
	if len(j.open.records) == 0 {
		needed--
	}
	if needed > j.wanted {
		j.wanted = needed
		j.asked.Signal()
	}
	for j.stopped.err() == nil && j.durable < needed {
		j.answered.Wait()
	}
	return j.stopped.err()
}

func (j *Journal) startCommitter() {
	j.asked.L, j.answered.L, j.wanted = &j.mu, &j.mu, j.durable
	j.committer.Go(j.commitLoop)
	go func() {
		select {
		case <-j.failure.happened:
			j.stopped.stop(j.failure.cause)
		case <-j.stopped.happened:
		}
		j.mu.Lock()
		defer j.mu.Unlock()
		j.asked.Signal()
		j.answered.Broadcast()
	}()
}

func (j *Journal) commitLoop() {
	j.mu.Lock()
	defer j.mu.Unlock()
	for e := new(entry); j.stopped.err() == nil; {
		if j.wanted == j.durable {
			j.asked.Wait()
			continue
		}
		e.reset(j.open.number + 1)
		e, j.open = j.open, e
		j.full.Store(false)

		j.mu.Unlock()
		err := j.write(e)
		j.mu.Lock()

		if err != nil {
			j.stopped.stop(err)
			return
		}
		j.durable = e.number
		j.answered.Broadcast()
	}
}

func (j *Journal) write(e *entry) error {
	j.chain = j.chain.next(e.number, e.records)
	if j.commit != nil {
		return j.commit(packEntry(e.number, j.chain, e.records))
	}
	return journalFailure(j.timed(len(e.records), func() error {
		if err := j.store.write(e, j.chain, e.records, pebble.Sync); err != nil {
			return err
		}
		return j.head.move(uint64(e.number))
	}))
}

// write stores an entry's records, with what they do to the indexes.
func (s *store) write(e *entry, h hash, records []byte, durability *pebble.WriteOptions) error {
	batch := s.db.NewBatch()
	if err := errors.Join(setInPieces(batch, e.number.key(), h[:], records), e.indexSessions(batch),
		e.indexNotes(batch)); err != nil {
		return err
	} else if err := batch.Commit(durability); err != nil {
		return err
	}
	return batch.Close()
}

// Failed is closed once the journal can take no more, through a failure or Close. Err then gives the cause.
func (j *Journal) Failed() <-chan struct{} { return j.stopped.happened }

// Err returns nil until Failed is closed, and then why it is.
func (j *Journal) Err() error { return j.stopped.err() }

// Close syncs the journal and releases the data folder. It returns the journal's failure, if it has had one.
func (j *Journal) Close() error { return j.close() }

func (j *Journal) closeOnce() error {
	cause := j.Sync()
	j.stopped.stop(errClosed)
	// Closing goes ahead after a failure too, but then has nothing to add to its cause.
	err := j.failure.await(func() error {
		j.background.Wait()
		if j.replica == nil {
			j.committer.Wait()
		}
		j.reading.Lock()
		defer j.reading.Unlock()
		if j.replica != nil { // the folder is the Replica's, and so is whatever becomes of a last commit
			return nil
		}
		if l := j.raftLog.Load(); l != nil {
			return errors.Join(l.close(), j.database.close())
		}
		return j.database.close()
	})
	if j.replica != nil {
		return cmp.Or(cause, err)
	}
	return cmp.Or(cause, err, j.lock.Close())
}
