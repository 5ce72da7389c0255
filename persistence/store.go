package persistence

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/raftlog"
)

// store is a data folder's open journal database. It reads and writes entries by number. Its user, a Journal, a
// Replica or a Reader, keeps track of where the log ends.
type store struct {
	dir         logdb.Folder
	snapshotDir logdb.Folder
	db          *logdb.DB
	unlock      func() error // releases the folder
	// snapshotFilesMu keeps the snapshot files from being pruned while they are listed and opened.
	snapshotFilesMu sync.Mutex

	indexMu sync.Mutex
	indexer *indexer // nil until the first use, and after an error

	// raftLog is set in a cluster's node that is running.
	raftLog atomic.Pointer[raftlog.Log]
}

func newStore(db *logdb.DB, unlock func() error) *store {
	return &store{dir: db.Dir, snapshotDir: db.Dir.Sub(snapshotsName), db: db, unlock: unlock}
}

// damaged wraps an error in ErrDamaged, with the usual remedy. It returns nil for nil.
func (s *store) damaged(cause error) error { return s.dir.Damaged(cause, restoreABackup) }

// write stores an entry's hash and records in one batch with their changes to the indexes, which e lists.
func (s *store) write(e *entry, h hash, records []byte, durability *pebble.WriteOptions) error {
	batch := s.db.NewBatch()
	err := setInChunks(batch, e.number.key(), h[:], records)
	if err = errors.Join(err, e.indexSessions(batch), e.indexMetadata(batch)); err != nil {
		return err
	}
	if err := batch.Commit(durability); err != nil {
		return err
	}
	return batch.Close()
}

// readEntry returns one entry without verifying its hash. Entry 0, where the chain starts, has a zero hash.
func (s *store) readEntry(number entryNumber) (h hash, records []byte, err error) {
	if number == 0 {
		return h, nil, nil
	}
	err = s.db.WithIter(logdb.KeysFrom(entryPrefix, number), func(it *pebble.Iterator) (err error) {
		it.First()
		h, records, err = entryAt(it, number)
		records = bytes.Clone(records)
		return err
	})
	return h, records, atEntry(number, err)
}

// entryAt returns the entry that an iterator is at, which must have the given number. The records are valid until the
// iterator moves.
func entryAt(it *pebble.Iterator, number entryNumber) (h hash, records []byte, err error) {
	if !it.Valid() || numberOf(it.Key()) != number {
		return h, nil, cmp.Or(it.Error(), errMissing)
	}
	value, err := wholeValue(it)
	if err != nil {
		return h, nil, err
	}
	return splitEntry(value)
}

// hashAt returns an entry's hash without reading all its records.
func (s *store) hashAt(number entryNumber) (h hash, err error) {
	if number == 0 {
		return h, nil
	}
	stored, err := s.partOfValue(number.key(), 0, len(h))
	copy(h[:], stored)
	return h, atEntry(number, err)
}

var errMissing = errors.New("it is missing")

// errInEntry is wrapped by an error that begins with the number of an entry.
var errInEntry = errors.New("entry")

// atEntry adds an entry's number to an error. It leaves alone nil, an error that already has a number, and an error
// that is already worded for an operator.
func atEntry(number entryNumber, err error) error {
	if err == nil || number == 0 || errors.Is(err, errInEntry) || errors.Is(err, ErrDamaged) {
		return err
	}
	return fmt.Errorf("%w %d: %w", errInEntry, number, err)
}

// errStopped is what a visitor returns to end a scan early.
var errStopped = errors.New("the reader stopped")

// unlessStopped returns err, or nil if it is errStopped.
func unlessStopped(err error) error {
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}

// record is one record of the log. Its body is valid only during its visit.
type record struct {
	entry entryNumber
	kind  recordKind
	body  *decoder
}

// scan calls visit for every record from an entry on, until visit returns an error. No record is visited before its
// entry's hash is verified.
func (s *store) scan(from entryNumber, visit func(record) error) error {
	return s.scanSpan(span{from, endOfLog}, visit)
}

// scanSpan is like scan, but ends with the span's last entry.
func (s *store) scanSpan(entries span, visit func(record) error) error {
	previous, err := s.hashAt(entries.from - 1)
	if err != nil {
		return err
	}
	number := entries.from
	err = s.db.WithIter(logdb.KeysFrom(entryPrefix, number), func(it *pebble.Iterator) error {
		for it.First(); it.Valid() && number <= entries.to; it.Next() {
			h, records, err := entryAt(it, number)
			if err != nil {
				return err
			}
			if h != previous.next(number, records) {
				return errors.New("its hash does not follow from its content and the entry before")
			}
			err = eachRecord(records, func(kind recordKind, body *decoder) error {
				return visit(record{number, kind, body})
			})
			if err != nil {
				return err
			}
			previous = h
			number++
		}
		return nil
	})
	return atEntry(number, err)
}
