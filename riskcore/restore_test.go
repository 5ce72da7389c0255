package riskcore_test

import (
	"errors"
	"testing"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests rebuild a core from recorded decisions. Restore books what was recorded without deciding again, and
// refuses records that contradict each other. The market, its accounts and the helpers trade and expect are explained
// in fixture_test.go.

// accepted returns the record of a trade in FUT that was accepted under a registration number.
func accepted(r riskcore.Report, number riskcore.Registration) riskcore.Record {
	return riskcore.Record{Report: r, Decision: riskcore.Decision{Registration: number, Expiry: today + 21}}
}

// rejected returns the record of a rejection, with the detail "as recorded".
func rejected(r riskcore.Report, reason riskcore.Reason) riskcore.Record {
	return riskcore.Record{
		Report: r, Decision: riskcore.Decision{Reason: reason, Detail: rejection.FromText("as recorded")},
	}
}

func TestRestoreDoesNotDecideAgain(t *testing.T) {
	f := newFixture()
	tighten[riskcore.LRI](f)
	core := f.open(t)
	overTheLimit := trade("T1", "FUT", "500", "A", "B")
	sound := trade("T2", "FUT", "1", "B", "C")
	err := riskcore.Restore(core, changesOf(
		accepted(overTheLimit, 41),
		rejected(sound, riskcore.OverLMC),
		rejected(trade("T1", "FUT", "7", "A", "B"), riskcore.DuplicateID),
	))
	if err != nil {
		t.Fatal(err)
	}
	expectMargin(t, core, "A", "500000")
	expectRegistration(t, core, overTheLimit, 41)
	expect(t, core, sound, "LMC: as recorded")
	expectHoldings(t, core, "C")
	expectRegistration(t, core, trade("T3", "FUT", "1", "B", "C"), 42)
}

func TestRestoreRefusesInconsistentRecords(t *testing.T) {
	const (
		twice   = `report "T1" of BVC: it is recorded twice`
		noTrade = "it refers to no standing trade"
		misfit  = "its terms do not fit the market"
	)
	t1 := trade("T1", "FUT", "1", "A", "B")
	noPrice := t1
	noPrice.Price = ""
	for _, c := range []struct {
		name, want string
		records    []riskcore.Record
	}{
		{"same report twice", twice, []riskcore.Record{accepted(t1, 1), accepted(t1, 2)}},
		{"rejected and accepted", twice, []riskcore.Record{rejected(t1, riskcore.OverLRI), accepted(t1, 1)}},
		{"annulment of nothing", noTrade, []riskcore.Record{accepted(annulment(t1), 1)}},
		{
			"annulment of a rejection", noTrade,
			[]riskcore.Record{rejected(t1, riskcore.OverLRI), accepted(annulment(t1), 1)},
		},
		{"correction of an annulled trade", noTrade, []riskcore.Record{
			accepted(t1, 1), accepted(annulment(t1), 1),
			accepted(correction("T1", trade("C1", "FUT", "2", "A", "B")), 2),
		}},
		{"unknown contract", misfit, []riskcore.Record{accepted(trade("T1", "NONE", "1", "A", "B"), 1)}},
		{"unknown buyer", misfit, []riskcore.Record{accepted(trade("T1", "FUT", "1", "Z", "B"), 1)}},
		{"unknown seller", misfit, []riskcore.Record{accepted(trade("T1", "FUT", "1", "A", "Z"), 1)}},
		{"fractional quantity", misfit, []riskcore.Record{accepted(trade("T1", "FUT", "1.5", "A", "B"), 1)}},
		{"negative quantity", misfit, []riskcore.Record{accepted(trade("T1", "FUT", "-1", "A", "B"), 1)}},
		{
			"one number twice", "was given before",
			[]riskcore.Record{accepted(t1, 1), accepted(trade("T2", "FUT", "1", "A", "B"), 1)},
		},
		{"no price", misfit, []riskcore.Record{accepted(noPrice, 1)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			expectError(t, riskcore.Restore(newFixture().open(t), changesOf(c.records...)), c.want)
		})
	}
}

func TestRestoreStopsAtAReadError(t *testing.T) {
	unreadable := errors.New("unreadable")
	err := riskcore.Restore(newFixture().open(t), func(yield func(riskcore.Change, error) bool) {
		yield(riskcore.Record{}, unreadable)
	})
	if !errors.Is(err, unreadable) {
		t.Errorf("got %v, want the reader's error", err)
	}
}

func TestReviewDecidesAgainButFollowsTheRecord(t *testing.T) {
	f := newFixture()
	tighten[riskcore.LRI](f)
	core := f.open(t)
	for _, c := range []struct {
		rec  riskcore.Record
		want riskcore.Reason
	}{
		{accepted(trade("T1", "FUT", "500", "A", "B"), 1), riskcore.OverLRI},
		{rejected(trade("T1", "FUT", "7", "A", "B"), riskcore.DuplicateID), riskcore.DuplicateID},
		{rejected(trade("T2", "FUT", "1", "B", "A"), riskcore.OverLMC), ""},
	} {
		if again, err := riskcore.Review(core, c.rec); err != nil || again.Reason != c.want {
			t.Errorf("%s: got %v, %v, want %q", c.rec.Report.ID, again, err, c.want)
		}
	}
	expectMargin(t, core, "A", "500000")
}
