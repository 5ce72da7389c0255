package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/raftlog"
)

// Replica is the journal of one node of a cluster. It stores an entry only once a majority of the nodes has it, so it
// never has to remove one. It also needs no sync for each entry, since Raft's log still has whatever a crash loses.
//
// It is safe for concurrent use.
type Replica struct {
	*handle
	close func() error

	// end changes with mu held. It is read without mu, so that a write that hangs blocks no reader.
	end atomic.Pointer[Position]

	// mu lets one entry be applied at a time. It must not be locked with inUse held, as Close locks it before inUse.
	mu      sync.Mutex
	scratch entry

	digests atomic.Pointer[[]StateDigest]
}

// OpenReplica opens a data folder on a file system, and creates it if need be.
func OpenReplica(fs vfs.FS, dir string, log zerolog.Logger) (*Replica, error) {
	s, end, err := openStore(logdb.FolderAt(fs, dir), log)
	if err != nil {
		return nil, err
	}
	r := &Replica{handle: newHandle(s, log)}
	r.close = sync.OnceValue(r.closeOnce)
	r.end.Store(&end)
	r.digests.Store(new([]StateDigest))
	return r, nil
}

// Position is a place in a journal: a number of entries, and the hash that covers them.
type Position struct {
	Entry uint64 `json:"entry"`
	Hash  []byte `json:"hash"`
}

// Position returns the journal's end.
func (r *Replica) Position() Position { return *r.end.Load() }

const entryKeyBytes = 9

// packEntry returns an entry in the form in which it is sent to other nodes: its key, its hash and its records.
func packEntry(number entryNumber, h hash, records []byte) []byte {
	return slices.Concat(number.key(), h[:], records)
}

// unpackEntry is the reverse of packEntry.
func unpackEntry(packed []byte) (number entryNumber, h hash, records []byte, err error) {
	key := packed[:min(len(packed), entryKeyBytes)]
	h, records, err = splitEntry(packed[len(key):])
	return numberOf(key), h, records, err
}

// PositionOf returns the position of a journal that ends with the given entry, as a leader's commit function gets it.
func PositionOf(packed []byte) Position {
	number, h, _, _ := unpackEntry(packed)
	return Position{uint64(number), h[:]}
}

// ErrBehind says that the journal is too short: it lacks an entry, or the entries that come before it.
var ErrBehind = errors.New("the journal lacks earlier entries")

// Apply adds an entry that a leading Journal has given to its commit function. It skips an entry that the journal
// already has. It returns ErrOtherJournal if the journal has a different entry under that number, or before it.
func (r *Replica) Apply(packed []byte) error {
	number, h, records, err := unpackEntry(packed)
	r.mu.Lock()
	defer r.mu.Unlock()
	end := r.Position()
	err = cmp.Or(err, r.Err())
	switch {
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
	if err := eachRecord(records, e.addIndexChange); err != nil {
		return fmt.Errorf("entry %d: %w; if a later release wrote it, upgrade this node", number, err)
	}
	err = r.db.Failure.Await(func() error {
		return r.db.Timer.Time(len(records), func() error { return r.write(e, h, records, pebble.NoSync) })
	})
	e.metadata = nil // The values point into packed, which should not be kept alive.
	if err == nil {
		r.end.Store(&Position{uint64(number), h[:]})
	}
	return err
}

// addIndexChange decodes what a record does to the indexes of sessions and metadata. A leader collects these changes as
// it appends, and a follower has to recover them from the records.
func (e *entry) addIndexChange(kind recordKind, body *decoder) error {
	switch kind {
	case metadataRecord:
		e.metadata = append(e.metadata, decodeMetadata(body))
	case sentRecord, expectRecord, resetRecord:
		e.addSessionChange(kind, body)
	case formatRecord:
		return checkLeadersFormat(body)
	}
	return body.Err()
}

// Flush puts on disk all that has been applied.
func (r *Replica) Flush() error {
	last := r.Position().Entry
	r.inUse.RLock()
	defer r.inUse.RUnlock()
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

// OpenRaftLog opens the folder's log for Raft, and creates it if need be. The journal is written without a sync, so any
// committed entries that it lost in a crash are first applied again. The log is closed with the Replica.
func (r *Replica) OpenRaftLog() (*raftlog.Log, error) {
	raftLog, err := raftlog.Open(r.dir, r.db.Failure, r.log)
	if err != nil {
		return nil, err
	}
	r.raftLog.Store(raftLog)
	// If entries are missing before the log's first, Raft's snapshot will have them fetched from another node.
	if err := r.applyFrom(raftLog, raftLog.Committed()); err != nil && !errors.Is(err, ErrBehind) {
		return nil, err
	}
	return raftLog, nil
}

// applyFrom adds the entries in Raft's records up to lastIndex that the journal does not have yet.
func (r *Replica) applyFrom(raftLog *raftlog.Log, lastIndex uint64) error {
	return raftLog.EachEntry(lastIndex, func(entry []byte) error {
		// Raft will apply the earlier entries again, and their hashes are compared then.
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
