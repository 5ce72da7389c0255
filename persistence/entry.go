package persistence

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// entryNumber counts a journal's entries from 1, with no gaps.
type entryNumber uint64

const entryPrefix = 'e'

// endOfLog is beyond every entry.
const endOfLog = ^entryNumber(0)

func (n entryNumber) key() []byte {
	return binary.BigEndian.AppendUint64([]byte{entryPrefix}, uint64(n))
}

// numberOf returns the number that a key ends in.
func numberOf(key []byte) entryNumber { return entryNumber(logdb.TrailingNumber(key)) }

// entry is the records of one commit. Pebble stores its hash and its records in one batch, so it survives whole or not
// at all.
type entry struct {
	number   entryNumber
	records  []byte // each is a kind, a length as a uvarint, and a body
	sessions []sessionChange
	notes    []MetadataRecord
	body     []byte // scratch space for the record being encoded
}

// recordKind values are stored, so they never change.
type recordKind byte

const (
	marketRecord    recordKind = 1
	decisionRecord  recordKind = 2
	sentRecord      recordKind = 3
	expectRecord    recordKind = 4
	resetRecord     recordKind = 5
	amendmentRecord recordKind = 6
	markRecord      recordKind = 7 // the instant that a snapshot shows
	accountRecord   recordKind = 8 // only in a snapshot
	noteRecord      recordKind = 9
	openingRecord   recordKind = 10 // a snapshot of a day that has just opened
	formatRecord    recordKind = 11 // the format in which a cluster's leader writes from here on
)

func (e *entry) reset(number entryNumber) {
	if cap(e.records) > 2*maxPendingBytes { // a market or an opening, whose space is not worth keeping
		*e = entry{}
	}
	e.number, e.records, e.sessions, e.notes = number, e.records[:0], e.sessions[:0], nil
}

// addRecord adds a record whose body is what appendBody appends to an empty slice.
func (e *entry) addRecord(kind recordKind, appendBody func([]byte) []byte) {
	e.body = appendBody(e.body[:0])
	e.records = appendRecord(e.records, kind, e.body)
}

func appendRecord[T varint.Text](records []byte, kind recordKind, body T) []byte {
	return varint.AppendText(append(records, byte(kind)), body)
}

// decoder reads the fields of a record's body.
type decoder = varint.Decoder[[]byte]

// eachRecord calls visit for the records of an entry, until it fails.
func eachRecord(records []byte, visit func(recordKind, *decoder) error) error {
	var body decoder
	for d := (decoder{Rest: records}); len(d.Rest) > 0; {
		kind := recordKind(d.Rest[0])
		d.Rest = d.Rest[1:]
		body = decoder{Rest: d.Text()}
		if d.Err() != nil {
			return d.Err()
		}
		if kind < marketRecord || kind > formatRecord {
			return fmt.Errorf("a record has the unknown kind %d", kind)
		}
		if err := visit(kind, &body); err != nil {
			return err
		}
	}
	return nil
}

// hash is a link of the chain: each entry's covers the one before, so no entry can be changed, dropped or moved
// unnoticed.
type hash [sha256.Size]byte

func (h hash) next(number entryNumber, records []byte) (next hash) {
	digest := sha256.New()
	digest.Write(h[:])
	digest.Write(number.key())
	digest.Write(records)
	digest.Sum(next[:0])
	return next
}

// splitEntry takes apart an entry as it is stored.
func splitEntry(value []byte) (h hash, records []byte, err error) {
	if len(value) < len(h) {
		return h, nil, varint.ErrMalformed
	}
	return hash(value), value[len(h):], nil
}
