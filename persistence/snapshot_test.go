package persistence

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover when snapshots are written, how a restart uses them, and how Verify checks them. fixture_test.go
// explains the trading day that they journal.

func TestRestartReplaysOnlyWhatFollowsTheSnapshot(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.trade(50)
	for i := range 5000 { // a long time with nothing but heartbeats
		d.Sessions().AppendExpected("SEN", i+2)
	}
	d.decide() // shares its entry with the snapshot's marker
	d.reprice(3100)
	d.snapshot()
	d.trade(10)
	must(t, d.Close())

	j := mustOpen(t, fs)
	core, err := j.Recover()
	must(t, err)
	if j.sinceSnapshot != 10*3 { // Each trade is three records.
		t.Errorf("the restart read %d records, want the 30 since the snapshot", j.sinceSnapshot)
	}
	if hashOf(t, core) != hashOf(t, d.core) || fmt.Sprint(core.Limits()) != fmt.Sprint(d.core.Limits()) {
		t.Error("the core was not restored")
	}
	for _, r := range d.reports {
		if got, want := core.Decide(r), d.core.Decide(r); !reflect.DeepEqual(got.Decision, want.Decision) {
			t.Fatalf("%s: got %+v, want %+v", r.ID, got, want)
		}
	}
}

func TestTradesGoOnDuringASnapshot(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.trade(20)
	must(t, d.Snapshots().Write(d.core.View(), func(do func()) {
		do()
		d.trade(30)
	}))
	must(t, d.Close())

	summary, err := verifyOn(t, fs, "data", nil)
	must(t, err)
	// The lock is taken twice: to capture the state, and to release it.
	if summary.Snapshots != 1 || summary.Decisions != 20+2*30 {
		t.Errorf("got %v", summary)
	}
	core, err := recoverFrom(fs, "data")
	must(t, err)
	if hashOf(t, core) != hashOf(t, d.core) {
		t.Error("the core was not restored")
	}
}

func TestSnapshotsFallDueAndOldOnesAreDeleted(t *testing.T) {
	d := newTradingDay(t, vfs.NewMem())
	for range minSnapshotRecords - d.sinceSnapshot - 1 {
		d.Sessions().AppendExpected("SEN", 2)
	}
	if d.Snapshots().Due() {
		t.Error("due too soon")
	}
	d.Sessions().AppendExpected("SEN", 2)
	if !d.Snapshots().Due() {
		t.Error("not due")
	}
	must(t, d.snapshotDir.Create())
	must(t, d.snapshotDir.WriteBytes(snapshotName(1)+logdb.PartialSuffix, nil))
	for range keptSnapshots + 2 {
		d.snapshot()
	}
	if names, _ := d.snapshotDir.List(); d.Snapshots().Due() || len(names) != keptSnapshots {
		t.Errorf("due %v, with the files %v", d.Snapshots().Due(), names)
	}
}

func TestVerifyFindsASnapshotOfAnotherState(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.trade(10)
	d.core.Decide(d.reports[50]) // and not journalled
	d.snapshot()
	must(t, d.Close())
	_, err := verifyOn(t, fs, "data", nil)
	expectError(t, err, "0000000000000012.snapshot: it differs from the state that the journal gives",
		"Move data/snapshots/")
}

func TestVerifyListsDecisionsThatWouldDiffer(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.tradeAndClose()
	summary, err := verifyOn(t, fs, "data", func(d Difference) { t.Errorf("unexpected: %+v", d) })
	must(t, err)
	if summary.Decisions != 200 || summary.Snapshots != 2 {
		t.Errorf("got %v", summary)
	}

	j := mustOpen(t, fs)
	unknown := riskcore.Report{Venue: "BVC", ID: "wrong", Symbol: "NONE"}
	j.AppendDecision(&riskcore.Record{Report: unknown, Decision: riskcore.Decision{Reason: riskcore.OverLRI}})
	must(t, j.Close())
	var found []string
	_, err = verifyOn(t, fs, "data", func(d Difference) {
		found = append(found, fmt.Sprint(d.Recorded.Report.ID, " ", d.Recorded.Decision.Reason, " ", d.Now.Reason))
	})
	must(t, err)
	if fmt.Sprint(found) != "[wrong LRI UNKNOWN_CONTRACT]" {
		t.Errorf("got %q", found)
	}
}
