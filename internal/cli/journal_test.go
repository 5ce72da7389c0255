package cli

import (
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// awaitFiles returns the files that match, once there are some or none as wanted, or after half a minute.
func awaitFiles(pattern string, some bool) (files []string) {
	for range 3000 {
		if files, _ = filepath.Glob(pattern); len(files) > 0 == some {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return files
}

func TestBackupOfARunningGatewayRestores(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	data, backup := filepath.Join(t.TempDir(), "data"), filepath.Join(t.TempDir(), "backup")
	s, st := serve(t, data, "--no-auth", "--market", c.MarketDir()), newStreams(c)[0]

	// Enough for a snapshot to fall due, so that the backup has one.
	const before = 35_000
	v, loaded := venuetest.LogOn(t, s.FIX, st.report.Venue, 1, ""), make(chan struct{})
	var flooding sync.WaitGroup
	flooding.Go(func() {
		done := sync.OnceFunc(func() { close(loaded) })
		defer done()
		st.flood(v, before, done)
	})
	<-loaded
	awaitFiles(filepath.Join(data, "snapshots", "*.snapshot"), true)
	if out := run(t, "backup", "--data", data, backup); !strings.Contains(out, "and verified") ||
		strings.Contains(out, "snapshots 0") {
		t.Errorf("backup said: %s", out)
	}
	s.kill(t)
	flooding.Wait()

	s = serve(t, backup, "--no-auth")
	if booked := s.position(t, "", "BIG-P", "REPO-ECO"); booked < before {
		t.Errorf("the backup has %d trades, and %d had been acknowledged before it began", booked, before)
	}
	v = venuetest.LogOn(t, s.FIX, st.report.Venue, 1, "141=Y|")
	if ack := v.Report(*st.nth(before - 1)); ack.Get(818) != st.answers[ack.Get(571)] {
		t.Errorf("a repeat got %s, and first %s", ack, st.answers[ack.Get(571)])
	}

	// The other readers work beside a gateway too, and leave nothing behind even if they are killed.
	if rows := casetest.Rows(t, run(t, "journal", "--data", backup, "--id", "7", "--format",
		"csv")); len(rows) != 1 || rows[0][15] != st.answers["7"] {
		t.Errorf("journal gave %v", rows)
	}
	must(t, exec.CommandContext(t.Context(), "sh", "-c", `riskgate journal --data "$0" | head -1`, backup).Run())
	if left := awaitFiles(filepath.Join(backup, "checkpoints", "*"), false); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestFullDiskStopsAcknowledgementsAndSaysWhy(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	data, st := filepath.Join(t.TempDir(), "data"), newStreams(c)[0]
	// A limit on the size of a file is the full disk that needs no privileges.
	limited := append([]string{"-c", `ulimit -f 800 && exec riskgate "$@"`, "sh"},
		serveArgs(data, "--no-auth", "--market", c.MarketDir())...)
	s := launch(t, exec.CommandContext(t.Context(), "sh", limited...))
	st.flood(venuetest.LogOn(t, s.FIX, st.report.Venue, 1, ""), 100_000, func() { _ = s.Process.Kill() })

	log := s.log()
	if _ = s.Wait(); s.ProcessState.ExitCode() != 1 || !strings.Contains(log, "acknowledgements have stopped") ||
		!strings.Contains(log, "file too large") {
		t.Fatalf("%v, with the log:\n%s", s.ProcessState, log)
	}
	st.recover(t, serve(t, data, "--no-auth"), map[string]bool{})
	run(t, "verify", "--data", data, "--redecide")
}
