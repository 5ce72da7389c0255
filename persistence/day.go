package persistence

import (
	"bytes"
	"cmp"
	"errors"
	"hash/maphash"
	"slices"
	"sync"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// The note under closedPrefix and a date has the number of the entry in which that day was closed and the next opened.
const closedPrefix = "closed-in/"

// PrepareOpening encodes a core whose day has just opened. The function that it returns appends it, with
// some notes, as the state from which the journal goes on. Recovery takes it as it is, and closes no day again.
func (j *Journal) PrepareOpening(next *riskcore.Core, notes ...Note) (appendIt func(), err error) {
	var opening bytes.Buffer
	capture := next.Capture()
	defer capture.Accounts.Close()
	_, err = writeSnapshot(&opening, hash{}, capture, new(sync.Mutex))
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, openingRecord, opening.Bytes())
			e.addNotes(append(notes, Note{closedPrefix + capture.Market.LastClosed.String(), e.number.key()}))
			// A restart need not read the day that has closed, if there was much of it.
			j.sinceSnapshot, j.inSnapshot = j.sinceSnapshot+j.inSnapshot+opening.Len()/amendmentBytesPerRecord, 0
		})
	}, err
}

// keptDays is how many closed days have their ids in memory, at 16 bytes a report.
const keptDays = 4

// pastDays finds the reports of days that have closed. A day's part of the log is read when it is first asked for.
type pastDays struct {
	mu   sync.Mutex
	days []pastDay // the most recently read last
}

type pastDay struct {
	date market.Date
	seed maphash.Seed
	ids  []placedID // in order
}

type placedID struct {
	hash  uint64
	entry entryNumber
}

func (d *pastDay) hashOf(r *riskcore.Report) uint64 {
	return maphash.Comparable(d.seed, [2]string{string(r.Venue), string(r.ID)})
}

func compareIDs(a, b placedID) int {
	return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(a.entry, b.entry))
}

// FirstWithID returns the record that first used a report's id on its trade date, if that day has closed. Otherwise it returns nil.
func (j *Journal) FirstWithID(r *riskcore.Report) (first *riskcore.Record, err error) {
	j.reading.RLock()
	defer j.reading.RUnlock()
	if err := j.Sync(); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			j.stopped.set(j.damaged(err, restoreABackup)) // any answer now could differ from the first
		}
	}()
	day, err := j.pastDay(r.TradeDate)
	wanted := day.hashOf(r)
	at, _ := slices.BinarySearchFunc(day.ids, placedID{hash: wanted}, compareIDs)
	for ; err == nil && first == nil && at < len(day.ids) && day.ids[at].hash == wanted; at++ {
		err = j.eachReport(day.ids[at].entry, day.ids[at].entry, r.TradeDate, func(_ entryNumber, rec riskcore.Record) {
			if first == nil && rec.Report.Venue == r.Venue && rec.Report.ID == r.ID {
				first = &rec
			}
		})
	}
	return first, err
}

func (j *Journal) pastDay(date market.Date) (pastDay, error) {
	j.past.mu.Lock()
	defer j.past.mu.Unlock()
	if at := slices.IndexFunc(j.past.days, func(d pastDay) bool { return d.date == date }); at >= 0 {
		return j.past.days[at], nil
	}
	day, key := pastDay{date: date, seed: maphash.MakeSeed()}, closedPrefix+date.String()
	from, to := entryNumber(1), entryNumber(0)
	err := j.eachNote(closedPrefix, key+"\x00", func(n Note) bool {
		number := numberOf(n.Value)
		if n.Key == key {
			to = number
		} else {
			from = number
		}
		return n.Key == key
	})
	if err != nil || to == 0 {
		return day, err
	}
	err = j.eachReport(from, to, date, func(entry entryNumber, rec riskcore.Record) {
		day.ids = append(day.ids, placedID{day.hashOf(&rec.Report), entry})
	})
	if slices.SortFunc(day.ids, compareIDs); err == nil {
		j.past.days = append(j.past.days[max(0, len(j.past.days)-keptDays+1):], day)
	}
	return day, err
}

// eachReport visits the venues' reports of one trade date in some entries, those that an opening carried over too.
func (s *store) eachReport(from, to entryNumber, date market.Date, visit func(entryNumber, riskcore.Record)) error {
	err := s.scan(from, func(r record) error {
		see := func(rec riskcore.Record) {
			if rec.Report.TradeDate == date && !rec.Report.Action.IsMove() {
				visit(r.entry, rec)
			}
		}
		if r.entry > to {
			return errStopped
		} else if r.kind != decisionRecord && r.kind != openingRecord {
			return nil
		}
		switch change, err := r.change(); change := change.(type) {
		case riskcore.Record:
			see(change)
			return err
		case riskcore.Snapshot:
			for rec, err := range change.Answers {
				if see(rec); err != nil {
					return err
				}
			}
			return nil
		default:
			return err
		}
	})
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}
