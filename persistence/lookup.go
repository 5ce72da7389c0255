package persistence

import (
	"cmp"
	"errors"
	"slices"

	"github.com/riskgate/riskgate/riskcore"
)

// eachSegment visits, in order and until visit fails, the index's keys under a prefix, from the segment that has an
// entry on.
func (s *store) eachSegment(prefix string, from entryNumber, visit func(last entryNumber, value []byte) error) error {
	it, err := s.db.NewIter(segmentsFrom(prefix, from))
	if err != nil {
		return err
	}
	for valid := it.First(); valid && err == nil; {
		var value []byte
		if value, err = it.ValueAndErr(); err == nil {
			err = visit(numberOf(it.Key()), value)
		}
		valid = it.Next()
	}
	return cmp.Or(err, it.Close())
}

// scanSpans visits the records of the spans that the index has under a prefix, from the segment that has an entry on.
func (s *store) scanSpans(prefix string, from entryNumber, visit func(record) error) error {
	return s.eachSegment(prefix, from, func(_ entryNumber, value []byte) error {
		spans, err := decodeSpans(value)
		for i := 0; err == nil && i < len(spans); i++ {
			err = s.scanSpan(spans[i], visit)
		}
		return err
	})
}

// locate returns where a segment has reports that may have one of some ids, or refer to one, in the order of the log.
func (s *store) locate(last entryNumber, ids ...riskcore.ReportID) (found []location, err error) {
	for _, id := range ids {
		bucket, wanted := hashID(id)
		value, _, err := s.db.Lookup(bucketKey(last, bucket))
		d := decoder{Rest: value}
		for len(d.Rest) > 0 {
			if at, tag := decodeLocation(&d); tag == wanted {
				found = append(found, at)
			}
		}
		if err = cmp.Or(err, d.End()); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(found, func(a, b location) int {
		return cmp.Or(cmp.Compare(a.entry, b.entry), cmp.Compare(a.offset, b.offset))
	})
	return slices.Compact(found), nil
}

// reportAt reads one report, and no more of its entry than the chunks that it lies in.
func (s *store) reportAt(at location) (*riskcore.Record, error) {
	packed, err := s.partOfValue(at.entry.key(), len(hash{})+at.offset, at.length)
	if err == nil && checksum(packed) != at.checksum {
		err = errors.New("a report in it is not the one that was indexed")
	}
	rec := new(riskcore.Record)
	if err == nil {
		err = riskcore.Packed(packed).Unpack(rec)
	}
	return rec, atEntry(at.entry, err)
}
