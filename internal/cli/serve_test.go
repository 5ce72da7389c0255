package cli

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests show what a gateway does when it is killed or stopped in the middle of trading. The load comes from
// stream_test.go.

func TestKilledUnderLoadLosesNoAcknowledgedTrade(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	streams := newStreams(c)
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--no-auth", "--market", c.MarketDir())

	for round := range 3 {
		var flooding, loaded sync.WaitGroup
		for _, st := range streams {
			v := venuetest.LogOn(t, s.FIX, st.report.Venue, st.next, "")
			loaded.Add(1)
			flooding.Go(func() {
				done := sync.OnceFunc(loaded.Done)
				defer done()
				st.flood(v, 700+300*round, done)
			})
		}
		loaded.Wait()
		s.kill(t)
		flooding.Wait()

		s = serve(t, data, "--no-auth")
		given := map[string]bool{}
		for _, st := range streams {
			st.checkRecovery(t, s, given)
		}
	}
}

func TestSIGTERMDrainsLogsOutAndExits(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--no-auth", "--market", c.MarketDir())

	second, err := riskgate(t, serveArgs(data, "--no-auth")...).CombinedOutput()
	if err == nil || !strings.Contains(string(second), "is in use by another process") {
		t.Errorf("a second process on the data folder: %v, %s", err, second)
	}

	v := venuetest.LogOn(t, s.FIX, "BVC", 1, "")
	for i := range c.Reports {
		v.QueueReport(&c.Reports[i])
	}
	must(t, v.Flush())
	must(t, s.Process.Signal(syscall.SIGTERM))
	for _, r := range c.Reports {
		v.Expect("35=AR|571=" + string(r.ID) + "|")
	}
	v.Expect("35=5|")
	v.Say(enum.MsgType_LOGOUT, "")
	v.ExpectHangUp()

	log := s.log()
	must(t, s.Wait())
	for line := range strings.Lines(log) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this log line is not JSON: %s", line)
		}
	}
	if !strings.Contains(log, `"message":"logged out"`) {
		t.Errorf("the log lacks its last lines:\n%s", log)
	}
}
