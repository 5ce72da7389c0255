package persistence

import (
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"
	"iter"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
	"github.com/riskgate/riskgate/riskcore"
)

// The index of reports divides the log into segments. One ends with the entry that closes a day, or that brings it to
// segmentBytes. Its keys are written once, in one batch, and name it by its last entry:
//
//	"is" segment          → nothing; the last such key says how far the index goes
//	"id" date segment     → the spans of entries that have reports of that trade date
//	"ip" segment          → the spans of entries that change a venue, a member or an account
//	"ir" segment bucket   → the locations of the reports whose id, or the id that they refer to, hashes to that bucket
//
// The keys follow from the log alone, so every node comes to have the same. They are stored, so the constants never
// change.
const (
	indexPrefix       = "i"
	segmentPrefix     = "is"
	datePrefix        = "id"
	participantPrefix = "ip"
	bucketPrefix      = "ir"

	segmentBytes = 16 << 20
	buckets      = 256
)

func segmentKey(prefix string, last entryNumber) []byte {
	return binary.BigEndian.AppendUint64([]byte(prefix), uint64(last))
}

func prefixOfDate(date market.Date) string {
	return string(binary.BigEndian.AppendUint32([]byte(datePrefix), uint32(date)))
}

func bucketKey(last entryNumber, bucket uint32) []byte {
	return append(segmentKey(bucketPrefix, last), byte(bucket))
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(content []byte) uint32 { return crc32.Checksum(content, castagnoli) }

// hashID returns an id's bucket, and what tells it from most others there.
func hashID(id riskcore.ReportID) (bucket, tag uint32) {
	sum := checksum([]byte(id))
	return sum % buckets, sum / buckets
}

// span is a run of entries, with both its ends.
type span struct{ from, to entryNumber }

func encodeSpans(spans []span) (to []byte) {
	for _, s := range spans {
		to = varint.AppendInt(to, s.from)
		to = varint.AppendInt(to, s.to-s.from)
	}
	return to
}

func decodeSpans(value []byte) (spans []span, err error) {
	d := decoder{Rest: value}
	for len(d.Rest) > 0 {
		from := entryNumber(d.Int())
		spans = append(spans, span{from, from + entryNumber(d.Int())})
	}
	return spans, d.End()
}

// extend adds an entry to some spans. It lengthens the last of them if that reaches the entry joinable.
func extend(spans []span, entry, joinable entryNumber) []span {
	if len(spans) == 0 || spans[len(spans)-1].to < joinable {
		return append(spans, span{entry, entry})
	}
	spans[len(spans)-1].to = entry
	return spans
}

// location is where a packed report lies among an entry's records. It has the report's checksum, taken while the entry
// was held against the chain, so that one report can be read and trusted without the rest of an entry of 100 MB.
type location struct {
	entry          entryNumber
	offset, length int
	checksum       uint32
	// carried marks the copy that a day's opening keeps of the answer to a report that came before its trade date.
	carried bool
}

func (l location) appendTo(to []byte, tag uint32) []byte {
	length := int64(l.length)
	if l.carried {
		length = -length
	}
	for _, n := range [...]int64{int64(tag), int64(l.entry), int64(l.offset), length, int64(l.checksum)} {
		to = varint.AppendInt(to, n)
	}
	return to
}

func decodeLocation(d *decoder) (l location, tag uint32) {
	tag = uint32(d.Int())
	l.entry = entryNumber(d.Int())
	l.offset = int(d.Int())
	length := int(d.Int())
	l.length = max(length, -length)
	l.carried = length < 0
	l.checksum = uint32(d.Int())
	return l, tag
}

// segment is the index of some entries, while it is being built. It takes less memory than they do.
type segment struct {
	last entryNumber // of the entries added so far
	// offset is where the next record of that entry begins, and bytes is the size of all the records.
	offset, bytes int
	closesDay     bool
	// reported and reportedBefore are the last two entries that had a report.
	reported, reportedBefore entryNumber

	dates        map[market.Date][]span
	participants []span
	buckets      [buckets][]byte
}

func segmentAfter(last entryNumber) *segment {
	return &segment{last: last, dates: map[market.Date][]span{}}
}

// isFull reports whether the segment takes no entry after its last.
func (s *segment) isFull() bool { return s.closesDay || s.bytes >= segmentBytes }

// headerBytes returns the size of the kind and the length that come before a record's body.
func headerBytes(body []byte) int { return 1 + varint.LengthBytes(len(body)) }

// add must be given every record, in order. It leaves the record unread.
func (s *segment) add(r record) error {
	if r.entry != s.last {
		s.last = r.entry
		s.offset = 0
	}
	body := r.body.Rest
	offset := s.offset + headerBytes(body)
	s.bytes += headerBytes(body) + len(body)
	s.offset = offset + len(body)
	switch r.kind {
	case decisionRecord:
		return s.addReport(body, offset, false)
	case openingRecord:
		s.closesDay = true
		return s.addCarried(body, offset)
	case amendmentRecord:
		patch, err := participantsChanged(r)
		if patch != nil {
			s.participants = extend(s.participants, r.entry, r.entry-1)
		}
		return err
	}
	return nil
}

func (s *segment) addCarried(opening []byte, offset int) error {
	return eachRecord(withoutChecksum(opening), func(kind recordKind, body *decoder) error {
		start := offset + headerBytes(body.Rest)
		offset = start + len(body.Rest)
		if kind != decisionRecord {
			return nil
		}
		return s.addReport(body.Rest, start, true)
	})
}

// withoutChecksum returns the records of a snapshot that lies in an entry, whose own hash covers them.
func withoutChecksum(snapshot []byte) []byte { return snapshot[:max(0, len(snapshot)-sha256.Size)] }

func (s *segment) addReport(packed []byte, offset int, carried bool) error {
	var rec riskcore.Record
	if err := riskcore.Packed(packed).Unpack(&rec); err != nil {
		return err
	}
	if s.reported != s.last {
		s.reportedBefore = s.reported
		s.reported = s.last
	}
	// A span runs on over entries that have no report, and ends at one that has only those of other dates.
	r := &rec.Report
	s.dates[r.TradeDate] = extend(s.dates[r.TradeDate], s.last, s.reportedBefore)
	at := location{s.last, offset, len(packed), checksum(packed), carried}
	s.addID(r.ID, at)
	if r.Ref != "" {
		s.addID(r.Ref, at)
	}
	return nil
}

func (s *segment) addID(id riskcore.ReportID, at location) {
	bucket, tag := hashID(id)
	s.buckets[bucket] = at.appendTo(s.buckets[bucket], tag)
}

// keys returns the keys and values that a full segment is stored as.
func (s *segment) keys() iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for date, spans := range s.dates {
			if !yield(segmentKey(prefixOfDate(date), s.last), encodeSpans(spans)) {
				return
			}
		}
		for bucket, locations := range s.buckets {
			if len(locations) > 0 && !yield(bucketKey(s.last, uint32(bucket)), locations) {
				return
			}
		}
		if len(s.participants) > 0 && !yield(segmentKey(participantPrefix, s.last), encodeSpans(s.participants)) {
			return
		}
		yield(segmentKey(segmentPrefix, s.last), nil)
	}
}
