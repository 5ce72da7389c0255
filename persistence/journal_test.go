package persistence

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that what is appended to the journal is read back unchanged, and is durable once it is synced.

// readDecisions returns every decision in a journal, in order.
func readDecisions(t testing.TB, j *Journal) (all []riskcore.Record) {
	t.Helper()
	must(t, j.eachDecision(t.Context(), Selection{}, func(rec *riskcore.Record) error {
		all = append(all, *rec)
		return nil
	}))
	return all
}

// sampleRecord returns a decision whose fields have distinct values, so that a field that is lost or swapped shows.
func sampleRecord(id string) *riskcore.Record {
	return &riskcore.Record{
		Report: riskcore.Report{
			Venue: "BVC", ID: riskcore.ReportID(id), Action: riskcore.Correct, Ref: "ref",
			TradeDate: 1, Maturity: 2, EndDate: 3, Received: time.Unix(1547647200, 999).UTC(),
			Symbol: "símbolo", Quantity: "1.5", Price: "-0",
			Buyer: riskcore.Side{Account: "B", Member: "MB"}, Seller: riskcore.Side{Account: "S", Member: "MS"},
		},
		Decision: riskcore.Decision{
			Reason: riskcore.OverLRI, Detail: rejection.FromText("who"),
			Registration: 1 << 40, Expiry: 4,
		},
	}
}

func TestDecisionsComeBackAsTheyWentIn(t *testing.T) {
	fs := vfs.NewMem()
	j := mustOpen(t, fs)
	want := []riskcore.Record{*sampleRecord("full"), {}}
	j.AppendDecision(&want[0])
	j.Sessions().AppendSent("BVC", 1, []byte("in between"))
	must(t, j.Sync())
	j.AppendDecision(&want[1])
	must(t, j.Close())
	if got := readDecisions(t, mustOpen(t, fs)); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestStoredMarketGivesTheSameFigures(t *testing.T) {
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		j := mustOpen(t, vfs.NewMem())
		if m, err := j.Recover(); m != nil || err != nil {
			t.Fatalf("an empty journal gave %v, %v", m, err)
		}
		must(t, j.Seed(c.Market))
		if j.Seed(c.Market) == nil {
			t.Error("a journal was seeded twice")
		}
		stored, err := j.seedMarket()
		must(t, err)
		figures := func(m *market.Market) (all []any) {
			core, err := riskcore.New(m)
			must(t, err)
			for _, r := range c.Reports {
				core.Decide(r)
			}
			for _, a := range m.Accounts {
				all = append(all, core.View().Exposure(a.ID))
			}
			return append(all, fmt.Sprint(core.View().Limits()))
		}
		got, want := figures(stored), figures(c.Market)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	})
}

func TestWhatWasSyncedSurvivesPowerLoss(t *testing.T) {
	fs := vfs.NewCrashableMem()
	j := mustOpen(t, fs)
	const writers, perWriter = 4, 200
	var wg sync.WaitGroup
	for w := range writers {
		wg.Go(func() {
			for i := range perWriter {
				j.AppendDecision(sampleRecord(fmt.Sprint(w, "-", i)))
				if err := j.Sync(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	wg.Wait()
	j.AppendDecision(sampleRecord("never synced"))

	next := make([]int, writers)
	for _, rec := range readDecisions(t, mustOpen(t, fs.CrashClone(vfs.CrashCloneCfg{}))) {
		var w, i int
		if _, err := fmt.Sscanf(string(rec.Report.ID), "%d-%d", &w, &i); err != nil || i != next[w] {
			t.Fatalf("%s is out of place", rec.Report.ID)
		}
		next[w]++
	}
	if want := slices.Repeat([]int{perWriter}, writers); !slices.Equal(next, want) {
		t.Errorf("recovered %v decisions by writer, want %v", next, want)
	}
}

func TestOneSyncCoversManyAppends(t *testing.T) {
	j := mustOpen(t, vfs.NewMem())
	for i := range 100 {
		j.AppendDecision(sampleRecord(fmt.Sprint(i)))
	}
	must(t, j.Sync())
	must(t, j.Sync())
	if j.durable != 1 {
		t.Errorf("100 appends took %d commits", j.durable)
	}
}

func TestUnsyncedAppendsAreBounded(t *testing.T) {
	j := mustOpen(t, vfs.NewMem())
	for i := range 3 * maxPendingBytes >> 10 {
		j.Sessions().AppendSent("BVC", i+1, make([]byte, 1<<10))
		if len(j.open.records) > maxPendingBytes {
			t.Fatalf("%d bytes are waiting", len(j.open.records))
		}
	}
}

func TestSessionsAreFoundAcrossEntriesAndResets(t *testing.T) {
	fs := vfs.NewMem()
	j := mustOpen(t, fs)
	send := func(venue market.VenueID, prefix string, sequences ...int) {
		for _, n := range sequences {
			j.Sessions().AppendSent(venue, n, fmt.Append(nil, prefix, n))
		}
	}
	send("BVC", "old", 1, 2, 3, 4, 5, 6)
	j.Sessions().AppendExpected("BVC", 9)
	must(t, j.Sync())
	send("BVC", "old", 7)
	j.Sessions().AppendReset("BVC")
	send("BVC", "new", 1, 2)
	send("BVC2", "other", 1)
	must(t, j.Sync())
	send("BVC", "new", 3, 4)
	j.Sessions().AppendExpected("BVC2", 5)
	must(t, j.Close())

	j = mustOpen(t, fs)
	for _, c := range []struct {
		venue       market.VenueID
		first, last int
		want        string
	}{
		{"BVC", 1, 99, "next 5, expecting 1: new1 new2 new3 new4"},
		{"BVC", 2, 3, "next 5, expecting 1: new2 new3"},
		{"BVC", 5, 7, "next 5, expecting 1:"},
		{"BVC2", 1, 99, "next 2, expecting 5: other1"},
		{"SEN", 1, 99, "next 1, expecting 1:"},
	} {
		next, expected, err := j.Sessions().Sequences(c.venue)
		must(t, err)
		got := fmt.Sprintf("next %d, expecting %d:", next, expected)
		must(t, j.Sessions().Sent(c.venue, c.first, c.last, func(message []byte) error {
			got += " " + string(message)
			return nil
		}))
		if got != c.want {
			t.Errorf("%s %d to %d: got %q, want %q", c.venue, c.first, c.last, got, c.want)
		}
	}
}
