package persistence

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
)

// maxPendingBytes bounds what may wait for a commit, but for the one append that each caller can have under way.
const maxPendingBytes = 4 << 20

// Journal is the log of one data folder, open for writing. It is safe for concurrent use.
//
// Appends only add records to the open entry, in memory. Sync has that entry committed, with
// all that anyone has appended, as one synced write. Those who come meanwhile share the next commit.
//
// After the first failure nothing more is written, and every Sync returns that failure.
type Journal struct {
	*handle
	close       func() error
	snapshots   Snapshots
	replication *Replication // nil unless the journal came from a Replica
	following   atomic.Bool
	// commit, once a cluster's node leads, takes each entry in place of the store.
	commit func(entry []byte) error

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

// Open opens the journal of a data folder for writing, and creates both if need be.
func Open(dir string, log zerolog.Logger) (*Journal, error) { return OpenOn(vfs.Default, dir, log) }

// OpenOn is Open on another file system, such as one that simulates faults.
func OpenOn(fs vfs.FS, dir string, log zerolog.Logger) (*Journal, error) {
	s, last, chain, err := openStore(logdb.FolderAt(fs, dir), log)
	if err != nil {
		return nil, err
	}
	j := newJournal(s, log, last)
	j.chain = chain
	j.startCommitter()
	return j, nil
}

func newJournal(s *store, log zerolog.Logger, last entryNumber) *Journal {
	j := &Journal{handle: newHandle(s, log), open: &entry{number: last + 1}, wanted: last, durable: last}
	j.snapshots.journal = j
	j.asked.L = &j.mu
	j.answered.L = &j.mu
	j.close = sync.OnceValue(j.closeOnce)
	return j
}

// add writes a record to the open entry, and returns that entry's number. It never waits for the disk, so it may be
// called with the core held. The caller keeps to maxPendingBytes: it calls AwaitRoom or Sync while it does not hold the
// core.
func (j *Journal) add(write func(*entry)) entryNumber {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.Err() == nil && !j.Following() {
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
		return j.Err()
	}
	needed := j.open.number
	if len(j.open.records) == 0 {
		needed--
	}
	if needed > j.wanted {
		j.wanted = needed
		j.asked.Signal()
	}
	for j.Err() == nil && j.durable < needed {
		j.answered.Wait()
	}
	return j.Err()
}

func (j *Journal) startCommitter() {
	j.committer.Go(j.commitLoop)
	go func() {
		<-j.Failed()
		j.mu.Lock()
		defer j.mu.Unlock()
		j.asked.Signal()
		j.answered.Broadcast()
	}()
}

func (j *Journal) commitLoop() {
	j.mu.Lock()
	defer j.mu.Unlock()
	for e := new(entry); j.Err() == nil; {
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
			j.stopped.Stop(err)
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
	return logdb.Failed(j.db.Timer.Time(len(e.records), func() error {
		if err := j.store.write(e, j.chain, e.records, pebble.Sync); err != nil {
			return err
		}
		return j.db.Head.Set(uint64(e.number))
	}))
}

// Following reports whether the journal only shows what another node has written.
func (j *Journal) Following() bool { return j.following.Load() }

// CheckLeads refuses a change while the journal would drop its record. A request that a leader let in can
// reach the node after it has become a follower. Once this returns nil, it always will.
func (j *Journal) CheckLeads() error {
	if j.Following() {
		return errors.New("this node is a follower, and only the leader takes commands")
	}
	return nil
}

// Resign stops a journal at once. What was appended and not yet committed is dropped, and every Sync returns the cause.
func (j *Journal) Resign(cause error) { j.stopped.Stop(cause) }

// Close syncs the journal and releases the data folder. It returns the journal's failure, if it has had one.
func (j *Journal) Close() error { return j.close() }

func (j *Journal) closeOnce() error {
	cause := j.Sync()
	j.stopped.Stop(errClosed)
	// Closing goes ahead after a failure too, but then has nothing to add to its cause.
	if j.replication == nil {
		return cmp.Or(cause, j.closeStore(func() {
			j.snapshots.background.Wait()
			j.committer.Wait()
		}))
	}
	// The store is the Replica's, and so is whatever becomes of a last commit.
	return cmp.Or(cause, j.db.Failure.Await(func() error {
		j.snapshots.background.Wait()
		j.reading.Lock()
		defer j.reading.Unlock()
		return nil
	}))
}
