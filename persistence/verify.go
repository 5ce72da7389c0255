package persistence

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Summary is what a verified journal holds.
type Summary struct {
	Entries, Decisions, Accepted, Snapshots int
	// Hash is the last entry's, in hexadecimal. It covers the whole journal.
	Hash string
}

func (s Summary) String() string {
	return fmt.Sprintf("entries %d, decisions %d (%d accepted), snapshots %d, last hash %s", s.Entries, s.Decisions,
		s.Accepted, s.Snapshots, s.Hash)
}

// Difference is a recorded decision that would not be taken today.
type Difference struct {
	Recorded riskcore.Record
	Now      riskcore.Decision
}

// verification is one pass over a journal.
type verification struct {
	*Reader
	Summary
	onDifference func(Difference)

	core         *riskcore.Core
	pending      []riskcore.Change // not yet given to core
	pendingBytes int
	marks        []entryNumber // of the snapshots still to come
	sessions     map[market.VenueID]*sessionIndex
	notes        noteIndex
}

// maxBatchBytes of records are replayed as a batch. It bounds the memory, and every account is revalued after each.
const maxBatchBytes = 32 << 20

// Verify reads the whole journal. It checks the chain of hashes, replays every change, and holds each
// snapshot and the indexes of FIX messages, notes and reports against the replay. If onDifference is not nil, it also
// decides every report again, and is told where the answer differs.
func (r *Reader) Verify(ctx context.Context, onDifference func(Difference)) (Summary, error) {
	v := &verification{
		Reader: r, onDifference: onDifference, sessions: map[market.VenueID]*sessionIndex{}, notes: noteIndex{},
	}
	err := v.run(ctx)
	if ctx.Err() != nil {
		return v.Summary, ctx.Err()
	}
	return v.Summary, r.damaged(err)
}

func (v *verification) run(ctx context.Context) error {
	m, err := v.seedMarket()
	if err != nil {
		return err
	}
	if v.core, err = riskcore.New(m); err != nil {
		return atEntry(1, err)
	}
	if v.marks, err = v.snapshotMarks(); err != nil {
		return err
	}
	reports, err := v.newIndexCheck()
	if err != nil {
		return err
	}
	err = v.scan(1, func(r record) error {
		v.Entries = int(r.entry)
		return cmp.Or(ctx.Err(), reports.visit(r), v.visit(r))
	})
	if err != nil {
		return err
	}
	if err := v.catchUp(); err != nil {
		return err
	}
	if len(v.marks) > 0 {
		return v.badSnapshot(v.marks[0], errors.New("the journal has no mark of it"))
	}
	last, _, err := v.entry(entryNumber(v.Entries))
	v.Hash = hex.EncodeToString(last[:])
	return cmp.Or(err, v.checkIndex(), v.notes.check(v.store), reports.end())
}

func (v *verification) visit(r record) error {
	switch r.kind {
	case sentRecord, expectRecord, resetRecord:
		return v.visitSession(r)
	case noteRecord:
		return v.notes.visit(r)
	case markRecord:
		if len(v.marks) > 0 && v.marks[0] == r.entry {
			return v.compareSnapshot()
		}
	}
	size := len(r.body.Rest)
	change, err := r.change()
	if change == nil || err != nil {
		return err
	}
	if rec, ok := change.(riskcore.Record); ok {
		if v.Decisions++; rec.Decision.Accepted() {
			v.Accepted++
		}
		if v.onDifference != nil {
			return v.review(rec)
		}
	}
	if v.pending, v.pendingBytes = append(v.pending, change), v.pendingBytes+size; v.pendingBytes >= maxBatchBytes {
		return v.catchUp()
	}
	return nil
}

func (v *verification) catchUp() error {
	if len(v.pending) == 0 {
		return nil
	}
	changes := v.pending
	v.pending, v.pendingBytes = nil, 0
	return riskcore.Restore(v.core, func(yield func(riskcore.Change, error) bool) {
		slices.Values(changes)(func(change riskcore.Change) bool { return yield(change, nil) })
	})
}

func (v *verification) review(rec riskcore.Record) error {
	if err := v.catchUp(); err != nil {
		return err
	}
	now, err := riskcore.Review(v.core, rec)
	// The wording of a rejection may change between releases.
	if was := rec.Decision; now.Reason != was.Reason || now.Registration != was.Registration ||
		now.Expiry != was.Expiry {
		v.onDifference(Difference{rec, now})
	}
	return err
}

func (v *verification) compareSnapshot() error {
	mark := v.marks[0]
	v.marks = v.marks[1:]
	if err := v.catchUp(); err != nil {
		return err
	}
	loaded, err := v.loadSnapshot(mark)
	if err != nil {
		return err
	}
	resumed, err := riskcore.Resume(loaded.Snapshot, nil)
	if err != nil {
		return v.badSnapshot(mark, err)
	}
	stored, storedErr := stateHash(resumed)
	replayed, replayedErr := stateHash(v.core)
	if err = errors.Join(storedErr, replayedErr); err == nil && stored != replayed {
		err = errors.New("it differs from the state that the journal gives at that point")
	}
	v.Snapshots++
	return v.badSnapshot(mark, err)
}

// sessionIndex is what the index should say of one venue.
type sessionIndex struct {
	expected int
	sent     []sentEntry
}

type sentEntry struct {
	lastSequence int
	entry        entryNumber
}

func (v *verification) visitSession(r record) error {
	venue := market.VenueID(r.body.Text())
	if v.sessions[venue] == nil || r.kind == resetRecord {
		v.sessions[venue] = &sessionIndex{expected: 1}
	}
	switch s := v.sessions[venue]; r.kind {
	case expectRecord:
		s.expected = int(r.body.Int())
	case sentRecord:
		sequence, _ := int(r.body.Int()), r.body.Text()
		var previous sentEntry
		if len(s.sent) > 0 {
			previous = s.sent[len(s.sent)-1]
		}
		if sequence != previous.lastSequence+1 {
			return fmt.Errorf("message %d to %s follows message %d", sequence, venue, previous.lastSequence)
		}
		if previous.entry == r.entry {
			s.sent = s.sent[:len(s.sent)-1]
		}
		s.sent = append(s.sent, sentEntry{sequence, r.entry})
	}
	return r.body.End()
}

func (v *verification) checkIndex() error {
	for venue, want := range v.sessions {
		var sent []sentEntry
		err := v.withSentIndex(venue, func(it *pebble.Iterator) error {
			for valid := it.First(); valid; valid = it.Next() {
				sent = append(sent, sentEntry{int(numberOf(it.Key())), numberOf(it.Value())})
			}
			return nil
		})
		_, expected, sequencesErr := v.sequences(venue)
		if err = errors.Join(err, sequencesErr); err != nil {
			return err
		}
		if expected != want.expected || !slices.Equal(sent, want.sent) {
			return fmt.Errorf("the index of %s's FIX session does not match the log", venue)
		}
	}
	return nil
}
