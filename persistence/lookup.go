package persistence

// This file finds reports through the index, whose keys segment.go describes.

import (
	"cmp"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/riskcore"
)

// FirstWithID returns the record of a closed day that first used a report's venue, id and trade date, or nil. An error
// in reading stops the journal, because any answer to the report could then differ from the first answer.
func (x Index) FirstWithID(r *riskcore.Report) (*riskcore.Record, error) {
	j := x.journal
	j.inUse.RLock()
	defer j.inUse.RUnlock()
	if err := j.Sync(); err != nil {
		return nil, err
	}
	first, err := j.firstWithID(r)
	if err != nil {
		j.stopped.Set(j.damaged(err))
	}
	return first, err
}

// firstWithID searches from the opening of the report's trade date to the latest close. Reports that came earlier count
// only if that opening carried them over, since the core forgot the others.
func (h *handle) firstWithID(r *riskcore.Report) (first *riskcore.Record, err error) {
	opened, err := h.closingBefore(r.TradeDate.String())
	lastClosed, lastErr := h.closingBefore(afterAllCloses)
	if err = cmp.Or(err, lastErr); err != nil {
		return nil, err
	}
	if err := h.indexThrough(lastClosed); err != nil {
		return nil, err
	}
	search := idSearch{
		ids:  []riskcore.ReportID{r.ID},
		skip: func(at location) bool { return at.entry < opened },
	}
	err = h.eachWithID(prefixOfDate(r.TradeDate), span{opened, lastClosed}, search, func(rec *riskcore.Record) error {
		if !usesIDOf(&rec.Report, r) {
			return nil
		}
		first = rec
		return errStopped
	})
	return first, unlessStopped(err)
}

// usesIDOf reports whether two reports have the same venue, id and trade date, which a venue may use only once.
// A transfer between accounts does not count, because its id does not come from a venue.
func usesIDOf(earlier, r *riskcore.Report) bool {
	return earlier.ID == r.ID && earlier.Venue == r.Venue && earlier.TradeDate == r.TradeDate &&
		!earlier.Action.IsTransfer()
}

// scanSpans visits the records in the spans that the index lists under a prefix. It begins with the segment that
// contains the entry from.
func (s *store) scanSpans(prefix string, from entryNumber, visit func(record) error) error {
	return s.db.Each(logdb.KeysFrom(prefix, from), func(it *pebble.Iterator) error {
		spans, err := decodeSpans(it.Value())
		for i := 0; err == nil && i < len(spans); i++ {
			err = s.scanSpan(spans[i], visit)
		}
		return err
	})
}

// idSearch selects the reports that have one of ids, or refer to one, except at the locations that it skips.
type idSearch struct {
	ids  []riskcore.ReportID
	skip func(location) bool
}

// eachWithID visits, in the order of the log, the reports that a search selects, and a few whose id only has the same
// hash. It reads the segments that have a key under prefix and that end within the given span.
func (s *store) eachWithID(prefix string, ends span, search idSearch, visit func(*riskcore.Record) error) error {
	return s.db.Each(logdb.KeysFrom(prefix, ends.from), func(it *pebble.Iterator) error {
		last := numberOf(it.Key())
		if last > ends.to {
			return errStopped
		}
		found, err := s.locate(last, search.ids)
		for _, at := range slices.DeleteFunc(found, search.skip) {
			rec, err := s.reportAt(at)
			if err != nil {
				return err
			}
			if err := visit(&rec); err != nil {
				return err
			}
		}
		return err
	})
}

// locate returns, in the order of the log, the locations that the segment which ends at last has for some ids.
func (s *store) locate(last entryNumber, ids []riskcore.ReportID) (found []location, err error) {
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
func (s *store) reportAt(at location) (rec riskcore.Record, err error) {
	packed, err := s.partOfValue(at.entry.key(), len(hash{})+at.offset, at.length)
	if err == nil && checksum(packed) != at.checksum {
		err = errors.New("a report in it is not the one that was indexed")
	}
	if err == nil {
		rec, err = decodeDecision(packed)
	}
	return rec, atEntry(at.entry, err)
}
