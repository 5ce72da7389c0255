// Package raftlog stores a cluster node's Raft log and votes, and splits the journal's entries into Raft's records.
//
// Here a record is one raft.Log, which the Raft paper calls a log entry. An entry is always one of the journal's.
package raftlog

import (
	"cmp"
	"encoding/binary"
	"errors"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
)

const (
	// Dir is the subfolder of a data folder that holds all of Raft's state.
	Dir = "raft"
	// committedName is the file with the index of the last record that this node has known to be committed.
	committedName = "committed"

	replaceTheNode = "Keep the folder as it is, and start the node on an empty one"
)

var kind = &logdb.Kind{
	Name:           "log",
	Measure:        measure,
	Remedy:         replaceTheNode,
	Range:          "writes %d to %d of Raft's log",
	HeadRemedy:     func(string) string { return replaceTheNode },
	TooShortRemedy: func(string) string { return replaceTheNode },
}

// The database's keys:
//
//	'l' index → a record: a CRC-32 of the rest, the term, the type and the data
//	'v' name  → the term, the last vote, the node's identity, or what it has heard from the other nodes
//	'c'       → nothing; the key exists once the log's beginning has been dropped
//	'w'       → how many writes Raft has made, which is the length that the head file records
var (
	allRecords   = logdb.KeysFrom(recordPrefix, 0)
	truncatedKey = []byte("c")
	writesKey    = []byte("w")
)

const recordPrefix = "l"

func valueKey(name []byte) []byte { return append([]byte("v"), name...) }

// Log is a node's raft.LogStore and raft.StableStore. Every write is synced. It is safe for concurrent use.
//
// A call that fails never returns, and sets the data folder's Failure instead. If the Raft library were given the
// error, it would panic in some places, and in others carry on without its disk.
type Log struct {
	db *logdb.DB
	// writing is a lock around each of Raft's writes. It is a channel because the simulation's clock would stand still
	// while a goroutine waited for a mutex.
	writing chan struct{}
	writes  atomic.Uint64

	committedFile  logdb.CounterFile
	committedTimer logdb.WriteTimer
	committed      atomic.Uint64
}

// Open opens the log of a data folder for Raft, and creates it if need be.
func Open(data logdb.Folder, failure *logdb.Failure, log zerolog.Logger) (*Log, error) {
	dir := data.Sub(Dir)
	if err := dir.Create(); err != nil {
		return nil, err
	}
	committed, err := logdb.ReadCounterFile(dir, committedName, replaceTheNode)
	if err != nil {
		return nil, err
	}
	db, writes, err := kind.Open(dir, failure, log)
	if err != nil {
		return nil, err
	}
	l := &Log{db: db, writing: make(chan struct{}, 1)}
	l.writes.Store(writes)
	l.committed.Store(committed)
	if l.committedFile, err = logdb.OpenCounterFile(dir, committedName, committed); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return l, nil
}

// OpenReadOnly opens the log of a data folder for EachEntry alone. The Log is nil if the folder has none.
func OpenReadOnly(data logdb.Folder) (*Log, error) {
	db, _, err := kind.OpenReadOnly(data.Sub(Dir), zerolog.Nop())
	if db == nil {
		return nil, err
	}
	return &Log{db: db}, nil
}

// Close closes the log. Raft must have stopped.
func (l *Log) Close() error {
	return errors.Join(l.db.Failure.Await(l.committedFile.Close), l.db.Close())
}

// LinkInto copies the log into another data folder, as hard links.
func (l *Log) LinkInto(data logdb.Folder) error { return l.db.LinkInto(data.Sub(Dir), l.Writes()) }

// write commits a batch, and then records the new count of writes in the head file.
func (l *Log) write(fill func(*pebble.Batch) error) error {
	batch := l.db.NewBatch()
	l.db.Failure.HaltOn(fill(batch))
	l.writing <- struct{}{}
	defer func() { <-l.writing }()
	writes := l.writes.Load() + 1
	l.db.Failure.HaltOn(batch.Set(writesKey, binary.BigEndian.AppendUint64(nil, writes), nil))
	l.db.Failure.HaltOn(l.db.Timer.Time(batch.Len(), func() error {
		if err := batch.Commit(pebble.Sync); err != nil {
			return err
		}
		return cmp.Or(l.db.Head.Set(writes), batch.Close())
	}))
	l.writes.Store(writes)
	return nil
}

// Set stores a value, and counts as one of Raft's writes.
func (l *Log) Set(name, value []byte) error {
	return l.write(func(batch *pebble.Batch) error { return batch.Set(valueKey(name), value, nil) })
}

// SetUncounted stores a value that it does no harm to lose. Unlike Set, it does not change Writes.
func (l *Log) SetUncounted(name, value []byte) {
	l.db.Failure.HaltOn(l.db.Set(valueKey(name), value, pebble.Sync))
}

// Get returns a stored value, or nil if there is none.
func (l *Log) Get(name []byte) ([]byte, error) {
	value, _, err := l.db.Lookup(valueKey(name))
	l.db.Failure.HaltOn(err)
	return value, nil
}

// SetUint64 is Set for a number.
func (l *Log) SetUint64(name []byte, n uint64) error {
	return l.Set(name, binary.BigEndian.AppendUint64(nil, n))
}

// GetUint64 returns a stored number, or 0 if there is none.
func (l *Log) GetUint64(name []byte) (uint64, error) {
	value, err := l.Get(name)
	return logdb.TrailingNumber(value), err
}

// Writes returns how many writes are on disk. It never goes down, unless the folder is put back from an older copy.
func (l *Log) Writes() uint64 { return l.writes.Load() }

// Stall returns how much longer a write under way, to the log or by SetCommitted, has taken than its size explains.
func (l *Log) Stall() time.Duration { return max(l.db.Timer.Stall(), l.committedTimer.Stall()) }

// Committed returns the last index that SetCommitted was given, in this process or an earlier one.
func (l *Log) Committed() uint64 { return l.committed.Load() }

// SetCommitted records that a majority has the log up to an index. Calls must not overlap.
func (l *Log) SetCommitted(index uint64) {
	if index > l.committed.Load() {
		l.db.Failure.HaltOn(l.committedTimer.Time(0, func() error { return l.committedFile.Set(index) }))
		l.committed.Store(index)
	}
}
