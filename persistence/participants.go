package persistence

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Participants returns the venues, members and accounts as they are at the journal's end, in a market that has nothing
// else. It reads only the last opening and the later amendments that changed them.
func (r *Reader) Participants(ctx context.Context) (*market.Market, error) {
	m, err := r.participants(ctx)
	return m, r.damagedUnlessCancelled(ctx, err)
}

func (s *store) participants(ctx context.Context) (*market.Market, error) {
	opened, err := s.closingBefore(afterAllCloses)
	indexed, indexErr := s.lastIndexed()
	if err = cmp.Or(err, indexErr); err != nil {
		return nil, err
	}
	opened = max(opened, 1) // Before the first close, the market is in entry 1.
	var opening market.Market
	var changes market.Patch
	var visit func(r record) error
	visit = func(r record) error {
		switch r.kind {
		case openingRecord: // It contains a marketRecord.
			return eachRecord(withoutChecksum(r.body.Rest), func(kind recordKind, body *decoder) error {
				return visit(record{r.entry, kind, body})
			})
		case marketRecord:
			opening = market.Market{}
			changes = market.Patch{}
			return json.Unmarshal(r.body.Rest, &opening)
		case amendmentRecord:
			patch, err := participantsChanged(r)
			if patch != nil {
				changes.Venues = append(changes.Venues, patch.Venues...)
				changes.Members = append(changes.Members, patch.Members...)
				changes.Accounts = append(changes.Accounts, patch.Accounts...)
			}
			return cmp.Or(err, ctx.Err())
		}
		return ctx.Err()
	}
	// Read the opening, then the amendments that the index lists, and then the entries that are not yet indexed.
	if err := s.scanSpan(span{opened, opened}, visit); err != nil {
		return nil, err
	}
	if err := s.scanSpans(participantPrefix, opened+1, visit); err != nil {
		return nil, err
	}
	if err := s.scan(max(opened, indexed)+1, visit); err != nil {
		return nil, err
	}
	m := &market.Market{Venues: opening.Venues, Members: opening.Members, Accounts: opening.Accounts}
	return m.With(&changes)
}

// participantsChanged returns an amendment's patch if it has a venue, a member or an account, and otherwise nil.
func participantsChanged(r record) (*market.Patch, error) {
	var amendment riskcore.Amendment
	err := json.Unmarshal(r.body.Rest, &amendment)
	patch := &amendment.Patch
	if err != nil || len(patch.Venues)+len(patch.Members)+len(patch.Accounts) == 0 {
		return nil, err
	}
	return patch, nil
}

// ReadParticipants opens a data folder and returns its Participants, or nil if the folder has no journal. A gateway
// that starts meanwhile waits for it, whereas an open Reader would make that start fail.
func ReadParticipants(ctx context.Context, dir string) (*market.Market, error) {
	data := logdb.FolderAt(vfs.Default, dir)
	if !data.Has(journalName) {
		return nil, nil
	}
	brief, err := awaitBriefLock(ctx, data)
	if err != nil {
		return nil, err
	}
	defer brief.Close()
	r, err := OpenReader(ctx, dir)
	if err != nil {
		return nil, err
	}
	m, err := r.Participants(ctx)
	return m, errors.Join(err, r.Close())
}
