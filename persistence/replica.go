package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/raftlog"
	"github.com/riskgate/riskgate/internal/varint"
)

// Replica is a data folder that is one of a cluster's. It takes an entry only once a majority has it, so it never
// has to give one back. That also spares it the sync: what a crash takes, the cluster's log gives again.
//
// It is safe for concurrent use.
type Replica struct {
	*handle
	close func() error

	end atomic.Pointer[Position] // It changes with mu held, and is read without, so that a hung write stops no reader.

	mu      sync.Mutex // never taken with reading held, which Close waits for
	scratch entry

	audits atomic.Pointer[[]Audit]
}

// OpenReplica opens a data folder on a file system, and creates it if need be.
func OpenReplica(fs vfs.FS, dir string, log zerolog.Logger) (*Replica, error) {
	s, last, chain, err := openStore(logdb.FolderAt(fs, dir), log)
	if err != nil {
		return nil, err
	}
	r := &Replica{handle: newHandle(s, log)}
	r.close = sync.OnceValue(r.closeOnce)
	r.end.Store(&Position{uint64(last), chain[:]})
	r.audits.Store(new([]Audit))
	return r, nil
}

// Position is a place in a journal: a number of entries, and the hash that covers them.
type Position struct {
	Entry uint64 `json:"entry"`
	Hash  []byte `json:"hash"`
}

// Position returns the journal's end.
func (r *Replica) Position() Position { return *r.end.Load() }

// An entry travels as its key, its hash and its records.
const entryKeyBytes = 9

func packEntry(number entryNumber, h hash, records []byte) []byte {
	packed := make([]byte, 0, entryKeyBytes+len(h)+len(records))
	return append(append(append(packed, number.key()...), h[:]...), records...)
}

// PositionOf returns the place that an entry, as it travels, takes in its journal.
func PositionOf(packed []byte) Position {
	h, _, _ := splitEntry(packed[min(len(packed), entryKeyBytes):])
	return Position{uint64(numberOf(packed[:min(len(packed), entryKeyBytes)])), h[:]}
}

// ErrBehind says that an entry cannot be taken before some others that come first.
var ErrBehind = errors.New("the journal lacks earlier entries")

// Apply adds an entry that a leading Journal has given to its commit function. One that the journal already has
// is passed over. It returns ErrOtherJournal if the journal has another of that number, or another before it.
func (r *Replica) Apply(packed []byte) error {
	if len(packed) < entryKeyBytes {
		return varint.ErrMalformed
	}
	number := numberOf(packed[:entryKeyBytes])
	h, records, err := splitEntry(packed[entryKeyBytes:])
	r.mu.Lock()
	defer r.mu.Unlock()
	end := r.Position()
	switch err = cmp.Or(err, r.Err()); {
	case err != nil:
		return err
	case uint64(number) <= end.Entry:
		return r.CheckPrefix(PositionOf(packed))
	case uint64(number) > end.Entry+1:
		return ErrBehind
	case h != hash(end.Hash).next(number, records):
		return ErrOtherJournal
	}
	e := &r.scratch
	e.reset(number)
	if err := eachRecord(records, e.index); err != nil {
		return fmt.Errorf("entry %d: %w; if a later release wrote it, upgrade this node", number, err)
	}
	err = r.db.Failure.Await(func() error {
		return r.db.Timer.Time(len(records), func() error { return r.write(e, h, records, pebble.NoSync) })
	})
	e.notes = nil
	if err == nil {
		r.end.Store(&Position{uint64(number), h[:]})
	}
	return err
}

// index notes what a record does to the indexes, as appending it would have.
func (e *entry) index(kind recordKind, body *decoder) error {
	switch kind {
	case noteRecord:
		e.notes = append(e.notes, MetadataRecord{string(body.Text()), body.Text()})
	case sentRecord, expectRecord, resetRecord:
		e.indexSession(kind, body)
	case formatRecord:
		return checkLeadersFormat(body)
	}
	return body.Err()
}

// Flush puts on disk all that has been applied.
func (r *Replica) Flush() error {
	last := r.Position().Entry
	r.reading.RLock()
	defer r.reading.RUnlock()
	if err := r.Err(); err != nil {
		return err
	}
	return r.db.Failure.Await(func() error {
		if err := r.db.LogData(nil, pebble.Sync); err != nil {
			return err
		}
		return r.db.Head.Set(last)
	})
}

// OpenRaftLog opens the folder's log for Raft, and creates it if need be. The journal is written without a sync, so it
// is first given any committed entries that a crash took from it. The log is closed with the Replica.
func (r *Replica) OpenRaftLog() (*raftlog.Log, error) {
	l, err := raftlog.Open(r.dir, r.db.Failure, r.log)
	if err != nil {
		return nil, err
	}
	r.raftLog.Store(l)
	// If entries are missing before the log's first, Raft's snapshot will have them fetched from another node.
	if err := r.applyFrom(l, l.Committed()); err != nil && !errors.Is(err, ErrBehind) {
		return nil, err
	}
	return l, nil
}

// applyFrom adds the entries in Raft's records up to lastIndex that the journal does not have yet.
func (r *Replica) applyFrom(l *raftlog.Log, lastIndex uint64) error {
	return l.EachEntry(lastIndex, func(entry []byte) error {
		// Raft gives the earlier entries again, and they are compared then.
		if PositionOf(entry).Entry <= r.Position().Entry {
			return nil
		}
		return r.Apply(entry)
	})
}

// Close flushes and releases the folder. Its Journal must be closed first, and Raft must have stopped.
func (r *Replica) Close() error { return r.close() }

func (r *Replica) closeOnce() error {
	err := r.Flush()
	r.mu.Lock()
	defer r.mu.Unlock()
	cause := r.Err()
	r.stopped.Stop(errClosed)
	return cmp.Or(cause, r.closeStore(func() {}), err)
}
