package riskcore_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests reach the same state in two ways on random days, and compare the two bit for bit. The random days
// come from the generator in random_market_test.go.

const invariantDays = 15

// expectSameLines compares two results of Core.State or Core.Figures, and stops the test at the first difference.
func expectSameLines(t *testing.T, when string, got, want []string) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("%s:\n got %s\nwant %s", when, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%s: the state has %d lines, want %d", when, len(got), len(want))
	}
}

func TestRejectionOrRepeatChangesNothing(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, gen.market)
		var records []riskcore.Record
		before := core.State()
		for range reportsPerDay {
			r := gen.report(records)
			outcome := core.Decide(r)
			after := core.State()
			if !outcome.Accepted() || outcome.Repeat {
				expectSameLines(t, "after "+describe(outcome), after, before)
			}
			before = after
			records = append(records, riskcore.Record{Report: r, Decision: outcome.Decision})
		}
	})
}

func TestRestoredCoreIsTheSameCore(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, gen.market)
		restored := mustOpen(t, gen.market)
		var records []riskcore.Record
		play := func() {
			for range reportsPerDay {
				r := gen.report(records)
				if outcome := core.Decide(r); !outcome.Repeat {
					records = append(records, riskcore.Record{Report: r, Decision: outcome.Decision})
				}
			}
		}
		play()
		updates := gen.priceChange()
		mustReprice(t, core, updates...)
		play()

		mustReprice(t, restored, updates...)
		if err := riskcore.Restore(restored, changesOf(records...)); err != nil {
			t.Fatal(err)
		}
		expectSameLines(t, "once restored", restored.State(), core.State())
		for i := range reportsPerDay {
			r := gen.report(records)
			// About half the reports keep an id that the day may already have used.
			r.ID += riskcore.ReportID(pick(gen, "", fmt.Sprint("-", i)))
			got := describe(restored.Decide(r))
			want := describe(core.Decide(r))
			if got != want {
				t.Fatalf("%+v\nrestored: %s\noriginal: %s", r, got, want)
			}
		}
	})
}

// withoutLimits changes a market so that every valid trade passes, whatever came before it.
func withoutLimits(m *market.Market) *market.Market {
	for i := range m.Members {
		m.Members[i].Modes = allAlert
	}
	for i := range m.Accounts {
		m.Accounts[i].Collateral = 1_000_000 * million
	}
	// One account has no collateral, so that its risk shows in the figures. It therefore cannot trade over the counter.
	last := &m.Accounts[len(m.Accounts)-1]
	last.Collateral = 0
	last.OTC = false
	return m
}

func TestOrderOfTradesDoesNotMatter(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		m := withoutLimits(gen.market)
		var trades []riskcore.Report
		for i := range 3 * reportsPerDay {
			trades = append(trades, gen.trade(i))
		}
		figuresAfterTrades := func() []string {
			core := mustOpen(t, m)
			for _, r := range trades {
				core.Decide(r)
			}
			return core.Figures()
		}
		want := figuresAfterTrades()
		if slices.Equal(want, mustOpen(t, m).Figures()) {
			t.Fatal("no trade was booked")
		}
		gen.Shuffle(len(trades), func(i, j int) { trades[i], trades[j] = trades[j], trades[i] })
		expectSameLines(t, "in another order", figuresAfterTrades(), want)
	})
}

func TestAnnulmentUndoesItsTrade(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, withoutLimits(gen.market))
		var standing []riskcore.Report
		opening := core.Figures()
		for i := range reportsPerDay / 2 {
			if r := gen.trade(2 * i); core.Decide(r).Accepted() {
				standing = append(standing, r)
			}
			before := core.Figures()
			if r := gen.trade(2*i + 1); core.Decide(r).Accepted() {
				expect(t, core, annulment(r), "accepted")
				expectSameLines(t, "after annulling "+string(r.ID), core.Figures(), before)
			}
		}
		if len(standing) == 0 {
			t.Fatal("no trade was booked")
		}
		for _, i := range gen.Perm(len(standing)) {
			expect(t, core, annulment(standing[i]), "accepted")
		}
		expectSameLines(t, "after annulling every trade", core.Figures(), opening)
	})
}

func TestSnapshotReadBesideTradesShowsOneMoment(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, gen.market)
		var records []riskcore.Record
		play := func(count int) {
			for range count {
				r := gen.report(records)
				if outcome := core.Decide(r); !outcome.Repeat {
					records = append(records, riskcore.Record{Report: r, Decision: outcome.Decision})
				}
			}
		}
		play(reportsPerDay)
		mustReprice(t, core, gen.priceChange()...)
		reader := core.OpenSnapshot()
		atOpening := core.State()
		before := len(records)

		snapshot := riskcore.Snapshot{Market: reader.Market, Registered: reader.Registered}
		for range gen.market.Accounts {
			play(10)
			snapshot.Accounts = append(snapshot.Accounts, reader.Accounts.Next(1)...)
		}
		reader.Accounts.Close()
		for n := range reader.Tape.Len() {
			snapshot.Tape = append(snapshot.Tape, reader.Tape.PackedAt(n+1))
		}

		resumed, err := riskcore.Resume(snapshot, changesOf())
		if err != nil {
			t.Fatal(err)
		}
		expectSameLines(t, "resumed", resumed.State(), atOpening)
		if err := riskcore.Restore(resumed, changesOf(records[before:]...)); err != nil {
			t.Fatal(err)
		}
		expectSameLines(t, "resumed and caught up", resumed.State(), core.State())
	})
}
