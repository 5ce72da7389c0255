package persistence

import (
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Recover rebuilds the core from the latest snapshot and the entries since. It returns nil if
// the journal is empty. It must be called before anything is appended.
func (j *Journal) Recover() (*riskcore.Core, error) {
	j.pruning.Lock()
	defer j.pruning.Unlock()
	marks, err := j.snapshotMarks()
	if err != nil || j.durable == 0 && len(marks) == 0 {
		return nil, err
	}
	var from *snapshot
	var mark entryNumber
	if len(marks) > 0 {
		mark = marks[len(marks)-1]
		from, err = j.loadSnapshot(mark)
	} else {
		from, err = j.opening()
	}
	if err != nil {
		return nil, err
	}
	j.setReplayed(mark)
	j.inSnapshot = weight(len(from.Accounts), len(from.Answers))

	var at entryNumber
	changes, stop := j.readAhead(mark)
	defer stop()
	core, err := riskcore.Resume(from.Snapshot, func(yield func(riskcore.Change, error) bool) {
		for c := range changes {
			if at = c.entry; !yield(c.change, c.err) {
				return
			}
		}
	})
	return core, j.damaged(atEntry(at, err))
}

// setReplayed tells a follower where its next CatchUp begins.
func (j *Journal) setReplayed(entry entryNumber) {
	if j.replication != nil {
		j.replication.replayed = entry
	}
}

type placedChange struct {
	entry  entryNumber
	change riskcore.Change
	err    error
}

// These bound how far the log is read ahead of the core.
const changesAhead, recordsPerChange = 1024, 64

// readAhead is changesAfter on a goroutine of its own, which has ended once stop returns. It joins the
// decisions of an entry together, and counts the records in sinceSnapshot.
func (j *Journal) readAhead(mark entryNumber) (_ <-chan placedChange, stop func()) {
	changes := make(chan placedChange, changesAhead)
	var stopping atomic.Bool
	go func() {
		defer close(changes)
		var at, joinedAt entryNumber
		var joined riskcore.Records
		flush := func() {
			if len(joined) > 0 {
				changes <- placedChange{joinedAt, slices.Clone(joined), nil}
				joined = joined[:0]
			}
		}
		defer flush()
		for change, err := range j.changesAfter(mark, func(r record) {
			at = r.entry
			j.setReplayed(at)
			j.sinceSnapshot++
		}) {
			rec, isDecision := change.(riskcore.Record)
			if !isDecision || at != joinedAt || len(joined) == recordsPerChange {
				flush()
			}
			if stopping.Load() {
				return
			}
			if isDecision {
				joined, joinedAt = append(joined, rec), at
			} else {
				changes <- placedChange{at, change, err}
			}
		}
	}()
	return changes, func() {
		stopping.Store(true)
		for open := true; open; {
			_, open = <-changes
		}
	}
}

var errStopped = errors.New("the reader stopped")

// opening returns the market that the journal was seeded with, as a snapshot of nothing done.
func (s *store) opening() (*snapshot, error) {
	m := new(market.Market)
	err := s.scan(1, func(r record) error {
		if r.kind != marketRecord {
			return errors.New("it does not begin with a market")
		}
		return cmp.Or(json.Unmarshal(r.body.Rest, m), errStopped)
	})
	if !errors.Is(err, errStopped) {
		return nil, s.damaged(cmp.Or(err, atEntry(1, errMissing)))
	}
	return &snapshot{Snapshot: riskcore.Snapshot{Market: m}}, nil
}

// changesAfter returns the changes that follow the snapshot mark in an entry, or all of them if
// mark is 0. An error ends the sequence. see is shown every record that follows, of any kind.
func (s *store) changesAfter(mark entryNumber, see func(record)) iter.Seq2[riskcore.Change, error] {
	return func(yield func(riskcore.Change, error) bool) {
		begun := mark == 0
		err := s.scan(max(mark, 1), func(r record) error {
			if !begun {
				begun = r.kind == markRecord
				return nil
			}
			see(r)
			change, err := r.change()
			if err == nil && change != nil && !yield(change, nil) {
				return errStopped
			}
			return err
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}

// change returns what a record did to the core, which is nil for a note or a FIX session's.
func (r record) change() (riskcore.Change, error) {
	switch r.kind {
	case decisionRecord:
		return decodeDecision(r.body)
	case amendmentRecord:
		var amendment riskcore.Amendment
		err := json.Unmarshal(r.body.Rest, &amendment)
		return amendment, err
	case openingRecord:
		opening, err := readSnapshot(r.body.Rest)
		if err != nil {
			return nil, err
		}
		return opening.Snapshot, nil
	}
	return nil, nil
}
