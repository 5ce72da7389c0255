package persistence

import (
	"bytes"
	"cmp"
	"errors"
	"hash/maphash"
	"slices"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// The note under closedPrefix and a date has the number of the entry in which that day was closed and the next opened.
const closedPrefix = "closed-in/"

// PrepareOpening encodes a core whose day has just opened. The function that it returns appends it, with
// some notes, as the state from which the journal goes on. Recovery takes it as it is, and closes no day again.
func (j *Journal) PrepareOpening(next *riskcore.Core, notes ...Note) (appendIt func(), err error) {
	var opening bytes.Buffer
	capture := next.Capture()
	defer capture.Accounts.Close()
	_, err = writeSnapshot(&opening, hash{}, capture)
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, openingRecord, opening.Bytes())
			e.addNotes(append(notes, Note{closedPrefix + capture.Market.LastClosed.String(), e.number.key()}))
			// A restart need not read the day that has closed, if there was much of it.
			j.sinceSnapshot, j.inSnapshot = j.sinceSnapshot+j.inSnapshot+opening.Len()/amendmentBytesPerRecord, 0
		})
	}, err
}

// keptDays is how many closed days have their ids in memory, at 16 bytes a report. It is also how many are
// searched for an id: that of its trade date, and those on which the report may have come late.
const keptDays = 4

// pastDays finds the reports of days that have closed. A day's part of the log is read when it is first asked for.
type pastDays struct {
	mu   sync.Mutex
	days []pastDay // the most recently read last
}

// span is the entries from a day's opening to its close.
type span struct{ from, to entryNumber }

type pastDay struct {
	span
	seed maphash.Seed
	ids  []placedID // in order
}

type placedID struct {
	hash  uint64
	entry entryNumber
}

// datedID is what a venue may use only once.
type datedID struct {
	venue market.VenueID
	date  market.Date
	id    riskcore.ReportID
}

func idOf(r *riskcore.Report) datedID { return datedID{r.Venue, r.TradeDate, r.ID} }

func compareIDs(a, b placedID) int {
	return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(a.entry, b.entry))
}

// FirstWithID returns the record of a closed day that first used a report's id with its trade date, or nil.
func (j *Journal) FirstWithID(r *riskcore.Report) (first *riskcore.Record, err error) {
	j.reading.RLock()
	defer j.reading.RUnlock()
	if err := j.Sync(); err != nil {
		return nil, err
	}
	days, err := j.closedFrom(r.TradeDate)
	for i := 0; err == nil && first == nil && i < min(len(days), keptDays); i++ {
		first, err = j.firstIn(days[i], idOf(r))
	}
	if err != nil {
		j.stopped.set(j.damaged(err, restoreABackup)) // any answer now could differ from the first
	}
	return first, err
}

// closedFrom returns the days that closed on or after a date, the earliest first.
func (s *store) closedFrom(date market.Date) (days []span, err error) {
	err = s.eachNote(closedPrefix, closedPrefix+"\xff", func(n Note) bool {
		if len(days) > 0 {
			days[len(days)-1].from = numberOf(n.Value)
		}
		if n.Key < closedPrefix+date.String() {
			return false
		}
		days = append(days, span{1, numberOf(n.Value)})
		return true
	})
	slices.Reverse(days)
	return days, err
}

func (j *Journal) firstIn(entries span, id datedID) (first *riskcore.Record, err error) {
	day, err := j.pastDay(entries)
	wanted := maphash.Comparable(day.seed, id)
	at, _ := slices.BinarySearchFunc(day.ids, placedID{hash: wanted}, compareIDs)
	for ; err == nil && first == nil && at < len(day.ids) && day.ids[at].hash == wanted; at++ {
		err = j.eachReport(span{day.ids[at].entry, day.ids[at].entry}, func(_ entryNumber, rec riskcore.Record) {
			if first == nil && idOf(&rec.Report) == id {
				first = &rec
			}
		})
	}
	return first, err
}

func (j *Journal) pastDay(entries span) (pastDay, error) {
	j.past.mu.Lock()
	defer j.past.mu.Unlock()
	if at := slices.IndexFunc(j.past.days, func(d pastDay) bool { return d.span == entries }); at >= 0 {
		return j.past.days[at], nil
	}
	day := pastDay{span: entries, seed: maphash.MakeSeed()}
	err := j.eachReport(entries, func(entry entryNumber, rec riskcore.Record) {
		day.ids = append(day.ids, placedID{maphash.Comparable(day.seed, idOf(&rec.Report)), entry})
	})
	if slices.SortFunc(day.ids, compareIDs); err == nil {
		j.past.days = append(j.past.days[max(0, len(j.past.days)-keptDays+1):], day)
	}
	return day, err
}

// eachReport visits the venues' reports in some entries, those that an opening carried over too.
func (s *store) eachReport(entries span, visit func(entryNumber, riskcore.Record)) error {
	err := s.scan(entries.from, func(r record) error {
		see := func(rec riskcore.Record) {
			if !rec.Report.Action.IsMove() {
				visit(r.entry, rec)
			}
		}
		if r.entry > entries.to {
			return errStopped
		} else if r.kind != decisionRecord && r.kind != openingRecord {
			return nil
		}
		switch change, err := r.change(); change := change.(type) {
		case riskcore.Record:
			see(change)
			return err
		case riskcore.Snapshot:
			for _, packed := range change.Answers {
				var rec riskcore.Record
				if err := packed.Unpack(&rec); err != nil {
					return err
				}
				see(rec)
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
