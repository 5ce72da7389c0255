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

// maxPendingBytes bounds the records that wait for a commit. Each caller may exceed it by one append.
const maxPendingBytes = 4 << 20

// Journal is the log of one data folder, open for writing. It is safe for concurrent use.
//
// Appends only add records to the open entry, in memory. Sync commits that entry, with all that anyone has
// appended, in one synced write. Callers that arrive during the write share the next commit.
//
// After the first failure nothing more is written, and every Sync returns that failure.
type Journal struct {
	*handle
	close     func() error
	snapshots Snapshots
	replica   *Replica // nil unless the journal came from a Replica
	following atomic.Bool
	// replayed is the last entry that Recover or CatchUp has applied to the core.
	replayed entryNumber
	// commit is set once a cluster's node leads. Each entry is then given to it, and not written to the store.
	commit func(entry []byte) error

	mu           sync.Mutex
	commitWanted sync.Cond   // wakes the committer when wanted grows or the journal stops
	commitDone   sync.Cond   // wakes Sync when durable grows or the journal stops
	open         *entry      // receives the appends
	wanted       entryNumber // the last entry that someone is waiting for
	durable      entryNumber // the last entry known to be on disk
	full         atomic.Bool // open is over maxPendingBytes; it is read without mu
	// sinceSnapshot counts the records that a restart would replay.
	sinceSnapshot int
	// snapshotWeight is the weight of the snapshot that a restart would load.
	snapshotWeight int

	// The committer writes the entries. It is a goroutine of its own because a failed write never returns.
	committer sync.WaitGroup
	chain     hash // of the last entry written; only the committer uses it
}

// Open opens the journal of a data folder for writing, and creates both if need be.
func Open(dir string, log zerolog.Logger) (*Journal, error) { return OpenOn(vfs.Default, dir, log) }

// OpenOn is Open on another file system, such as one that simulates faults.
func OpenOn(fs vfs.FS, dir string, log zerolog.Logger) (*Journal, error) {
	s, end, err := openStore(logdb.FolderAt(fs, dir), log)
	if err != nil {
		return nil, err
	}
	return newJournal(s, log, end), nil
}

// newJournal returns a journal that appends after end, and starts its committer.
func newJournal(s *store, log zerolog.Logger, end Position) *Journal {
	last := entryNumber(end.Entry)
	j := &Journal{
		handle: newHandle(s, log), open: &entry{number: last + 1}, wanted: last, durable: last, chain: hash(end.Hash),
	}
	j.snapshots.journal = j
	j.commitWanted.L = &j.mu
	j.commitDone.L = &j.mu
	j.close = sync.OnceValue(j.closeOnce)
	j.committer.Go(j.commitLoop)
	go j.wakeAllOnStop()
	return j
}

// add calls write to add records to the open entry, and returns that entry's number. It drops them if the journal has
// stopped or is following. It never waits for the disk, so it may be called with the core locked. To keep to
// maxPendingBytes, the caller must call AwaitRoom or Sync once it has unlocked the core.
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

// addAndAwaitRoom is add for a caller that has not locked the core.
func (j *Journal) addAndAwaitRoom(write func(*entry)) {
	j.add(write)
	j.AwaitRoom()
}

// AwaitRoom syncs the journal if more than maxPendingBytes wait for a commit. The core must not be locked.
func (j *Journal) AwaitRoom() {
	if j.full.Load() {
		_ = j.Sync() // The next Sync returns the failure too, and comes before anything is sent.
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
		j.commitWanted.Signal()
	}
	for j.Err() == nil && j.durable < needed {
		j.commitDone.Wait()
	}
	return j.Err()
}

func (j *Journal) wakeAllOnStop() {
	<-j.Failed()
	j.mu.Lock()
	defer j.mu.Unlock()
	j.commitWanted.Signal()
	j.commitDone.Broadcast()
}

// commitLoop commits the open entry whenever someone waits for it. Two entries take turns: one is written while the
// other receives appends.
func (j *Journal) commitLoop() {
	j.mu.Lock()
	defer j.mu.Unlock()
	e := new(entry)
	for j.Err() == nil {
		if j.wanted == j.durable {
			j.commitWanted.Wait()
			continue
		}
		e.reset(j.open.number + 1)
		e, j.open = j.open, e
		j.full.Store(false)

		j.mu.Unlock()
		err := j.commitEntry(e)
		j.mu.Lock()

		if err != nil {
			j.stopped.Stop(err)
			return
		}
		j.durable = e.number
		j.commitDone.Broadcast()
	}
}

// commitEntry makes an entry durable, on this disk or on a majority of the cluster.
func (j *Journal) commitEntry(e *entry) error {
	j.chain = j.chain.next(e.number, e.records)
	if j.commit != nil {
		return j.commit(packEntry(e.number, j.chain, e.records))
	}
	return logdb.Failed(j.db.Timer.Time(len(e.records), func() error {
		if err := j.write(e, j.chain, e.records, pebble.Sync); err != nil {
			return err
		}
		return j.db.Head.Set(uint64(e.number))
	}))
}

// Following reports whether this is a follower's journal, which shows the leader's entries and drops all appends.
func (j *Journal) Following() bool { return j.following.Load() }

// CheckLeads returns an error if the journal is following, and so would drop a change. That can happen to a request
// which was admitted while the node still led. Once this returns nil, it always will.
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
	// The journal is closed after a failure too, and that failure is then the error to return.
	if j.replica == nil {
		return cmp.Or(cause, j.closeStore(func() {
			j.snapshots.background.Wait()
			j.committer.Wait()
		}))
	}
	// The Replica closes the store, and applies any commit that is still under way. So only wait for this journal's
	// own uses of the store to end.
	return cmp.Or(cause, j.db.Failure.Await(func() error {
		j.snapshots.background.Wait()
		j.inUse.Lock()
		defer j.inUse.Unlock()
		return nil
	}))
}
