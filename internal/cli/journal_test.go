package cli

import (
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests show that acknowledged trades survive a backup under load and a full disk. The load comes from
// stream_test.go.

// anyFileMatches reports whether any file matches the pattern.
func anyFileMatches(pattern ...string) bool {
	files, _ := filepath.Glob(filepath.Join(pattern...))
	return len(files) > 0
}

func TestBackupOfARunningGatewayRestores(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	data := filepath.Join(t.TempDir(), "data")
	backup := filepath.Join(t.TempDir(), "backup")
	s := serve(t, data, "--no-auth", "--market", c.MarketDir())
	st := newStreams(c)[0]

	// This many trades before the backup make a snapshot fall due, so that the backup has one.
	const before = 35_000
	v := venuetest.LogOn(t, s.FIX, st.report.Venue, 1, "")
	loaded := make(chan struct{})
	var flooding sync.WaitGroup
	flooding.Go(func() {
		done := sync.OnceFunc(func() { close(loaded) })
		defer done()
		st.flood(v, before, done)
	})
	<-loaded
	eventually(t, "there is a snapshot", func() bool { return anyFileMatches(data, "snapshots", "*.snapshot") })
	out := run(t, "backup", "--data", data, backup)
	if !strings.Contains(out, "and verified") || strings.Contains(out, "snapshots 0") {
		t.Errorf("backup said: %s", out)
	}
	s.kill(t)
	flooding.Wait()

	s = serve(t, backup, "--no-auth")
	if booked := s.position(t, "", "BIG-P", "REPO-ECO"); booked < before {
		t.Errorf("the backup has %d trades, and %d had been acknowledged before it began", booked, before)
	}
	v = venuetest.LogOn(t, s.FIX, st.report.Venue, 1, "141=Y|")
	ack := v.Report(*st.nth(before - 1))
	if ack.Get(tag.SecondaryTradeReportID) != st.answers[ack.Get(tag.TradeReportID)] {
		t.Errorf("a repeat got %s, and first %s", ack, st.answers[ack.Get(tag.TradeReportID)])
	}

	// The other readers work beside a gateway too, and leave nothing behind even if they are killed.
	rows := casetest.Rows(t, run(t, "journal", "--data", backup, "--id", "7", "--format", "csv"))
	if len(rows) != 1 || rows[0][15] != st.answers["7"] { // column 15 has the registration number
		t.Errorf("journal gave %v", rows)
	}
	must(t, exec.CommandContext(t.Context(), "sh", "-c", `riskgate journal --data "$0" | head -1`, backup).Run())
	eventually(t, "no checkpoint is left", func() bool { return !anyFileMatches(backup, "checkpoints", "*") })
}

func TestFullDiskStopsAcknowledgementsAndSaysWhy(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	data := filepath.Join(t.TempDir(), "data")
	st := newStreams(c)[0]
	// A limit on the size of a file simulates a full disk, and needs no privileges.
	limited := append([]string{"-c", `ulimit -f 800 && exec riskgate "$@"`, "sh"},
		serveArgs(data, "--no-auth", "--market", c.MarketDir())...)
	s := launch(t, exec.CommandContext(t.Context(), "sh", limited...))
	st.flood(venuetest.LogOn(t, s.FIX, st.report.Venue, 1, ""), 100_000, func() { _ = s.Process.Kill() })

	log := s.log()
	_ = s.Wait() // its exit code is checked below
	if s.ProcessState.ExitCode() != 1 || !strings.Contains(log, "acknowledgements have stopped") ||
		!strings.Contains(log, "file too large") {
		t.Fatalf("%v, with the log:\n%s", s.ProcessState, log)
	}
	st.checkRecovery(t, serve(t, data, "--no-auth"), map[string]bool{})
	run(t, "verify", "--data", data, "--redecide")
}
