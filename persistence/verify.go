package persistence

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Summary counts what a verified journal holds.
type Summary struct {
	Entries, Decisions, Accepted, Snapshots int
	// Hash is the last entry's hash, in hexadecimal. It covers the whole journal.
	Hash string
}

func (s Summary) String() string {
	return fmt.Sprintf("entries %d, decisions %d (%d accepted), snapshots %d, last hash %s",
		s.Entries, s.Decisions, s.Accepted, s.Snapshots, s.Hash)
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
	markers      []entryNumber // of the snapshots still to be compared
	sessions     map[market.VenueID]*expectedSession
	metadata     expectedMetadata
}

// maxBatchBytes bounds the records that are held in memory and replayed as one batch. Every account is revalued after
// each batch, so small batches would be slow.
const maxBatchBytes = 32 << 20

// Verify reads the whole journal. It checks the chain of hashes, replays every change, and compares each snapshot and
// the indexes of FIX messages, metadata and reports with the replay. If onDifference is not nil, Verify also decides
// every report again, and calls onDifference wherever the answer differs.
func (r *Reader) Verify(ctx context.Context, onDifference func(Difference)) (Summary, error) {
	v := &verification{
		Reader: r, onDifference: onDifference,
		sessions: map[market.VenueID]*expectedSession{}, metadata: expectedMetadata{},
	}
	err := v.run(ctx)
	return v.Summary, r.damagedUnlessCancelled(ctx, err)
}

func (v *verification) run(ctx context.Context) error {
	m, err := v.seedMarket()
	if err != nil {
		return err
	}
	if v.core, err = riskcore.New(m); err != nil {
		return atEntry(1, err)
	}
	if v.markers, err = v.snapshotMarkers(); err != nil {
		return err
	}
	reports, err := v.newReportIndexCheck()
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
	if err := v.replayPending(); err != nil {
		return err
	}
	if len(v.markers) > 0 {
		return v.badSnapshot(v.markers[0], errors.New("the journal has no marker for it"))
	}
	last, _, err := v.readEntry(entryNumber(v.Entries))
	v.Hash = hex.EncodeToString(last[:])
	return cmp.Or(err, v.checkSessions(), v.metadata.check(v.store), reports.end())
}

func (v *verification) visit(r record) error {
	switch r.kind {
	case sentRecord, expectRecord, resetRecord:
		return v.visitSession(r)
	case metadataRecord:
		return v.metadata.visit(r.body)
	case markerRecord:
		if len(v.markers) > 0 && v.markers[0] == r.entry {
			return v.compareSnapshot()
		}
	}
	change, err := r.change()
	if change == nil || err != nil {
		return err
	}
	if rec, ok := change.(riskcore.Record); ok {
		v.Decisions++
		if rec.Decision.Accepted() {
			v.Accepted++
		}
		if v.onDifference != nil {
			return v.review(rec)
		}
	}
	v.pending = append(v.pending, change)
	v.pendingBytes += len(r.body.Rest)
	if v.pendingBytes >= maxBatchBytes {
		return v.replayPending()
	}
	return nil
}

func (v *verification) replayPending() error {
	if len(v.pending) == 0 {
		return nil
	}
	changes := v.pending
	v.pending = nil
	v.pendingBytes = 0
	return riskcore.Restore(v.core, func(yield func(riskcore.Change, error) bool) {
		for _, change := range changes {
			if !yield(change, nil) {
				return
			}
		}
	})
}

// review decides a recorded report again, reports any difference, and books the recorded decision.
func (v *verification) review(rec riskcore.Record) error {
	if err := v.replayPending(); err != nil {
		return err
	}
	now, err := riskcore.Review(v.core, rec)
	// A rejection's detail is not compared, as it may change between releases.
	was := rec.Decision
	if now.Reason != was.Reason || now.Registration != was.Registration || now.Expiry != was.Expiry {
		v.onDifference(Difference{rec, now})
	}
	return err
}

// compareSnapshot checks that the next snapshot has the state that the replay has reached.
func (v *verification) compareSnapshot() error {
	marker := v.markers[0]
	v.markers = v.markers[1:]
	if err := v.replayPending(); err != nil {
		return err
	}
	loaded, err := v.loadSnapshot(marker)
	if err != nil {
		return err
	}
	resumed, err := riskcore.Resume(loaded.Snapshot, nil)
	if err != nil {
		return v.badSnapshot(marker, err)
	}
	stored, storedErr := stateHash(resumed)
	replayed, replayedErr := stateHash(v.core)
	err = errors.Join(storedErr, replayedErr)
	if err == nil && stored != replayed {
		err = errors.New("it differs from the state that the journal gives at that point")
	}
	v.Snapshots++
	return v.badSnapshot(marker, err)
}
