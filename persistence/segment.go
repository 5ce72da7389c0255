package persistence

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
	"github.com/riskgate/riskgate/riskcore"
)

// The index of reports divides the log into segments. A segment ends with an entry that closes a day, or that brings
// its size to segmentBytes. Its keys are written once, in one batch, and name the segment by its last entry:
//
//	"is" segment          → nothing; the last such key says how far the index goes
//	"id" date segment     → the spans of entries that have reports of that trade date
//	"ip" segment          → the spans of entries that change a venue, a member or an account
//	"ir" segment bucket   → the locations of the reports whose id, or the id that they refer to, hashes to that bucket
//
// The keys follow from the log alone, so every node builds the same index. They are stored, so these constants must
// never change.
const (
	indexPrefix       = "i"
	segmentPrefix     = "is"
	datePrefix        = "id"
	participantPrefix = "ip"
	bucketPrefix      = "ir"

	segmentBytes = 16 << 20
	buckets      = 256
)

func prefixOfDate(date market.Date) string {
	return string(binary.BigEndian.AppendUint32([]byte(datePrefix), uint32(date)))
}

func bucketKey(last entryNumber, bucket uint32) []byte {
	return append(logdb.Key(bucketPrefix, last), byte(bucket))
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(content []byte) uint32 { return crc32.Checksum(content, castagnoli) }

// hashID returns an id's bucket, and a tag that tells it from most other ids in that bucket.
func hashID(id riskcore.ReportID) (bucket, tag uint32) {
	sum := checksum([]byte(id))
	return sum % buckets, sum / buckets
}

// span is a run of entries that includes both from and to.
type span struct{ from, to entryNumber }

func encodeSpans(spans []span) (value []byte) {
	for _, s := range spans {
		value = varint.AppendInt(value, s.from)
		value = varint.AppendInt(value, s.to-s.from)
	}
	return value
}

func decodeSpans(value []byte) (spans []span, err error) {
	d := decoder{Rest: value}
	for len(d.Rest) > 0 {
		from := entryNumber(d.Int())
		spans = append(spans, span{from, from + entryNumber(d.Int())})
	}
	return spans, d.End()
}

// addToSpans adds an entry to a list of spans. It lengthens the last span if that ends at joinable or later, and
// otherwise begins a new span.
func addToSpans(spans []span, entry, joinable entryNumber) []span {
	if len(spans) == 0 || spans[len(spans)-1].to < joinable {
		return append(spans, span{entry, entry})
	}
	spans[len(spans)-1].to = entry
	return spans
}

// location is where a packed report lies among an entry's records. It has the report's checksum, computed after the
// entry's hash was checked, so that one report can be read and trusted without the rest of an entry of 100 MB.
type location struct {
	entry          entryNumber
	offset, length int
	checksum       uint32
	// carried says that this is a copy in a day's opening, which carries over the reports that came before their trade
	// date. It is stored as the sign of the length.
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

// segment is one segment of the index while it is being built. It takes less memory than the entries that it covers.
type segment struct {
	last      entryNumber // of the entries added so far
	offset    int         // where the next record of that entry begins
	bytes     int         // the size of all the records so far
	closesDay bool
	// These are the last two entries that had a report.
	lastReportEntry, previousReportEntry entryNumber

	dates        map[market.Date][]span
	participants []span
	buckets      [buckets][]byte
}

// segmentAfter returns an empty segment that begins after an entry.
func segmentAfter(last entryNumber) *segment {
	return &segment{last: last, dates: map[market.Date][]span{}}
}

// isFull reports whether the segment must end with its last entry.
func (s *segment) isFull() bool { return s.closesDay || s.bytes >= segmentBytes }

// headerBytes returns the size of the kind and the length that come before a record's body.
func headerBytes(body []byte) int { return 1 + varint.LengthBytes(len(body)) }

// add indexes the next record of the log.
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
			s.participants = addToSpans(s.participants, r.entry, r.entry-1)
		}
		return err
	}
	return nil
}

// addCarried indexes the reports in an opening, which begins at offset in its entry.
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

func (s *segment) addReport(packed []byte, offset int, carried bool) error {
	rec, err := decodeDecision(packed)
	if err != nil {
		return err
	}
	if s.lastReportEntry != s.last {
		s.previousReportEntry = s.lastReportEntry
		s.lastReportEntry = s.last
	}
	// A span continues across entries that have no report, and ends at an entry that has only reports of other dates.
	r := &rec.Report
	s.dates[r.TradeDate] = addToSpans(s.dates[r.TradeDate], s.last, s.previousReportEntry)
	at := location{entry: s.last, offset: offset, length: len(packed), checksum: checksum(packed), carried: carried}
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

// encode returns the keys and values that a full segment is stored as.
func (s *segment) encode() map[string][]byte {
	values := map[string][]byte{string(logdb.Key(segmentPrefix, s.last)): nil}
	for date, spans := range s.dates {
		values[string(logdb.Key(prefixOfDate(date), s.last))] = encodeSpans(spans)
	}
	for bucket, locations := range s.buckets {
		if len(locations) > 0 {
			values[string(bucketKey(s.last, uint32(bucket)))] = locations
		}
	}
	if len(s.participants) > 0 {
		values[string(logdb.Key(participantPrefix, s.last))] = encodeSpans(s.participants)
	}
	return values
}
