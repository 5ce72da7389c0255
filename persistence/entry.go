package persistence

import (
	"crypto/sha256"
	"fmt"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// entryNumber counts a journal's entries from 1, with no gaps.
type entryNumber uint64

// entryPrefix and an entry's number are the key of its hash and its records.
const entryPrefix = "e"

// endOfLog is beyond every entry.
const endOfLog = ^entryNumber(0)

func (n entryNumber) key() []byte { return logdb.Key(entryPrefix, n) }

// numberOf returns the number that a key ends in.
func numberOf(key []byte) entryNumber { return entryNumber(logdb.TrailingNumber(key)) }

// entry is the records of one commit. Pebble stores its hash and its records in one batch, so it survives whole or not
// at all.
type entry struct {
	number  entryNumber
	records []byte // each is a kind, a length as a uvarint, and a body
	// sessions and metadata are the changes that the records make to those two indexes.
	sessions []sessionChange
	metadata []MetadataRecord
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
	markerRecord    recordKind = 7 // the place in the log at which a snapshot was taken
	accountRecord   recordKind = 8 // only in a snapshot
	metadataRecord  recordKind = 9
	openingRecord   recordKind = 10 // a snapshot of a day that has just opened
	formatRecord    recordKind = 11 // the format in which a cluster's leader writes from here on
)

// reset empties the entry, so that its memory can be used for another.
func (e *entry) reset(number entryNumber) {
	// After a market or an opening, the entry has more memory than is worth keeping.
	if cap(e.records) > 2*maxPendingBytes {
		*e = entry{}
	}
	*e = entry{number: number, records: e.records[:0], sessions: e.sessions[:0], body: e.body}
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

// eachRecord calls visit for the records of an entry, until visit returns an error.
func eachRecord(records []byte, visit func(recordKind, *decoder) error) error {
	var body decoder
	d := decoder{Rest: records}
	for len(d.Rest) > 0 {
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

// hash is an entry's SHA-256. It covers the previous entry's hash too, so the entries form a chain in which none can be
// changed, dropped or moved unnoticed.
type hash [sha256.Size]byte

// next returns the hash of the entry that follows the one whose hash is h.
func (h hash) next(number entryNumber, records []byte) (next hash) {
	digest := sha256.New()
	digest.Write(h[:])
	digest.Write(number.key())
	digest.Write(records)
	digest.Sum(next[:0])
	return next
}

// splitEntry splits a stored entry into its hash and its records.
func splitEntry(value []byte) (h hash, records []byte, err error) {
	if len(value) < len(h) {
		return h, nil, varint.ErrMalformed
	}
	return hash(value), value[len(h):], nil
}
