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
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

func now() string { return "52=" + time.Now().UTC().Format(fixwire.TimestampLayout) + "|" }

func TestGarbledBytesAreSkipped(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	route := "49=BVC|56=CRCC|" + now()
	for _, garbage := range []string{
		"GET / HTTP/1.1\r\n\r\n",
		"8=FIX.4.4|9=|35=0|10=000|",
		"8=FIX.4.4|9=-5|35=0|10=000|",
		"8=FIX.4.4|9=9223372036854775807|35=0|10=000|",
		"8=FIX.4.4|9=3|35=0|34=2|10=000|",
		"8=FIX.4.4|9=20000|35=0|34=2|10=000|",
		"8=FIX.4.4|8=FIX",
		seal("35=0|34=|" + route),
		seal("35=0|34=-1|" + route),
		seal("35=0|34=18446744073709551618|" + route),
		seal("34=2|35=0|" + route),
		seal("|"),
	} {
		v.SayRaw(garbage)
		expectTrading(v)
	}
}

func TestLengthFieldsCannotReachPastTheMessage(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	for _, fields := range []string{
		"212=9223372036854775807|213=x|", "212=2147483647|213=x|", "212=500|213=x|", "212=|213=x|", "212=-1|213=x|",
	} {
		v.Say("AE", fields+trade("T1"))
		v.Expect("35=AR|939=0|")
	}
}

func TestAlteredMessageIsIgnoredAndResent(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	v.SayRaw(strings.Replace(frame("AE", 2, trade("T2")), "3150.5", "9150.5", 1))
	v.SayRaw(frame("AE", 3, trade("T3")))
	v.Expect("35=2|7=2|")
	v.SayRaw(frame("AE", 2, possDup+trade("T2")))
	v.Expect("35=AR|571=T2|")
	v.Expect("35=AR|571=T3|")
	if r.expectDecided("T2", "T3"); r.reports()[0].Price != "3150.5" {
		t.Errorf("the altered price %s reached the core", r.reports()[0].Price)
	}
}

func TestResendThatIsLostTooIsAskedForAgain(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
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
	for i, want := range []gapAction{carryOn, carryOn, askAgain, carryOn} {
		if i == 2 {
			g.since = g.since.Add(-2 * resendPatience)
		}
		if got := g.see(3+i, 2, 100, false); got != want {
			t.Errorf("message %d: got action %d, want %d", i, got, want)
		}
	}
}

