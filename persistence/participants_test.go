package persistence

import (
	"slices"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// The venues, members and accounts that a reader finds must include every one that has been added, whether or not its
// amendment has been indexed. history_test.go explains the fixture.
func TestParticipantsAreThoseOfTheJournalsEnd(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	h := newHistory(t, mustOpen(t, vfs.NewMem()))
	check := func(when string) {
		t.Helper()
		must(t, h.Sync())
		got, err := h.participants(t.Context())
		must(t, err)
		sameSizes := len(got.Members) == len(h.market.Members) && len(got.Accounts) == len(h.market.Accounts)
		if !sameSizes || !slices.Equal(got.VenueIDs(), h.market.VenueIDs()) {
			t.Errorf("%s: got the venues %v, %d members and %d accounts",
				when, got.VenueIDs(), len(got.Members), len(got.Accounts))
		}
	}
	// add journals a new venue, member and account, which all have the given name.
	add := func(name string) {
		venue := h.market.Venues[0]
		member := h.market.Members[0]
		account := h.market.Accounts[0]
		venue.ID = market.VenueID(name)
		member.ID = market.MemberID(name)
		account.ID = market.AccountID(name)
		account.Member = member.ID
		for _, patch := range []market.Patch{
			{Venues: []market.Venue{venue}}, {Members: []market.Member{member}}, {Accounts: []market.Account{account}},
		} {
			next, err := h.market.With(&patch)
			must(t, err)
			h.market = *next
			appendPrepared, err := h.PrepareAmendment(&riskcore.Amendment{Patch: patch})
			must(t, err)
			appendPrepared()
		}
	}
	check("at the seed")
	add("FIRST")
	check("after an amendment")
	h.closeDay()
	indexAll(t, h.Journal)
	check("after a close")
	add("INDEXED")
	h.pad(segmentBytes)
	indexAll(t, h.Journal)
	add("LAST")
	check("with one amendment in the index and one after it")
}

// A gateway that starts waits for a reader that holds the folder's lock briefly, but not for another gateway.
func TestAGatewayWaitsForABriefReader(t *testing.T) {
	t.Parallel()
	f := logdb.FolderAt(vfs.NewMem(), "data")
	must(t, mustOpen(t, f.FS).Close())
	brief, err := awaitBriefLock(t.Context(), f)
	must(t, err)
	lock, err := f.Lock(lockName)
	must(t, err)
	time.AfterFunc(50*time.Millisecond, func() {
		_ = lock.Close()
		_ = brief.Close()
	})
	mustOpen(t, f.FS)
	_, err = OpenOn(f.FS, f.Dir, zerolog.Nop())
	expectError(t, err, "is in use by another process")
}
