package persistence

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"iter"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Recover rebuilds the core from the latest snapshot and the entries since. It returns nil if
// the journal is empty. It must be called before anything is appended.
func (j *Journal) Recover() (*riskcore.Core, error) {
	marks, err := j.snapshots()
	if err != nil || j.durable == 0 && len(marks) == 0 {
		return nil, err
	}
	var from *snapshot
	if len(marks) > 0 {
		from, err = j.loadSnapshot(marks[len(marks)-1])
	} else {
		from, err = j.opening()
	}
	if err != nil {
		return nil, err
	}

	var at entryNumber
	core, err := riskcore.Resume(from.Snapshot, j.changesAfter(from.mark, func(r record) {
		at = r.entry
		j.sinceSnapshot++
	}))
	j.inSnapshot = len(from.Answers)
	return core, j.damaged(atEntry(at, err), restoreABackup)
}

var errStopped = errors.New("the reader stopped")

// opening returns the market that the journal was seeded with, as a snapshot of nothing done.
func (s *store) opening() (*snapshot, error) {
	m := new(market.Market)
	err := s.scan(1, func(r record) error {
		if r.kind != marketRecord {
			return errors.New("it does not begin with a market")
		}
		return cmp.Or(json.Unmarshal(r.body.rest, m), errStopped)
	})
	if !errors.Is(err, errStopped) {
		return nil, s.damaged(cmp.Or(err, atEntry(1, errMissing)), restoreABackup)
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
		err := json.Unmarshal(r.body.rest, &amendment)
		return amendment, err
	case openingRecord:
		opening, err := readSnapshot(bytes.Clone(r.body.rest))
		if err != nil {
			return nil, err
		}
		return opening.Snapshot, nil
	}
	return nil, nil
}
