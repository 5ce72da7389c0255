package fix

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests cover which Logons are accepted, and what a venue is resent when it logs on again. harness_test.go
// explains the harness and the notation of messages.

// watchRefusals returns an adjustment of the Config, and a function that checks the next refusal that is reported.
func watchRefusals(t *testing.T) (func(*Config), func(venue market.VenueID, cause RefusalCause, detail string)) {
	refusals := make(chan Refusal, 100)
	watch := func(c *Config) { c.OnRefusal = func(r Refusal) { refusals <- r } }
	return watch, func(venue market.VenueID, cause RefusalCause, detail string) {
		t.Helper()
		select {
		case r := <-refusals: // It is reported before the connection is closed.
			matches := r.Venue == venue && r.Cause == cause && strings.Contains(r.Detail, detail)
			if !matches || !strings.HasPrefix(r.Peer, "127.0.0.1:") {
				t.Errorf("got %+v, want %q, %s and %q", r, venue, cause, detail)
			}
		default:
			t.Errorf("no refusal was reported for %q", detail)
		}
	}
}

func TestRefusedLogonGetsNoMessageAndLeavesTheSessionAlone(t *testing.T) {
	watch, expectRefusal := watchRefusals(t)
	h := newHarness(t, watch)
	trading := h.logOn("BVC")
	expectTrading(trading)
	const logon = "98=0|108=30|141=Y|"
	for _, c := range []struct {
		message string
		venue   market.VenueID
		cause   RefusalCause
		detail  string
	}{
		{"hello", "", NoLogon, "garbled"},
		{frame("AE", 1, trade("T1")), "BVC", NoLogon, "the first message must be a Logon"},
		{frameBody("35=A|34=|49=BVC|56=CRCC|" + sendingTimeNow() + logon), "BVC", NoLogon, "with a MsgSeqNum(34)"},
		{
			frameBody("35=A|34=1|49=NYSE|56=CRCC|" + sendingTimeNow() + logon),
			"", UnknownCompID, `SenderCompID(49) "NYSE" is not a venue`,
		},
		{
			frameBody("35=A|34=1|49=BVC|56=LCH|" + sendingTimeNow() + logon),
			"BVC", UnknownCompID, `TargetCompID(56) is "LCH"`,
		},
		{
			frameBodyAs("FIXT.1.1", "35=A|34=1|49=BVC|56=CRCC|"+sendingTimeNow()+logon+"1137=9|"),
			"BVC", WrongVersion, "needs FIX.4.4",
		},
		{
			frameBodyAs("FIX.4.2", "35=A|34=1|49=BVC|56=CRCC|"+sendingTimeNow()+logon),
			"BVC", WrongVersion, `is "FIX.4.2"`,
		},
		{frameBody("35=A|34=1|49=SND|56=CRCC|" + sendingTimeNow() + logon), "SND", WrongVersion, "needs FIXT.1.1"},
		{
			frameBodyAs("FIXT.1.1", "35=A|34=1|49=SND|56=CRCC|"+sendingTimeNow()+logon),
			"SND", WrongVersion, "DefaultApplVerID(1137) must be 9",
		},
		{
			frameBodyAs("FIXT.1.1", "35=A|34=1|49=SND|56=CRCC|"+sendingTimeNow()+logon+"1137=7|"),
			"SND", WrongVersion, "DefaultApplVerID(1137) must be 9",
		},
		{
			frameBody("35=A|34=1|49=BVC|56=CRCC|52=20190116-14:00:00|" + logon),
			"BVC", InvalidLogon, "tag 52 must be the time in UTC",
		},
		{frameBody("35=A|49=BVC|56=CRCC|" + sendingTimeNow() + logon), "BVC", InvalidLogon, "tag 34 is required"},
		{frame("A", 1, "49=SEN|"+logon), "BVC", InvalidLogon, "tag 49 appears more than once"},
		{frame("A", 1, "98=0|"), "BVC", InvalidLogon, "tag 108 is required"},
		{frame("A", 1, "98=0|108=|"), "BVC", InvalidLogon, "tag 108 has no value"},
		{frame("A", 1, "98=0|108=0|"), "BVC", InvalidLogon, "tag 108 is out of range"},
		{frame("A", 1, "98=0|108=3601|"), "BVC", InvalidLogon, "tag 108 is out of range"},
		{frame("A", 1, logon+"789=x|"), "BVC", InvalidLogon, "tag 789 is malformed"},
	} {
		v := venuetest.Dial(t, h.address, "BVC")
		v.SayRaw(c.message)
		v.ExpectHangUp()
		expectRefusal(c.venue, c.cause, c.detail)
	}
	trading.Say("AE", trade("T2"))
	trading.Expect("35=AR|34=3|")
}

func TestSecondLogonIsRefusedWhileTheFirstConnectionAnswers(t *testing.T) {
	slow.Skip(t)
	watch, expectRefusal := watchRefusals(t)
	h := newHarness(t, watch)
	first := h.logOn("BVC")
	second := venuetest.Dial(t, h.address, "BVC")
	second.Say("A", "98=0|108=30|141=Y|")
	testRequest := first.Expect("35=1|34=2|")
	first.Say("0", "112="+testRequest.Get(112)+"|")
	second.ExpectHangUp()
	expectRefusal("BVC", AlreadyLoggedOn, "already logged on")
	first.Say("AE", trade("T1"))
	first.Expect("35=AR|34=3|")
}

