package fix

import (
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests cover a session that is logged on: syncing before an ack, sequence numbers, resends, resets and shutdown.
// harness_test.go explains the harness and the notation of messages.

// gatedJournal lets a test hold up one Sync. Once gated is set, the next Sync signals on entered and waits for its
// result on results.
type gatedJournal struct {
	Journal
	gated   atomic.Bool
	entered chan struct{}
	results chan error
}

func newGatedJournal() *gatedJournal {
	return &gatedJournal{entered: make(chan struct{}), results: make(chan error)}
}

// install wraps the Config's journal. It is an adjust function for newHarness.
func (g *gatedJournal) install(c *Config) {
	g.Journal = c.Journal
	c.Journal = g
}

func (g *gatedJournal) Sync() error {
	if g.gated.Swap(false) {
		g.entered <- struct{}{}
		if err := <-g.results; err != nil {
			return err
		}
	}
	return g.Journal.Sync()
}

func TestNoAckLeavesBeforeItsSync(t *testing.T) {
	journal := newGatedJournal()
	h := newHarness(t, journal.install)
	v := h.logOn("BVC")
	journal.gated.Store(true)
	v.Say("AE", trade("T1"))
	<-journal.entered

	// The session reads on while the sync is held.
	v.Say("AE", trade("T2"))
	for len(h.reports()) < 2 {
		time.Sleep(time.Millisecond)
	}
	// The sync fails. If any byte had been sent, the venue would read it before the hang-up.
	journal.results <- io.ErrShortWrite
	v.ExpectHangUp()
}

func TestResendRepeatsAcksAndFillsGaps(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", trade("T1"))
	first := v.Expect("35=AR|34=2|")
	v.Say("1", "112=ping|")
	v.Expect("35=0|34=3|112=ping|")
	v.Say("AE", trade("T2"))
	v.Expect("35=AR|34=4|")

	v.Say("2", "7=1|16=0|")
	v.Expect("35=4|34=1|123=Y|36=2|")
	v.Expect("35=AR|34=2|43=Y|571=T1|818=1|122=" + first.Get(52) + "|")
	v.Expect("35=4|34=3|123=Y|36=4|")
	v.Expect("35=AR|34=4|43=Y|571=T2|818=2|")

	v.Say("2", "7=2|16=2|")
	v.Expect("35=AR|34=2|43=Y|")
	expectTrading(v)
}

func TestSequencesAndMessagesSurviveARestart(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", trade("T1"))
	v.Expect("35=AR|34=2|")
	h.must(v.Close())
	h.stop()
	h.start()

	v = venuetest.LogOn(t, h.address, "BVC", 3, "")
	v.Say("5", "")
	v.Expect("35=5|34=4|")
	v.ExpectHangUp()

	v = venuetest.Dial(t, h.address, "BVC")
	v.Say("A", "98=0|108=30|")
	v.Expect("35=5|34=5|58=MsgSeqNum too low, expecting 5")

	v = venuetest.LogOn(t, h.address, "BVC", 5, "")
	v.Say("2", "7=2|16=0|")
	v.Expect("35=AR|34=2|43=Y|571=T1|818=1|")
	v.Expect("35=4|34=3|36=7|")
	expectTrading(v)
}

func TestResetForgetsEarlierMessages(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	expectTrading(v)
	expectTrading(v)
	v.Say("5", "")
	v.Expect("35=5|")
	v.ExpectHangUp()

	v = h.logOn("BVC")
	v.Say("AE", trade("after"))
	v.Expect("35=AR|34=2|")
	v.Say("2", "7=2|16=0|")
	v.Expect("35=AR|34=2|571=after|")
	expectTrading(v)
}

func TestResetWithinASession(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	expectTrading(v)
	v.Sequence = 1
	v.Say("A", "98=0|108=30|141=Y|")
	v.Expect("35=A|34=1|141=Y|")
	expectTrading(v)

	// A reset is refused across a gap, or the report held behind the gap would be mistaken for a later one.
	v.SayRaw(frame("AE", 4, trade("held")) + frame("A", 1, "98=0|108=30|141=Y|"))
	v.Expect("35=2|7=3|")
	v.Expect("35=5|58=a second Logon must be a sequence reset, with no message missing")
	h.expectDecided("alive-2", "alive-2")
}

func TestGapsAndDuplicates(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.SayRaw(frame("AE", 4, trade("T4")))
	v.Expect("35=2|7=2|16=0|")
	v.SayRaw(frame("AE", 2, possDup+trade("T2")))
	v.Expect("35=AR|571=T2|")
	v.SayRaw(frame("4", 3, possDup+"123=Y|36=4|"))
	v.Expect("35=AR|571=T4|")

	// PossDup on a number already seen is dropped. PossResend has a new number, and is the core's to recognise.
	v.SayRaw(frame("AE", 4, possDup+trade("T4")))
	v.SayRaw(frame("AE", 5, "97=Y|"+trade("T2")))
	v.Expect("35=AR|571=T2|")

	v.SayRaw(frame("4", 1, "36=100|"))
	v.SayRaw(frame("AE", 100, trade("T100")))
	v.Expect("35=AR|571=T100|")
	v.SayRaw(frame("4", 101, "36=50|"))
	v.Expect("35=3|373=5|")

	v.SayRaw(frame("AE", 7, trade("too-low")))
	v.Expect("35=5|58=MsgSeqNum too low, expecting 101")
	h.expectDecided("T2", "T4", "T2", "T100")
}

func TestRejectedMessageOutOfSequenceSkipsNoNumber(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.SayRaw(frameBody("35=AE|34=9|49=BVC|56=CRCC|52=yesterday|" + trade("T9")))
	v.Expect("35=3|371=52|")
	expectTrading(v) // number 2 is still the one expected
}

func TestSessionMessagesAreChecked(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	v.Say("D", "11=order|")
	v.Expect("35=j|372=D|380=3|")
	v.Say("j", "372=AR|380=0|") // gets no answer
	for _, c := range []struct{ msgType, fields, reject string }{
		{"2", "7=|16=0|", "371=7|373=4|"},
		{"2", "7=0|16=0|", "371=7|373=5|"},
		{"2", "7=1|16=-1|", "371=16|373=6|"},
		{"2", "7=1|", "371=16|373=1|"},
		{"4", "36=|", "371=36|373=4|"},
		{"4", "36=99999999999999999999|", "371=36|373=6|"},
		{"4", "123=x|36=99|", "371=123|373=6|"},
		{"1", "", "371=112|373=1|"},
		{"1", "112=a|112=b|", "371=112|373=13|"},
		{"0", "nonsense|", "373=0|"},
	} {
		v.SayRaw(frame(c.msgType, v.Sequence, c.fields))
		v.Sequence++
		v.Expect("35=3|" + c.reject)
	}
	expectTrading(v)
}

func TestAcksDoNotLandInsideAResend(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	const count = 300
	var burst strings.Builder
	for i := range count {
		burst.WriteString(frame("AE", 2+i, trade(fmt.Sprint(i))))
	}
	v.SayRaw(burst.String() + frame("2", 2+count, "7=2|16=0|") + frame("AE", 3+count, trade("last")))
	for _, resent := range []string{"", "43=Y|"} {
		for i := range count {
			v.Expect(fmt.Sprintf("34=%d|571=%d|%s", 2+i, i, resent))
		}
	}
	v.Expect("571=last|")
}

func TestShutdownAnswersWhatHasArrived(t *testing.T) {
	slow.Skip(t)
	h, release := newBusyHarness(t)
	v := h.logOn("BVC")
	const count = 200
	for i := range count {
		v.Say("AE", trade(fmt.Sprint(i)))
	}
	stopped := make(chan struct{})
	go func() {
		h.stop()
		close(stopped)
	}()
	time.AfterFunc(3*drainQuiet, release)
	for i := range count {
		v.Expect(fmt.Sprintf("35=AR|571=%d|", i))
	}
	v.Expect("35=5|")
	v.Say("5", "")
	v.ExpectHangUp()
	<-stopped

	// Both sides have counted the Logouts, so there is nothing to resend.
	h.start()
	expectTrading(venuetest.LogOn(t, h.address, "BVC", v.Sequence, ""))
}
