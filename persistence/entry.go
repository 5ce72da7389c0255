package persistence

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
)

// entryNumber counts a journal's entries from 1, with no gaps.
type entryNumber uint64

const entryPrefix = 'e'

func (n entryNumber) key() []byte {
	return binary.BigEndian.AppendUint64([]byte{entryPrefix}, uint64(n))
}

// entry is the records of one commit. Pebble stores it as one value, so it survives whole or not at all.
type entry struct {
	number   entryNumber
	records  []byte // each is a kind, a length as a uvarint, and a body
	sessions []sessionChange
	body     encoder // scratch
}

// recordKind values are stored, so they never change.
type recordKind byte

const (
	marketRecord   recordKind = 1
	decisionRecord recordKind = 2
	sentRecord     recordKind = 3
	expectRecord   recordKind = 4
	resetRecord    recordKind = 5
)

func (e *entry) reset(number entryNumber) {
	e.number, e.records, e.sessions = number, e.records[:0], e.sessions[:0]
}

func (e *entry) addRecord(kind recordKind, encode func(*encoder)) {
	e.body = e.body[:0]
	encode(&e.body)
	e.records = append(e.records, byte(kind))
	e.records = binary.AppendUvarint(e.records, uint64(len(e.body)))
	e.records = append(e.records, e.body...)
}

// eachRecord calls visit for the records of an entry, until it fails.
func eachRecord(records []byte, visit func(recordKind, *decoder) error) error {
	for d := (decoder{rest: records}); len(d.rest) > 0; {
		kind, body := recordKind(d.byte()), decoder{rest: d.bytes()}
		if d.err != nil {
			return d.err
		}
		if kind < marketRecord || kind > resetRecord {
			return fmt.Errorf("a record has the unknown kind %d", kind)
		}
		if err := visit(kind, &body); err != nil {
			return err
		}
	}
	return nil
}

func (j *Journal) newEntryIter() (*pebble.Iterator, error) {
	return j.db.NewIter(&pebble.IterOptions{LowerBound: []byte{entryPrefix}, UpperBound: []byte{entryPrefix + 1}})
}

func (j *Journal) lastEntry() (last entryNumber, err error) {
	it, err := j.newEntryIter()
	if err != nil {
		return 0, err
	}
	if it.Last() {
		last = entryNumber(binary.BigEndian.Uint64(it.Key()[1:]))
	}
	return last, it.Close()
}

// scan calls visit for every committed record, in order, until it fails.
func (j *Journal) scan(visit func(recordKind, *decoder) error) (err error) {
	it, err := j.newEntryIter()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, it.Close()) }()
	number := entryNumber(1)
	for valid := it.First(); valid; valid, number = it.Next(), number+1 {
		if string(it.Key()) != string(number.key()) {
			return fmt.Errorf("journal entry %d is missing", number)
		}
		records, err := it.ValueAndErr()
		if err == nil {
			err = eachRecord(records, visit)
		}
		if err != nil {
			return fmt.Errorf("journal entry %d: %w", number, err)
		}
	}
	return nil
}
