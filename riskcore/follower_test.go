package riskcore_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover Follower, which applies a leader's changes to another core. It defers a run of amendments, and the
// decisions among them, so that the accounts are valued once for them all. Restore does the same. The fixed market and
// its accounts are explained in fixture_test.go, and the random days in random_market_test.go.

func TestAFollowerShowsOnlyStatesThatItsLeaderWasIn(t *testing.T) {
	eachDay(t, invariantDays/4, func(t *testing.T, gen *generator) {
		leader := mustOpen(t, gen.market)
		core := mustOpen(t, gen.market)
		describe := func(c *riskcore.Core) string { return strings.Join(c.State(), "\n") }
		states := []string{describe(leader)}
		follower := riskcore.NewFollower(core, func(do func()) {
			do()
			if !slices.Contains(states, describe(core)) {
				t.Fatal("the follower is in a state that the leader never was in")
			}
		})
		follow := func(change riskcore.Change) {
			states = append(states, describe(leader))
			if err := follower.Follow(change); err != nil {
				t.Fatal(err)
			}
		}

		var records []riskcore.Record
		for number := range 24 {
			patch, _, err := leader.Market().Edit(gen.command(number))
			if err == nil && leader.Amend(patch) == nil {
				follow(riskcore.Amendment{Patch: *patch})
			}
			for range gen.IntN(4) {
				report := gen.report(records)
				if outcome := leader.Decide(report); !outcome.Repeat {
					records = append(records, riskcore.Record{Report: report, Decision: outcome.Decision})
					follow(records[len(records)-1])
				}
			}
			if number%8 != 7 {
				continue
			}
			if err := follower.Flush(); err != nil {
				t.Fatal(err)
			}
			expectSameLines(t, "after a flush", core.State(), leader.State())
			if !sameUsages(core.Limits(), leader.Limits()) {
				t.Fatalf("the limits are %v, and the leader's %v", core.Limits(), leader.Limits())
			}
		}
	})
}

// listingAndTrade amends a core with a new account and a new contract, and books a trade that uses both.
func listingAndTrade(t *testing.T, core *riskcore.Core) []riskcore.Change {
	future := core.Market().Contracts[0]
	patch, _, err := core.Market().Edit([]market.Edit{
		edit("add accounts account=NEW member=M1 kind=client collateral=1000000"),
		edit("add contracts symbol=LATE kind=future group=%s multiplier=10 expiry=%s settlement=daily",
			future.Group, future.Expiry+7),
		edit("set prices symbol=LATE close=100"),
	})
	if err == nil {
		err = core.Amend(patch)
	}
	if err != nil {
		t.Fatal(err)
	}
	report := trade("1", "LATE", "1", "NEW", "B")
	decision := expect(t, core, report, "accepted").Decision
	return []riskcore.Change{riskcore.Amendment{Patch: *patch}, riskcore.Record{Report: report, Decision: decision}}
}

func TestATradeMayNameRowsOfADeferredAmendment(t *testing.T) {
	f := newFixture().funded()
	leader := f.open(t)
	followed := f.open(t)
	restored := f.open(t)
	changes := listingAndTrade(t, leader)

	follower := riskcore.NewFollower(followed, riskcore.NoLock)
	err := errors.Join(
		follower.Follow(changes[0]), follower.Follow(changes[1]), follower.Flush(),
		riskcore.Restore(restored, inOrder(changes)))
	if err != nil {
		t.Fatal(err)
	}
	expectSameLines(t, "followed", followed.State(), leader.State())
	expectSameLines(t, "restored", restored.State(), leader.State())
}

func TestADaysOpeningReplacesTheDeferredAmendments(t *testing.T) {
	f := newFixture().funded()
	followed, restored := f.open(t), f.open(t)
	changes := []riskcore.Change{listingAndTrade(t, f.open(t))[0], riskcore.Snapshot{Market: f.Market}}

	follower := riskcore.NewFollower(followed, riskcore.NoLock)
	err := errors.Join(
		follower.Follow(changes[0]), follower.Follow(changes[1]), follower.Flush(),
		riskcore.Restore(restored, inOrder(changes)))
	if err != nil {
		t.Fatal(err)
	}
	expectSameLines(t, "followed", followed.State(), f.open(t).State())
	expectSameLines(t, "restored", restored.State(), f.open(t).State())
}

func TestARestoredPriceDoesNotCopyTheMarketsPrices(t *testing.T) {
	core := newFixture().open(t)
	update := riskcore.Amendment{Patch: market.Patch{Quotes: core.Market().Quotes[:1]}}
	allocations := func(updates int) float64 {
		changes := inOrder(slices.Repeat([]riskcore.Change{update}, updates))
		return testing.AllocsPerRun(1, func() {
			if err := riskcore.Restore(core, changes); err != nil {
				t.Fatal(err)
			}
		})
	}
	if perUpdate := (allocations(1001) - allocations(1)) / 1000; perUpdate > 4 {
		t.Errorf("each further price made %v allocations", perUpdate)
	}
}
