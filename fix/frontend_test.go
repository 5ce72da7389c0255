package fix

import (
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/support/connlimit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests show that the frontend, which reads a venue's bytes before quickfixgo does, withstands garbled input,
// gaps, floods and peers that stall. harness_test.go explains the harness and the notation of messages.

// sendingTimeNow returns a SendingTime(52) field with the present time.
func sendingTimeNow() string { return "52=" + time.Now().UTC().Format(fixwire.TimestampLayout) + "|" }

func TestGarbledBytesAreSkipped(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	route := "49=BVC|56=CRCC|" + sendingTimeNow()
	for _, garbage := range []string{
		"GET / HTTP/1.1\r\n\r\n",
		"8=FIX.4.4|9=|35=0|10=000|",
		"8=FIX.4.4|9=-5|35=0|10=000|",
		"8=FIX.4.4|9=9223372036854775807|35=0|10=000|",
		"8=FIX.4.4|9=3|35=0|34=2|10=000|",
		"8=FIX.4.4|9=20000|35=0|34=2|10=000|",
		"8=FIX.4.4|8=FIX",
		frameBody("35=0|34=|" + route),
		frameBody("35=0|34=-1|" + route),
		frameBody("35=0|34=18446744073709551618|" + route),
		frameBody("34=2|35=0|" + route),
		frameBody("|"),
	} {
		v.SayRaw(garbage)
		expectTrading(v)
	}
}

func TestLengthFieldsCannotReachPastTheMessage(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	for _, fields := range []string{
		"212=9223372036854775807|213=x|", "212=2147483647|213=x|", "212=500|213=x|", "212=|213=x|", "212=-1|213=x|",
	} {
		v.Say("AE", fields+trade("T1"))
		v.Expect("35=AR|939=0|")
	}
}

func TestAlteredMessageIsIgnoredAndResent(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.SayRaw(strings.Replace(frame("AE", 2, trade("T2")), "3150.5", "9150.5", 1))
	v.SayRaw(frame("AE", 3, trade("T3")))
	v.Expect("35=2|7=2|")
	v.SayRaw(frame("AE", 2, possDup+trade("T2")))
	v.Expect("35=AR|571=T2|")
	v.Expect("35=AR|571=T3|")
	h.expectDecided("T2", "T3")
	if h.reports()[0].Price != "3150.5" {
		t.Errorf("the altered price %s reached the core", h.reports()[0].Price)
	}
}

func TestResendThatIsLostTooIsAskedForAgain(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.SayRaw(frame("AE", 3, trade("T3")))
	v.Expect("35=2|7=2|")
	v.SayRaw(frame("AE", 3, possDup+trade("T3")))
	v.Expect("35=2|7=2|")
	v.SayRaw(frame("AE", 2, possDup+trade("T2")) + frame("AE", 3, possDup+trade("T3")))
	v.Expect("35=AR|571=T2|")
	v.Expect("35=AR|571=T3|")
	v.Sequence = 4
	expectTrading(v)
}

func TestGapThatMakesNoProgressIsAskedForAgain(t *testing.T) {
	var g gap
	for i, want := range []gapAction{gapContinue, gapContinue, gapAskAgain, gapContinue} {
		if i == 2 {
			g.askedAt = g.askedAt.Add(-2 * gapTimeout)
		}
		if got := g.observe(3+i, 2, 100, false); got != want {
			t.Errorf("message %d: got action %d, want %d", i, got, want)
		}
	}
}

func TestBacklogCountsAllThatTheEngineHolds(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := h.logOn("BVC")
	// Each round closes a small gap, while the engine keeps the messages that are far ahead.
	var flood strings.Builder
	for round := range 2 {
		next := 2 + 2*round
		flood.WriteString(frame("2", next+1, "7=9999|16=9999|"))
		for i := range maxBacklogMessages * 2 / 3 {
			flood.WriteString(frame("0", (round+1)*1_000_000+i, ""))
		}
		flood.WriteString(frame("0", next, "") + frame("4", next+1, possDup+fmt.Sprintf("123=Y|36=%d|", next+2)))
	}
	v.SayRaw(flood.String())
	expectBacklogLogout(t, v, 4)
}

// expectBacklogLogout expects the Logout for too large a backlog. It skips any ResendRequests that come first.
func expectBacklogLogout(t *testing.T, v *venuetest.Venue, missing int) {
	t.Helper()
	m := v.Expect("")
	for m.Type() == "2" {
		m = v.Expect("")
	}
	want := fmt.Sprintf("too many messages wait for sequence number %d;", missing)
	if m.Type() != "5" || !strings.HasPrefix(m.Get(58), want) {
		t.Fatalf("got %s, want a Logout that says %q", m, want)
	}
}

func TestIdleConnectionsCannotCrowdOutAVenue(t *testing.T) {
	h := newHarness(t)
	trading := h.logOn("SEN")
	first := venuetest.Dial(t, h.address, "BVC")
	for range connlimit.Capacity + 50 {
		venuetest.Dial(t, h.address, "BVC")
	}
	expectTrading(h.logOn("BVC"))
	expectTrading(trading)
	first.ExpectHangUp()
}

// This test is not parallel, since it counts the goroutines of the whole process.
func TestSessionsThatEndBadlyLeaveNothingBehind(t *testing.T) {
	slow.Skip(t)
	h := startHarness(t)
	// readers counts the goroutines in which quickfixgo reads a connection.
	readers := func() int {
		var stacks strings.Builder
		h.must(pprof.Lookup("goroutine").WriteTo(&stacks, 2))
		return strings.Count(stacks.String(), "quickfix.readLoop(")
	}
	before := readers()
	for range 5 {
		for _, c := range []struct{ message, answer string }{
			{frame("AE", 1, trade("too-low")), "35=5|58=MsgSeqNum too low"},
			{frame("4", 1, "123=Y|36=5|"), "35=5|58=MsgSeqNum too low"},
			{frame("5", 2, ""), "35=5|"},
			{frame("A", 2, "98=0|108=30|"), "35=5|58=a second Logon must be"},
			{frame("A", 1, "98=0|108=0|141=Y|"), "35=5|58=a second Logon must be"},
			{frameBody("35=0|34=2|49=SEN|56=CRCC|" + sendingTimeNow()), "35=3|373=9|"},
			{frameBody("35=0|34=2|49=BVC|56=CRCC|52=20190116-14:00:00|"), "35=3|373=10|"},
			{frame("0", 1, "43=Y|122=20990101-00:00:00|"), "35=3|373=10|"},
		} {
			v := h.logOn("BVC")
			v.SayRaw(c.message + strings.Repeat(frame("AE", 2, trade("behind")), 30))
			if v.Expect(c.answer).Type() != "5" {
				v.Expect("35=5|")
			}
			v.ExpectHangUp()
			h.must(v.Close())
		}
	}
	h.expectDecided()
	for try := 0; readers() > before; try++ {
		time.Sleep(10 * time.Millisecond)
		if try == 500 {
			t.Fatalf("%d of the engine's goroutines are stuck", readers()-before)
		}
	}
}

func TestMessageMayArriveOneByteAtATime(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	for _, c := range []byte(frame("AE", 2, trade("T1"))) {
		v.SayRaw(string(c))
	}
	v.Expect("35=AR|571=T1|")
}

func TestOversizedMessageEndsTheSession(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", trade("large")+"5001="+strings.Repeat("x", fixwire.MaxBodyBytes-400)+"|")
	v.Expect("35=AR|571=large|")
	v.SayRaw(fmt.Sprintf("8=FIX.4.4|9=%d|", fixwire.MaxBodyBytes+1))
	v.Expect("35=5|58=BodyLength(9) is above the limit of 65536 bytes|")
	v.ExpectHangUp()
	expectTrading(venuetest.LogOn(t, h.address, "BVC", 3, ""))
}

func TestPeerThatNeverLogsOnIsDropped(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	silent := venuetest.Dial(t, h.address, "BVC")
	halfway := venuetest.Dial(t, h.address, "BVC")
	noisy := venuetest.Dial(t, h.address, "BVC")
	halfway.SayRaw("8=FIX.4.4|9=70|35=A|")
	noisy.SayRaw("hello")
	expectTrading(h.logOn("BVC"))
	noisy.ExpectHangUp()
	silent.ExpectHangUp()
	halfway.ExpectHangUp()
}

func TestBacklogBehindAGapIsBounded(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := h.logOn("BVC")
	other := h.logOn("SEN")
	var flood strings.Builder
	for i := range maxBacklogMessages + 1 {
		flood.WriteString(frame("AE", 3+i, trade("ahead")))
	}
	v.SayRaw(flood.String())
	v.Expect("35=2|7=2|")
	expectBacklogLogout(t, v, 2)
	v.ExpectHangUp()
	h.expectDecided()
	expectTrading(other)
	expectTrading(venuetest.LogOn(t, h.address, "BVC", 2, ""))
}

// floodWithoutReading sends reports in the background until a write fails, and then delivers the error.
func floodWithoutReading(h *harness, notReading *venuetest.Venue) <-chan error {
	h.must(notReading.SetWriteDeadline(time.Now().Add(time.Minute)))
	long := venuetest.Wire(trade(strings.Repeat("x", fixwire.MaxValueBytes)))
	dropped := make(chan error, 1)
	go func() {
		var err error
		for sent := 0; err == nil && sent < 500_000; sent++ {
			err = notReading.Send("AE", long)
		}
		dropped <- err
	}()
	return dropped
}

func TestPeerThatDoesNotReadCannotBlockAShutdown(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	dropped := floodWithoutReading(h, h.logOn("BVC"))
	outbox := h.acceptor.sessions["BVC"].connection.Load().outbox
	for full := false; !full; time.Sleep(10 * time.Millisecond) {
		ended := len(dropped) > 0
		outbox.mu.Lock()
		full = len(outbox.waiting) >= maxOutboxBytes || outbox.closed
		if len(outbox.waiting) > maxOutboxBytes+1000 {
			t.Errorf("the outbox holds %d bytes", len(outbox.waiting))
		}
		outbox.mu.Unlock()
		if ended && !full {
			t.Fatalf("the flood ended before the outbox was full: %v", <-dropped)
		}
	}
	h.stop()
	if err := <-dropped; err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("the gateway kept the connection: %v", err)
	}
}

