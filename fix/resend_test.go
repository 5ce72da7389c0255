package fix

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

func TestResendRepeatsRejects(t *testing.T) {
	r := newRig(t)
	v := r.logOn("BVC")
	v.Say("AE", strings.Replace(trade("T1"), "32=10", "32=ten", 1))
	first := v.Expect("35=3|34=2|")
	v.Say("D", "")
	v.Expect("35=j|34=3|")
	r.stop()
	r.start()

	v = venuetest.LogOn(t, r.address, "BVC", 4, "")
	v.Say("2", "7=2|16=0|")
	v.Expect("35=3|34=2|43=Y|45=2|371=32|373=6|122=" + first.Get(52) + "|")
	v.Expect("35=j|34=3|43=Y|45=3|")
	v.Expect("35=4|34=4|123=Y|36=6|")
}

// longJournal has sent the venue two million acks, and is in no hurry to read them.
type longJournal struct {
	Journal
	read atomic.Int64
}

const longJournalAcks = 2_000_000

func (j *longJournal) install(c *Config) { j.Journal, c.Journal = c.Journal, j }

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
	begin := func(t *testing.T) (*rig, *venuetest.Venue) {
		journal := new(longJournal)
		t.Cleanup(func() {
			if read := journal.read.Load(); read > longJournalAcks/2 {
				t.Errorf("the resend went on for %d messages", read)
			}
		})
		r := newRig(t, journal.install)
		v := venuetest.LogOn(t, r.address, "BVC", 1, "")
		v.Say("2", "7=1|16=0|")
		v.Expect("35=AR|34=1|43=Y|")
		return r, v
	}
	t.Run("when the venue hangs up", func(t *testing.T) {
		r, v := begin(t)
		r.must(v.Close())
		expectTrading(r.logOn("BVC"))
	})
	t.Run("when the gateway stops, with no Logout that could be taken for an ack", func(t *testing.T) {
		r, v := begin(t)
		go r.stop()
		for m, err := v.Receive(); err == nil; m, err = v.Receive() {
			if m.Type() != "AR" {
				t.Fatalf("got %s in the midst of a resend", m)
			}
		}
	})
}

func TestShutdownWaitsForTheResendRequestThatFollowsALogon(t *testing.T) {
	r := newRig(t)
	leave(r)
	v := venuetest.LogOn(t, r.address, "BVC", 5, "")
	go r.stop()
	time.Sleep(3 * drainQuiet) // The venue is far away.
	v.Say("2", "7=3|16=0|")
	v.Expect("35=AR|34=3|43=Y|") // QuickFIX would take a Logout for this ack.
	v.Expect("35=4|34=4|36=6|")
	v.Expect("35=5|34=6|")
}
