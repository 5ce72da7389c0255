package riskcore_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/varint"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a rejection carries a structured detail, and that one stored as English text by data format 1
// still means the same. The market, its accounts and the helpers trade and expect are explained in fixture_test.go.

// rejectedDay returns a fixture, and the records of a day on it in which everything but the first trade is rejected.
func rejectedDay(t *testing.T) (fixture, []riskcore.Record) {
	t.Helper()
	f := newFixture().withDaily()
	core := f.open(t)
	expect(t, core, trade("T1", "FUT", "10", "B", "A"), "accepted")
	expect(t, core, trade("T2", "FUT", "1", "B", "X"), "UNKNOWN_ACCOUNT")
	expect(t, core, trade("T3", "FUT", "10000000", "B", "A"), "LRI")
	mismatch := trade("T4", "FUT", "1", "A", "A2")
	mismatch.Buyer.Member = "M3"
	expect(t, core, mismatch, "PARTY_MISMATCH")
	spread := trade("T5", "", "", "B", "A")
	spread.Legs = []riskcore.Leg{
		{Symbol: "FUT", Quantity: "1", Price: "100"}, {Symbol: "CALL", Quantity: "1", Price: "10.001"},
	}
	expect(t, core, spread, "BAD_PRICE")
	for _, from := range []riskcore.AccountID{"A", "B"} { // the seller's side and the buyer's
		expectTransfer(t, core, sideOfT1(riskcore.GiveUp, from, "C", "11"), "BAD_MOVE")
		expectTransfer(t, core, sideOfT1(riskcore.GiveUp, from, "D", "1"), "BAD_MOVE")
	}

	var records []riskcore.Record
	for n := range core.Tape().Len() {
		records = append(records, core.Tape().At(n+1))
	}
	return f, records
}

func TestRejectionsNameTheirSubject(t *testing.T) {
	_, records := rejectedDay(t)
	for i, want := range []riskcore.Detail{
		{},
		{Cause: rejection.Account, Subject: rejection.Subject{Account: "X"}},
		{Cause: rejection.ClearingMember, Subject: rejection.Subject{Member: "M2"}},
		{Cause: rejection.NotOwner, Subject: rejection.Subject{Account: "A", Member: "M3"}},
		{Cause: rejection.OffTick, Subject: rejection.Subject{Leg: 2, Value: "0.01"}},
		{Cause: rejection.HoldsLess, Subject: rejection.Subject{Account: "A"}},
		{Cause: rejection.BadDestination, Subject: rejection.Subject{Account: "D"}},
		{Cause: rejection.HoldsLess, Subject: rejection.Subject{Account: "B"}},
		{Cause: rejection.BadDestination, Subject: rejection.Subject{Account: "D"}},
	} {
		if got := records[i].Decision.Detail; got != want {
			t.Errorf("decision %d has %#v, want %#v", i+1, got, want)
		}
	}
}

// packedWithText packs a record as data format 1 did, with the detail's English right after the reason.
func packedWithText(rec riskcore.Record) riskcore.Packed {
	text := rec.Decision.Detail.String()
	rec.Decision.Detail = riskcore.Detail{}
	reason := string(varint.AppendText(nil, rec.Decision.Reason))
	withText := string(varint.AppendText([]byte(reason), text))
	return riskcore.Packed(strings.Replace(string(rec.AppendPacked(nil)), reason+"\x00", withText, 1))
}

func TestRejectionsStoredAsTextMeanTheSameAndKeepTheirBytes(t *testing.T) {
	f, records := rejectedDay(t)
	core := f.open(t)
	for i, want := range records {
		stored := packedWithText(want)
		var rec riskcore.Record
		if err := stored.Unpack(&rec); err != nil || rec.Decision != want.Decision {
			t.Fatalf("%q is read as %#v, %v", stored, rec.Decision, err)
		}
		if again, err := riskcore.Review(core, rec); err != nil || again != rec.Decision {
			t.Errorf("%v is decided again as %#v, %v", rec.Decision, again, err)
		}
		if got := core.Tape().PackedAt(riskcore.Serial(i + 1)); got != stored {
			t.Errorf("the tape has %q, and the journal %q", got, stored)
		}
		if repeat := core.Decide(rec.Report); !repeat.Repeat || repeat.String() != want.Decision.String() {
			t.Errorf("a repeat of %v got %v", want.Decision, repeat)
		}
	}
}

func TestWordingARejectionAllocatesOnlyItsText(t *testing.T) {
	_, records := rejectedDay(t)
	var text string
	if allocations := testing.AllocsPerRun(10, func() { text = records[2].Decision.String() }); allocations > 1 {
		t.Errorf("%q took %v allocations", text, allocations)
	}
}