func TestPeerThatDoesNotReadIsPushedBackAndDropped(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	notReading := h.logOn("BVC")
	other := h.logOn("SEN")
	dropped := floodWithoutReading(h, notReading)
	for done := false; !done; {
		select {
		case err := <-dropped:
			done = true
			if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatalf("the gateway kept the connection: %v", err)
			}
		case <-time.After(100 * time.Millisecond):
			expectTrading(other)
		}
	}
	// Nothing is lost: the venue logs on again, and the first ack that it never read is there to be resent.
	again := venuetest.LogOn(t, h.address, "BVC", notReading.Sequence, "")
	again.Say("2", "7=2|16=2|")
	asked := false
	m := again.Expect("")
	for m.Get(43) != "Y" { // Reports that were waiting for the core are answered meanwhile.
		asked = asked || m.Type() == "2"
		m = again.Expect("")
	}
	if !asked || m.Type() != "AR" || m.Get(34) != "2" {
		t.Errorf("the resend began with %s; the gateway asked for its own: %v", m, asked)
	}
}

func TestShutdownDoesNotWaitForEverOnASilentPeer(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := h.logOn("BVC")
	h.stop()
	v.Expect("35=5|")
	v.ExpectHangUp()
}

func TestEnginePortAdmitsOnlyTheFrontend(t *testing.T) {
	h := newHarness(t)
	v := venuetest.Dial(t, h.acceptor.engines[0].address.String(), "BVC")
	v.Say("A", "98=0|108=30|")
	v.ExpectHangUp()
	expectTrading(h.logOn("BVC"))
}
