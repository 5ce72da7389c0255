package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"
)

// Replica is a data folder that is one of a cluster's. It takes an entry only once a majority has it, so it never
// has to give one back. That also spares it the sync: what a crash takes, the cluster's log gives again.
//
// It is safe for concurrent use.
type Replica struct {
	base *Journal // holds the folder, and is never appended to

	mu      sync.Mutex // never taken with base.reading held, which Close waits for
	last    entryNumber
	chain   hash
	scratch entry
	audits  []Audit
}

// OpenReplica opens a data folder, and creates it if need be.
func OpenReplica(dir string, log zerolog.Logger) (*Replica, error) {
	base, err := Open(dir, log)
	if err != nil {
		return nil, err
	}
	return &Replica{base: base, last: base.durable, chain: base.chain}, nil
}

// Position is a place in a journal: a number of entries, and the hash that covers them.
type Position struct {
	Entry uint64 `json:"entry"`
	Hash  []byte `json:"hash"`
}

// Position returns the journal's end.
func (r *Replica) Position() Position {
	r.mu.Lock()
	defer r.mu.Unlock()
	chain := r.chain
	return Position{uint64(r.last), chain[:]}
}

// An entry travels as its key, its hash and its records.
const entryKeyBytes = 9

func packEntry(number entryNumber, h hash, records []byte) []byte {
	packed := make([]byte, 0, entryKeyBytes+len(h)+len(records))
	return append(append(append(packed, number.key()...), h[:]...), records...)
}

var (
	// ErrBehind says that an entry cannot be taken before some others that come first.
	ErrBehind = errors.New("the journal lacks earlier entries")
	// ErrSuperseded says that the journal already has that entry's number: it is a repeat, or from a leader that had been replaced.
	ErrSuperseded = errors.New("the journal has gone past that entry")
)

// Apply adds an entry that a leading Journal has given to its commit function.
func (r *Replica) Apply(packed []byte) error {
	if len(packed) < entryKeyBytes {
		return errMalformed
	}
	number := numberOf(packed[:entryKeyBytes])
	h, records, err := splitEntry(packed[entryKeyBytes:])
	r.mu.Lock()
	defer r.mu.Unlock()
	switch err = cmp.Or(err, r.base.Err()); {
	case err != nil:
		return err
	case number <= r.last:
		return ErrSuperseded
	case number > r.last+1:
		return ErrBehind
	case h != r.chain.next(number, records):
		return r.base.damaged(atEntry(number, errors.New("it does not follow from this node's journal")), "Replace the node")
	}
	e := &r.scratch
	e.reset(number)
	if err := eachRecord(records, e.index); err != nil {
		return fmt.Errorf("entry %d: %w; if a later release wrote it, upgrade this node", number, err)
	}
	err = r.base.failure.await(func() error { return r.base.store.write(e, h, records, pebble.NoSync) })
	if e.notes = nil; err == nil {
		r.last, r.chain = number, h
	}
	return err
}

// index notes what a record does to the indexes, as appending it would have.
func (e *entry) index(kind recordKind, body *decoder) error {
	switch kind {
	case noteRecord:
		e.notes = append(e.notes, Note{string(body.bytes()), body.bytes()})
	case sentRecord, expectRecord, resetRecord:
		e.indexSession(kind, body)
	case formatRecord:
		return checkLeadersFormat(body)
	}
	return body.err
}

// Flush puts on disk all that has been applied.
func (r *Replica) Flush() error {
	last := entryNumber(r.Position().Entry)
	r.base.reading.RLock()
	defer r.base.reading.RUnlock()
	if err := r.base.Err(); err != nil {
		return err
	}
	return r.base.failure.await(func() error {
		if err := r.base.db.LogData(nil, pebble.Sync); err != nil {
			return err
		}
		return moveHead(r.base.head, last)
	})
}

// Failed is closed once the folder can take no more. Err then gives the cause.
func (r *Replica) Failed() <-chan struct{} { return r.base.Failed() }

// Err returns nil until Failed is closed.
func (r *Replica) Err() error { return r.base.Err() }

// Close flushes and releases the folder. Its Journal must be closed first.
func (r *Replica) Close() error {
	err := r.Flush()
	r.mu.Lock()
	defer r.mu.Unlock()
	return cmp.Or(r.base.Close(), err)
}
