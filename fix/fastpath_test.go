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
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// trading logs on and makes two trades.
func trading(r *rig) *venuetest.Venue {
	v := r.logOn("BVC")
	expectTrading(v)
	expectTrading(v)
	return v
}

func TestFastPathTakesOnlyASoundReportInSequence(t *testing.T) {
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
			r := newRig(t)
			v := trading(r)
			v.SayRaw(seal("35=AE|" + c.header + "|" + c.report))
			v.Expect("34=4|" + c.want)
			r.expectDecided("alive-2", "alive-3")
		})
	}
}

// The engine's timers run while reports pass it by. Its heartbeats must take their own numbers, and it must not take
// the venue for silent.
func TestEngineAndFastPathShareOneSequence(t *testing.T) {
	r := newRig(t)
	v := venuetest.Dial(t, r.address, "BVC")
	v.Say("A", "98=0|108=1|141=Y|")
	v.Expect("35=A|34=1|")
	for sequence, reports, heartbeats := 2, 0, 0; heartbeats < 3; reports++ {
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
	release := make(chan struct{})
	var decided atomic.Int64
	r := newRig(t, func(c *Config) {
		c.Decide = func(riskcore.Report) riskcore.Decision {
			if decided.Add(1) > 2 {
				<-release
			}
			return riskcore.Decision{Registration: 1}
		}
	})
	v := trading(r)

	// Each report has 60 KB that the gateway ignores, so a few fill whatever the two sockets hold.
	const most = 2000
	padding, sent := "58="+strings.Repeat("x", 60_000)+"|", 0
	var unsent []byte
	for ; len(unsent) == 0; sent++ {
		if sent == most {
			close(release)
			t.Fatalf("the gateway took %d reports while it could decide none", most)
		}
		message := []byte(frame("AE", v.Sequence+sent, trade(fmt.Sprint(sent))+padding))
		r.must(v.SetWriteDeadline(time.Now().Add(500 * time.Millisecond)))
		n, err := v.Write(message)
		if unsent = message[n:]; !errors.Is(err, os.ErrDeadlineExceeded) {
			r.must(err)
		}
	}
	close(release)
	r.must(v.SetWriteDeadline(time.Time{}))
	v.SayRaw(string(unsent))
	for i := range sent {
		v.Expect(fmt.Sprintf("35=AR|571=%d|939=0|", i))
	}
}