func TestLogonTakesOverFromADeadConnectionAndGetsEveryAck(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	dead := h.logOn("BVC") // Its heartbeat interval is an hour.
	for i := range 10 {
		dead.Say("AE", trade(fmt.Sprint(i)))
	}
	v := venuetest.LogOn(t, h.address, "BVC", dead.Sequence, "")
	v.Say("2", "7=2|16=0|")
	for i := range 10 {
		v.Expect(fmt.Sprintf("35=AR|34=%d|43=Y|571=%d|", 2+i, i))
	}
	v.Expect("35=4|34=12|36=14|") // for the TestRequest and the Logon
	expectTrading(v)
}

// tradeAndLogOut logs on, has two reports acknowledged as numbers 2 and 3, and logs out with number 4 on each side.
func tradeAndLogOut(h *harness) {
	v := logOnAndTrade(h)
	v.Say("5", "")
	v.Expect("35=5|34=4|")
	v.ExpectHangUp()
	h.must(v.Close())
}

// A Logon may say in NextExpectedMsgSeqNum(789) which number the venue expects next. The gateway then resends what the
// venue has missed without being asked.
func TestNextExpectedMsgSeqNum(t *testing.T) {
	t.Parallel()
	logOnAgain := func(h *harness, sequence int, fields string) *venuetest.Venue {
		tradeAndLogOut(h)
		v := venuetest.Dial(h.t, h.address, "BVC")
		v.Sequence = sequence
		v.Say("A", "98=0|108=30|"+fields)
		return v
	}
	t.Run("with nothing missed", func(t *testing.T) {
		v := logOnAgain(newHarness(t), 5, "789=5|")
		v.Expect("35=A|34=5|789=6|")
		expectTrading(v)
	})
	t.Run("with an ack missed", func(t *testing.T) {
		v := logOnAgain(newHarness(t), 5, "789=3|")
		v.Expect("35=A|34=5|789=6|")
		v.Expect("35=AR|34=3|43=Y|571=alive-3|")
		v.Expect("35=4|34=4|43=Y|123=Y|36=6|")
		expectTrading(v)
	})
	t.Run("with a message missed on each side", func(t *testing.T) {
		v := logOnAgain(newHarness(t), 6, "789=3|")
		if logon := v.Expect("35=A|34=5|"); logon.Get(789) != "" {
			t.Errorf("the Logon invites a gap fill over the missing report: %s", logon)
		}
		v.Expect("35=2|34=6|7=5|")
		v.Expect("35=AR|34=3|43=Y|")
		v.Expect("35=4|34=4|36=6|")
		v.SayRaw(frame("AE", 5, possDup+trade("late")) + frame("4", 6, possDup+"123=Y|36=7|"))
		v.Expect("35=AR|34=7|571=late|")
		expectTrading(v)
	})
	t.Run("with a reset", func(t *testing.T) {
		v := logOnAgain(newHarness(t), 1, "141=Y|789=1|")
		v.Expect("35=A|34=1|141=Y|789=2|")
		expectTrading(v)
	})
	t.Run("too high", func(t *testing.T) {
		watch, expectRefusal := watchRefusals(t)
		h := newHarness(t, watch)
		v := logOnAgain(h, 5, "789=6|")
		v.Expect("35=5|34=5|58=NextExpectedMsgSeqNum(789) too high, the next is 5 but received 6|")
		v.ExpectHangUp()
		expectRefusal("BVC", BadSequence, "too high")
		expectTrading(venuetest.LogOn(t, h.address, "BVC", 5, ""))
	})
}

func TestBothVersionsShareThePort(t *testing.T) {
	h := newHarness(t)
	bvc := h.logOn("BVC")
	snd := venuetest.Dial(t, h.address, "SND")
	snd.Version = fixwire.FIX50SP2
	snd.Say("A", "98=0|108=30|1137=9|")
	snd.Expect("35=A|1137=9|") // Every Expect checks BeginString.
	expectTrading(bvc)
	expectTrading(snd)

	snd.Say("AE", "1128=9|"+trade("T1"))
	snd.Expect("35=AR|571=T1|939=0|")
	snd.Say("AE", "1128=6|"+trade("T2"))
	snd.Expect("35=3|371=1128|373=18|")
	snd.Say("CE", "")
	snd.Expect("35=j|372=CE|380=3|")
	snd.Say("2", "7=3|16=3|")
	snd.Expect("35=AR|43=Y|571=T1|")
	h.expectDecided("alive-2", "alive-2", "T1")
}

func TestVenueThatChangesVersionIsResentItsAcksInTheNewOne(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	tradeAndLogOut(h)
	h.stop()
	h.adjust = append(h.adjust, func(c *Config) {
		c.Version = func(market.VenueID) fixwire.Version { return fixwire.FIX50SP2 }
	})
	h.start()
	v := venuetest.Dial(t, h.address, "BVC")
	v.Version = fixwire.FIX50SP2
	v.Sequence = 5
	v.Say("A", "98=0|108=30|1137=9|789=3|")
	v.Expect("35=A|")
	v.Expect("35=AR|34=3|43=Y|571=alive-3|")
}
