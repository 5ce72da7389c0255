package fix

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests cover what the gateway resends, and how a resend ends when the connection or the gateway does.
// harness_test.go explains the harness and the notation of messages.

func TestResendRepeatsRejects(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	v := h.logOn("BVC")
	v.Say("AE", strings.Replace(trade("T1"), "32=10", "32=ten", 1))
	first := v.Expect("35=3|34=2|")
	v.Say("D", "")
	v.Expect("35=j|34=3|")
	h.stop()
	h.start()

	v = venuetest.LogOn(t, h.address, "BVC", 4, "")
	v.Say("2", "7=2|16=0|")
	v.Expect("35=3|34=2|43=Y|45=2|371=32|373=6|122=" + first.Get(52) + "|")
	v.Expect("35=j|34=3|43=Y|45=3|")
	v.Expect("35=4|34=4|123=Y|36=6|")
}

// longJournal pretends that two million acks were sent to the venue, and reads them back slowly.
type longJournal struct {
	Journal
	read atomic.Int64
}

const longJournalAcks = 2_000_000

// install wraps the Config's journal. It is an adjust function for newHarness.
func (j *longJournal) install(c *Config) {
	j.Journal = c.Journal
	c.Journal = j
}

func (j *longJournal) Sequences(market.VenueID) (nextSent, expected int, err error) {
	return longJournalAcks + 1, 1, nil
}

func (j *longJournal) Sent(venue market.VenueID, first, last int, visit func([]byte) error) error {
	for sequence := first; sequence <= last; sequence++ {
		if j.read.Add(1)%10 == 0 {
			time.Sleep(time.Millisecond)
		}
		header := fixwire.Header{Type: "AR", Sender: "CRCC", Target: string(venue), Sequence: sequence}
		if err := visit(fixwire.FIX44.Frame(nil, header.Append(nil))); err != nil {
			return err
		}
	}
	return nil
}

func TestResendStopsWithItsConnection(t *testing.T) {
	t.Parallel()
	startLongResend := func(t *testing.T) (*harness, *venuetest.Venue) {
		journal := new(longJournal)
		t.Cleanup(func() {
			if read := journal.read.Load(); read > longJournalAcks/2 {
				t.Errorf("the resend went on for %d messages", read)
			}
		})
		h := newHarness(t, journal.install)
		v := venuetest.LogOn(t, h.address, "BVC", 1, "")
		v.Say("2", "7=1|16=0|")
		v.Expect("35=AR|34=1|43=Y|")
		return h, v
	}
	t.Run("when the venue hangs up", func(t *testing.T) {
		h, v := startLongResend(t)
		h.must(v.Close())
		expectTrading(h.logOn("BVC"))
	})
	t.Run("when the gateway stops, with no Logout that could be taken for an ack", func(t *testing.T) {
		h, v := startLongResend(t)
		go h.stop()
		for m, err := v.Receive(); err == nil; m, err = v.Receive() {
			if m.Type() != "AR" {
				t.Fatalf("got %s in the midst of a resend", m)
			}
		}
	})
}

func TestShutdownWaitsForTheResendRequestThatFollowsALogon(t *testing.T) {
	slow.Skip(t)
	h := newHarness(t)
	tradeAndLogOut(h)
	v := venuetest.LogOn(t, h.address, "BVC", 5, "")
	go h.stop()
	time.Sleep(3 * drainQuiet) // This stands for a slow network.
	v.Say("2", "7=3|16=0|")
	v.Expect("35=AR|34=3|43=Y|") // QuickFIX would take a Logout for this ack.
	v.Expect("35=4|34=4|36=6|")
	v.Expect("35=5|34=6|")
}
