package persistence

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/riskgate/riskgate/riskcore"
)

// The note under closedPrefix and a date has the number of the entry in which that day was closed and the next opened.
const closedPrefix = "closed-in/"

// PrepareOpening encodes a core whose day has just opened. The function that it returns appends it, with
// some notes, as the state from which the journal goes on. Recovery takes it as it is, and closes no day again.
func (j *Journal) PrepareOpening(next riskcore.View, notes ...MetadataRecord) (appendIt func(), err error) {
	var opening bytes.Buffer
	capture := next.Capture()
	defer capture.Accounts.Close()
	_, err = writeSnapshot(&opening, hash{}, capture)
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, openingRecord, opening.Bytes())
			e.addNotes(append(notes, MetadataRecord{closedPrefix + capture.Market.LastClosed.String(), e.number.key()}))
			// A restart need not read the day that has closed, if there was much of it.
			j.sinceSnapshot, j.inSnapshot = j.sinceSnapshot+j.inSnapshot+opening.Len()/amendmentBytesPerRecord, 0
		})
	}, err
}

// afterAllCloses sorts after the date in the key of any note under closedPrefix.
const afterAllCloses = "\xff"

// closingBefore returns the entry that closed the last day before a date, or 0 if there is none.
func (s *store) closingBefore(date string) (closing entryNumber, err error) {
	err = s.eachNote(closedPrefix, closedPrefix+date, func(n MetadataRecord) bool {
		closing = numberOf(n.Value)
		return false
	})
	return closing, err
}

// FirstWithID returns the record of a closed day that first used a report's id with its trade date, or nil.
func (x Index) FirstWithID(r *riskcore.Report) (*riskcore.Record, error) {
	j := x.journal
	j.reading.RLock()
	defer j.reading.RUnlock()
	if err := j.Sync(); err != nil {
		return nil, err
	}
	first, err := j.firstWithID(r)
	if err != nil {
		j.stopped.Set(j.damaged(err)) // any answer now could differ from the first
	}
	return first, err
}

// firstWithID searches from the opening of the trade date. Of the reports that came earlier, the core remembered only
// those that this opening carried over.
func (h *handle) firstWithID(r *riskcore.Report) (first *riskcore.Record, err error) {
	opened, err := h.closingBefore(r.TradeDate.String())
	lastClosed, lastErr := h.closingBefore(afterAllCloses)
	if err = cmp.Or(err, lastErr); err != nil {
		return nil, err
	} else if err := h.indexThrough(lastClosed); err != nil {
		return nil, err
	}
	err = h.eachSegment(prefixOfDate(r.TradeDate), opened, func(last entryNumber, _ []byte) error {
		if last > lastClosed {
			return errStopped
		}
		found, err := h.locate(last, r.ID)
		for _, at := range found {
			if at.entry < opened {
				continue
			}
			rec, err := h.reportAt(at)
			if err != nil {
				return err
			}
			if usesIDOf(&rec.Report, r) {
				first = rec
				return errStopped
			}
		}
		return err
	})
	if errors.Is(err, errStopped) {
		return first, nil
	}
	return nil, err
}

// usesIDOf reports whether two reports have what a venue may use only once. A move's id is not a venue's.
func usesIDOf(earlier, r *riskcore.Report) bool {
	return earlier.ID == r.ID && earlier.Venue == r.Venue && earlier.TradeDate == r.TradeDate &&
		!earlier.Action.IsMove()
}
