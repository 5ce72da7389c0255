package fix

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover the fast path, on which a valid report in sequence goes to the core without passing through
// quickfixgo. harness_test.go explains the harness and the notation of messages.

// logOnAndTrade logs BVC on and makes the trades "alive-2" and "alive-3". The next message of each side is number 4.
func logOnAndTrade(h *harness) *venuetest.Venue {
	v := h.logOn("BVC")
	expectTrading(v)
	expectTrading(v)
	return v
}

func TestFastPathTakesOnlyAValidReportInSequence(t *testing.T) {
	t.Parallel()
	stamp := func(ago time.Duration) string { return time.Now().Add(-ago).UTC().Format(fixwire.TimestampLayout) }
	for name, c := range map[string]struct{ header, report, want string }{
		"another sender":    {"34=4|49=SEN|56=CRCC|52=" + stamp(0), trade("T"), "35=3|373=9|"},
		"another target":    {"34=4|49=BVC|56=XYZ|52=" + stamp(0), trade("T"), "35=3|373=9|"},
		"no sender":         {"34=4|56=CRCC|52=" + stamp(0), trade("T"), "35=3|371=49|"},
		"no time":           {"34=4|49=BVC|56=CRCC", trade("T"), "35=3|371=52|"},
		"an old time":       {"34=4|49=BVC|56=CRCC|52=" + stamp(time.Hour), trade("T"), "35=3|373=10|"},
		"a number too high": {"34=5|49=BVC|56=CRCC|52=" + stamp(0), trade("T"), "35=2|7=4|"},
		"a number too low":  {"34=3|49=BVC|56=CRCC|52=" + stamp(0), trade("T"), "35=5|"},
		"an empty field":    {"34=4|49=BVC|56=CRCC|52=" + stamp(0), trade(""), "35=3|371=571|"},
		"no sides":          {"34=4|49=BVC|56=CRCC|52=" + stamp(0), "571=T|" + terms, "35=3|371=552|"},
	} {
		t.Run(name, func(t *testing.T) {
			h := newHarness(t)
			v := logOnAndTrade(h)
			v.SayRaw(frameBody("35=AE|" + c.header + "|" + c.report))
			v.Expect("34=4|" + c.want)
			h.expectDecided("alive-2", "alive-3")
		})
	}
}

// The engine's timers run while reports take the fast path. Its heartbeats must get sequence numbers of their own, and
// it must not think that the venue is silent.
func TestEngineAndFastPathShareOneSequence(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := venuetest.Dial(t, h.address, "BVC")
	v.Say("A", "98=0|108=1|141=Y|")
	v.Expect("35=A|34=1|")
	sequence := 2
	heartbeats := 0
	for reports := 0; heartbeats < 3; reports++ {
		v.Say("AE", trade(fmt.Sprint(reports)))
		for answered := false; !answered; sequence++ {
			switch m := v.Expect(fmt.Sprintf("34=%d|", sequence)); m.Type() {
			case enum.MsgType_HEARTBEAT:
				heartbeats++
			case enum.MsgType_TRADE_CAPTURE_REPORT_ACK:
				answered = m.Get(tag.TradeReportID) == fmt.Sprint(reports)
			default:
				t.Fatalf("after %d reports: %s", reports, m)
			}
		}
	}
}

func TestSlowCorePushesBackAndDropsNothing(t *testing.T) {
	slow.Skip(t)
	release := make(chan struct{})
	var decided atomic.Int64
	h := newHarness(t, func(c *Config) {
		c.Decide = func(riskcore.Report) riskcore.Decision {
			if decided.Add(1) > 2 {
				<-release
			}
			return riskcore.Decision{Registration: 1}
		}
	})
	v := logOnAndTrade(h)

	// Each report has 60 KB that the gateway ignores, so a few fill whatever the two sockets hold.
	const maxReports = 2000
	padding := "58=" + strings.Repeat("x", 60_000) + "|"
	sent := 0
	var unsent []byte
	for ; len(unsent) == 0; sent++ {
		if sent == maxReports {
			close(release)
			t.Fatalf("the gateway took %d reports while it could decide none", maxReports)
		}
		message := []byte(frame("AE", v.Sequence+sent, trade(fmt.Sprint(sent))+padding))
		h.must(v.SetWriteDeadline(time.Now().Add(500 * time.Millisecond)))
		n, err := v.Write(message)
		unsent = message[n:]
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			h.must(err)
		}
	}
	close(release)
	h.must(v.SetWriteDeadline(time.Time{}))
	v.SayRaw(string(unsent))
	for i := range sent {
		v.Expect(fmt.Sprintf("35=AR|571=%d|939=0|", i))
	}
}
