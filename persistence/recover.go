package persistence

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Recover rebuilds the core from the latest snapshot and the entries since. It returns nil if
// the journal is empty. It must be called before anything is appended.
func (j *Journal) Recover() (*riskcore.Core, error) {
	j.snapshotFilesMu.Lock()
	defer j.snapshotFilesMu.Unlock()
	marker, err := j.latestSnapshot()
	if err != nil || j.durable == 0 && marker == 0 {
		return nil, err
	}
	from := new(snapshot)
	if marker > 0 {
		from, err = j.loadSnapshot(marker)
	} else {
		from.Market, err = j.seedMarket()
	}
	if err != nil {
		return nil, err
	}
	j.replayed = marker
	j.snapshotWeight = weight(len(from.Accounts), len(from.Tape))

	// The log is read and decoded on another goroutine, ahead of the core.
	changes := make(chan loggedChange, changesAhead)
	var stop atomic.Bool
	go j.sendChangesAfter(marker, changes, &stop)
	var current entryNumber
	core, err := riskcore.Resume(from.Snapshot, func(yield func(riskcore.Change, error) bool) {
		for next := range changes {
			current = next.entry
			if !yield(next.change, next.err) {
				return
			}
		}
	})
	stop.Store(true)
	for range changes { //nolint:revive // Draining the channel waits for the goroutine to end.
	}
	return core, j.damaged(atEntry(current, err))
}

// loggedChange is a change to the core with the entry that has it, or the error that ended the reading.
type loggedChange struct {
	entry  entryNumber
	change riskcore.Change
	err    error
}

// These bound how far the log is read ahead of the core.
const (
	changesAhead      = 1024
	decisionsPerBatch = 64
)

// sendChangesAfter sends the changes that follow a snapshot's marker, or all changes if marker is 0, and then closes
// the channel. It ends early once stop is set. Consecutive decisions of one entry are sent as one batch. It also keeps
// replayed and sinceSnapshot up to date.
func (j *Journal) sendChangesAfter(marker entryNumber, changes chan<- loggedChange, stop *atomic.Bool) {
	defer close(changes)
	var batch riskcore.Records
	var batchEntry entryNumber
	sendBatch := func() {
		if len(batch) > 0 {
			changes <- loggedChange{entry: batchEntry, change: slices.Clone(batch)}
			batch = batch[:0]
		}
	}
	pastMarker := marker == 0
	err := j.scan(max(marker, 1), func(r record) error {
		if !pastMarker {
			pastMarker = r.kind == markerRecord
			return nil
		}
		j.replayed = r.entry
		j.sinceSnapshot++
		change, err := r.change()
		if change == nil || err != nil {
			return err
		}
		rec, isDecision := change.(riskcore.Record)
		if !isDecision || r.entry != batchEntry || len(batch) == decisionsPerBatch {
			sendBatch()
		}
		switch {
		case stop.Load():
			return errStopped
		case isDecision:
			batch = append(batch, rec)
			batchEntry = r.entry
		default:
			changes <- loggedChange{entry: r.entry, change: change}
		}
		return nil
	})
	sendBatch()
	if err != nil {
		changes <- loggedChange{err: err}
	}
}

// seedMarket returns the market that the journal was seeded with, which is its first record.
func (s *store) seedMarket() (*market.Market, error) {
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
	return m, nil
}

// change decodes what a record does to the core. It returns nil for a record that does nothing to it, such as metadata
// or a FIX message.
func (r record) change() (riskcore.Change, error) {
	switch r.kind {
	case decisionRecord:
		return decodeDecision(r.body.Rest)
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
