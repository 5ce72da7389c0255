package fix

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a session stays alive, and loses no report, while the core is too busy to decide.
// harness_test.go explains the harness and the notation of messages.

// newBusyHarness returns a harness whose core decides nothing until it is released, as during a close.
func newBusyHarness(t *testing.T) (h *harness, release func()) {
	released := make(chan struct{})
	h = newHarness(t, func(c *Config) {
		decide := c.Decide
		c.Decide = func(report riskcore.Report) riskcore.Decision {
			<-released
			return decide(report)
		}
	})
	release = sync.OnceFunc(func() { close(released) })
	t.Cleanup(release)
	return h, release
}

// logOnWithHeartbeats logs on with a heartbeat interval of one second.
func logOnWithHeartbeats(h *harness) *venuetest.Venue {
	v := venuetest.Dial(h.t, h.address, "BVC")
	v.Say("A", "98=0|108=1|141=Y|")
	v.Expect("35=A|")
	return v
}

func TestSessionIsServedWhileTheCoreIsBusy(t *testing.T) {
	slow.Skip(t)
	h, release := newBusyHarness(t)
	v := logOnWithHeartbeats(h)
	v.Say("AE", trade("T1"))
	v.Say("AE", trade("T2"))
	v.Say("1", "112=ping|")
	v.Expect("35=0|112=ping|")
	for range 3 {
		v.Say("0", "")
		if m := v.Expect(""); m.Type() != "0" && m.Type() != "1" {
			t.Fatalf("got %s while the core was busy", m)
		}
	}
	release()
	expectAcks(t, v, "T1", "T2")
}

// expectAcks requires the acks of the given reports in order, with only heartbeats and TestRequests among them.
func expectAcks(t *testing.T, v *venuetest.Venue, ids ...string) {
	t.Helper()
	for len(ids) > 0 {
		switch m := v.Expect(""); {
		case m.Type() == "AR" && m.Get(571) == ids[0]:
			ids = ids[1:]
		case m.Type() != "0" && m.Type() != "1":
			t.Fatalf("got %s, want the ack of %s", m, ids[0])
		}
	}
}

func TestVenueIsNotTakenForSilentWhileTheInboxIsFull(t *testing.T) {
	slow.Skip(t)
	h, release := newBusyHarness(t)
	const padding = 60_000
	ids := make([]string, 3*maxInboxBytes/padding)
	var flood strings.Builder
	for i := range ids {
		ids[i] = fmt.Sprint(i)
		flood.WriteString(frame("AE", 2+i, trade(ids[i])+"58="+strings.Repeat("x", padding)+"|"))
	}
	v := logOnWithHeartbeats(h)
	go func() { _, _ = v.Write([]byte(flood.String())) }() // If this fails, so does Expect.
	// A silent venue would be dropped after the second heartbeat.
	for range 4 {
		v.Expect("35=0|")
	}
	release()
	expectAcks(t, v, ids...)
}

func TestJournalNeverCountsPastAnUnansweredReport(t *testing.T) {
	h, release := newBusyHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", trade("T1"))
	v.Say("1", "112=ping|")
	v.Expect("35=0|112=ping|")
	expectJournalled := func(want int) {
		t.Helper()
		_, expected, err := h.acceptor.config.Journal.Sequences("BVC")
		h.must(err)
		if expected != want {
			t.Errorf("after a crash the gateway would expect %d, want %d", expected, want)
		}
	}
	expectJournalled(2) // T1 is number 2, and has no answer yet.
	release()
	v.Expect("35=AR|571=T1|")
	expectJournalled(4) // The TestRequest was number 3.
}

func TestVenueThatReconnectsWhileTheCoreIsBusyGetsItsAck(t *testing.T) {
	h, release := newBusyHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", trade("T1"))
	h.must(v.Close())
	v = venuetest.LogOn(t, h.address, "BVC", 3, "")
	release()
	v.Expect("35=AR|34=3|571=T1|")
	h.expectDecided("T1")
}

func TestLogoutIsAnsweredAfterEveryReport(t *testing.T) {
	slow.Skip(t)
	h, release := newBusyHarness(t)
	v := logOnWithHeartbeats(h)
	v.Say("AE", trade("T1"))
	v.Say("5", "")
	v.Expect("35=0|")
	release()
	expectAcks(t, v, "T1")
	v.Expect("35=5|")
	v.ExpectHangUp()
}
