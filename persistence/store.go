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

// store is a data folder's open journal database. It reads and writes entries, and keeps no state of the log's end.
type store struct {
	dir    logdb.Folder
	db     *logdb.DB
	unlock func() error // releases the folder
	// pruning keeps the snapshot files in place while they are listed and opened.
	pruning sync.Mutex
	indexer indexer
	// raftLog is set in a cluster's node that is running.
	raftLog atomic.Pointer[raftlog.Log]
}

func newStore(db *logdb.DB, unlock func() error) *store {
	return &store{dir: db.Dir, db: db, unlock: unlock}
}

// damaged wraps an error in ErrDamaged, with the usual remedy. It returns nil for nil.
func (s *store) damaged(cause error) error { return s.dir.Damaged(cause, restoreABackup) }

// write stores an entry's hash and records in one batch with their changes to the indexes, which e lists.
func (s *store) write(e *entry, h hash, records []byte, durability *pebble.WriteOptions) error {
	batch := s.db.NewBatch()
	err := errors.Join(setInChunks(batch, e.number.key(), h[:], records), e.indexSessions(batch), e.indexNotes(batch))
	if err != nil {
		return err
	}
	if err := batch.Commit(durability); err != nil {
		return err
	}
	return batch.Close()
}

// entry returns one entry without checking it against the chain. Entry 0 is the chain's start.
func (s *store) entry(number entryNumber) (h hash, records []byte, err error) {
	if number == 0 {
		return h, nil, nil
	}
	it, err := s.newEntryIter(false)
	if err != nil {
		return h, nil, err
	}
	var value []byte
	if err = errMissing; it.SeekGE(number.key()) && numberOf(it.Key()) == number {
		value, err = wholeValue(it)
		value = bytes.Clone(value)
	}
	err = cmp.Or(it.Close(), err)
	if err == nil {
		h, records, err = splitEntry(value)
	}
	return h, records, atEntry(number, err)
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

// entryError is an error with its place in the journal.
type entryError struct {
	number entryNumber
	cause  error
}

func (e *entryError) Error() string { return fmt.Sprintf("entry %d: %v", e.number, e.cause) }
func (e *entryError) Unwrap() error { return e.cause }

// atEntry gives an error a place, unless it has one or needs none.
func atEntry(number entryNumber, err error) error {
	if _, placed := errors.AsType[*entryError](err); err == nil || placed || number == 0 || errors.Is(err, ErrDamaged) {
		return err
	}
	return &entryError{number, err}
}

// newEntryIter leaves out the write-ahead logs if tablesOnly is set.
func (s *store) newEntryIter(tablesOnly bool) (*pebble.Iterator, error) {
	return s.db.NewIter(&pebble.IterOptions{
		LowerBound: []byte{entryPrefix}, UpperBound: []byte{entryPrefix + 1}, OnlyReadGuaranteedDurable: tablesOnly,
	})
}

func (s *store) lastEntry() (entryNumber, error) { return s.lastEntryIn(false) }

func (s *store) lastEntryIn(tablesOnly bool) (last entryNumber, err error) {
	it, err := s.newEntryIter(tablesOnly)
	if err != nil {
		return 0, err
	}
	if it.Last() {
		last = numberOf(it.Key())
	}
	return last, it.Close()
}

// checkWALs follows the chain through the entries that are not yet in tables. Pebble knows which
// tables it should have, but would not miss one of several write-ahead logs.
func (s *store) checkWALs() error {
	flushed, err := s.lastEntryIn(true)
	if err != nil {
		return err
	}
	return s.scan(flushed+1, func(record) error { return nil })
}

// record is one record of the log, valid until the next.
type record struct {
	entry entryNumber
	kind  recordKind
	body  *decoder
}

// scan calls visit for every record from an entry on, until it fails. No record is visited before its entry's hash is
// checked.
func (s *store) scan(from entryNumber, visit func(record) error) error {
	return s.scanSpan(span{from, endOfLog}, visit)
}

// scanSpan is scan, and reads nothing after the span's last entry.
func (s *store) scanSpan(entries span, visit func(record) error) error {
	chain, err := s.hashAt(entries.from - 1)
	if err != nil {
		return err
	}
	it, err := s.newEntryIter(false)
	if err != nil {
		return err
	}
	number := entries.from
	for valid := it.SeekGE(number.key()); valid && number <= entries.to; valid, number = it.Next(), number+1 {
		var records []byte
		if chain, records, err = nextInChain(chain, number, it); err == nil {
			err = eachRecord(records, func(kind recordKind, body *decoder) error {
				return visit(record{number, kind, body})
			})
		}
		if err != nil {
			break
		}
	}
	return atEntry(number, cmp.Or(err, it.Close()))
}

func nextInChain(previous hash, number entryNumber, it *pebble.Iterator) (h hash, records []byte, err error) {
	if numberOf(it.Key()) != number {
		return h, nil, errMissing
	}
	value, err := wholeValue(it)
	if err == nil {
		h, records, err = splitEntry(value)
	}
	if err == nil && h != previous.next(number, records) {
		err = errors.New("its hash does not follow from its content and the entry before")
	}
	return h, records, err
}