func TestBacklogCountsAllThatTheEngineHolds(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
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

// expectBacklogLogout passes over ResendRequests, of which there are more the longer the flood takes.
func expectBacklogLogout(t *testing.T, v *venuetest.Venue, missing int) {
	t.Helper()
	m := v.Expect("")
	for m.Type() == "2" {
		m = v.Expect("")
	}
	if want := fmt.Sprintf("too many messages wait for sequence number %d;", missing); m.Type() != "5" ||
		!strings.HasPrefix(m.Get(58), want) {
		t.Fatalf("got %s, want a Logout that says %q", m, want)
	}
}

func TestStrangersCannotCrowdOutAVenue(t *testing.T) {
	r := newRig(t)
	trading := r.logOn("SEN")
	first := venuetest.Dial(t, r.address, "BVC")
	for range connlimit.Capacity + 50 {
		venuetest.Dial(t, r.address, "BVC")
	}
	expectTrading(r.logOn("BVC"))
	expectTrading(trading)
	first.ExpectHangUp()
}

// Not parallel, since it counts the goroutines of the whole process.
func TestSessionsThatEndBadlyLeaveNothingBehind(t *testing.T) {
	r := startRig(t)
	readers := func() int {
		var stacks strings.Builder
		r.must(pprof.Lookup("goroutine").WriteTo(&stacks, 2))
		return strings.Count(stacks.String(), "quickfix.readLoop(")
	}
	before := readers()
	for range 5 {
		for _, c := range [][2]string{
			{frame("AE", 1, trade("too-low")), "35=5|58=MsgSeqNum too low"},
			{frame("4", 1, "123=Y|36=5|"), "35=5|58=MsgSeqNum too low"},
			{frame("5", 2, ""), "35=5|"},
			{frame("A", 2, "98=0|108=30|"), "35=5|58=a second Logon must be"},
			{frame("A", 1, "98=0|108=0|141=Y|"), "35=5|58=a second Logon must be"},
			{seal("35=0|34=2|49=SEN|56=CRCC|" + now()), "35=3|373=9|"},
			{seal("35=0|34=2|49=BVC|56=CRCC|52=20190116-14:00:00|"), "35=3|373=10|"},
			{frame("0", 1, "43=Y|122=20990101-00:00:00|"), "35=3|373=10|"},
		} {
			v := r.logOn("BVC")
			v.SayRaw(c[0] + strings.Repeat(frame("AE", 2, trade("behind")), 30))
			if v.Expect(c[1]).Type() != "5" {
				v.Expect("35=5|")
			}
			v.ExpectHangUp()
			r.must(v.Close())
		}
	}
	r.expectDecided()
	for try := 0; readers() > before; try++ {
		if time.Sleep(10 * time.Millisecond); try == 500 {
			t.Fatalf("%d of the engine's goroutines are stuck", readers()-before)
		}
	}
}

func TestMessageInPieces(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	for _, c := range []byte(frame("AE", 2, trade("T1"))) {
		v.SayRaw(string(c))
	}
	v.Expect("35=AR|571=T1|")
}

func TestOversizedMessageEndsTheSession(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	v.Say("AE", trade("large")+"5001="+strings.Repeat("x", fixwire.MaxBodyBytes-400)+"|")
	v.Expect("35=AR|571=large|")
	v.SayRaw(fmt.Sprintf("8=FIX.4.4|9=%d|", fixwire.MaxBodyBytes+1))
	v.Expect("35=5|58=BodyLength(9) is above the limit of 65536 bytes|")
	v.ExpectHangUp()
	expectTrading(venuetest.LogOn(t, r.address, "BVC", 3, ""))
}

func TestPeerThatNeverLogsOnIsDropped(t *testing.T) {
	r := newRig(t)
	silent, halfway, noisy := venuetest.Dial(t, r.address, "BVC"), venuetest.Dial(t, r.address, "BVC"),
		venuetest.Dial(t, r.address, "BVC")
	halfway.SayRaw("8=FIX.4.4|9=70|35=A|")
	noisy.SayRaw("hello")
	expectTrading(r.logOn("BVC"))
	noisy.ExpectHangUp()
	silent.ExpectHangUp()
	halfway.ExpectHangUp()
}

func TestBacklogBehindAGapIsBounded(t *testing.T) {
	r := newRig(t)
	v, other := r.logOn("BVC"), r.logOn("SEN")
	var flood strings.Builder
	for i := range maxBacklogMessages + 1 {
		flood.WriteString(frame("AE", 3+i, trade("ahead")))
	}
	v.SayRaw(flood.String())
	v.Expect("35=2|7=2|")
	expectBacklogLogout(t, v, 2)
	v.ExpectHangUp()
	r.expectDecided()
	expectTrading(other)
	expectTrading(venuetest.LogOn(t, r.address, "BVC", 2, ""))
}

// floodWithoutReading sends reports until a write fails, and gives the error.
func floodWithoutReading(r *rig, deaf *venuetest.Venue) <-chan error {
	r.must(deaf.SetWriteDeadline(time.Now().Add(time.Minute)))
	long := venuetest.Wire(trade(strings.Repeat("x", fixwire.MaxValueBytes)))
	dropped := make(chan error, 1)
	go func() {
		var err error
		for sent := 0; err == nil && sent < 500_000; sent++ {
			err = deaf.Send("AE", long)
		}
		dropped <- err
	}()
	return dropped
}

func TestPeerThatDoesNotReadCannotBlockAShutdown(t *testing.T) {
	r := newRig(t)
	dropped := floodWithoutReading(r, r.logOn("BVC"))
	outbox := r.acceptor.sessions["BVC"].connection.Load().outbox
	for full := false; !full; time.Sleep(10 * time.Millisecond) {
		ended := len(dropped) > 0
		outbox.mu.Lock()
		if full = len(outbox.waiting) >= maxOutboxBytes || outbox.closed; len(outbox.waiting) > maxOutboxBytes+1000 {
			t.Errorf("the outbox holds %d bytes", len(outbox.waiting))
		}
		outbox.mu.Unlock()
		if ended && !full {
			t.Fatalf("the flood ended before the outbox was full: %v", <-dropped)
		}
	}
	r.stop()
	if err := <-dropped; err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("the gateway kept the connection: %v", err)
	}
}

func TestPeerThatDoesNotReadIsPushedBackAndDropped(t *testing.T) {
	r := newRig(t)
	deaf, other := r.logOn("BVC"), r.logOn("SEN")
	dropped := floodWithoutReading(r, deaf)
	for done := false; !done; {
		select {
		case err := <-dropped:
			if done = true; err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatalf("the gateway kept the connection: %v", err)
			}
		case <-time.After(100 * time.Millisecond):
			expectTrading(other)
		}
	}
	// Nothing is lost: the venue logs on again, and the first ack that it never read is there to be resent.
	again := venuetest.LogOn(t, r.address, "BVC", deaf.Sequence, "")
	again.Say("2", "7=2|16=2|")
	asked := false
	m := again.Expect("")
	for ; m.Get(43) != "Y"; m = again.Expect("") { // Reports that were waiting for the core are answered meanwhile.
		asked = asked || m.Type() == "2"
	}
	if !asked || m.Type() != "AR" || m.Get(34) != "2" {
		t.Errorf("the resend began with %s; the gateway asked for its own: %v", m, asked)
	}
}

func TestShutdownDoesNotWaitForEverOnASilentPeer(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	r.stop()
	v.Expect("35=5|")
	v.ExpectHangUp()
}

func TestEnginePortAdmitsOnlyTheFrontend(t *testing.T) {
	r := newRig(t)
	v := venuetest.Dial(t, r.acceptor.engines[0].address.String(), "BVC")
	v.Say("A", "98=0|108=30|")
	v.ExpectHangUp()
	expectTrading(r.logOn("BVC"))
}
