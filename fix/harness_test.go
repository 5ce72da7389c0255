package fix

import (
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// The tests of this package play a venue against an acceptor over a socket. The gateway's CompID is CRCC. The venues
// BVC and SEN speak FIX 4.4, and SND speaks FIX 5.0 SP2.
//
// Messages are written as tag=value fields, with | in place of SOH. A venue's Say sends a message type and its fields
// under the next sequence number, and SayRaw sends bytes as they are. Expect reads the next message and requires the
// given fields in it. A last field with no | need only be a prefix.
//
// The message types (tag 35) are 0 Heartbeat, 1 TestRequest, 2 ResendRequest, 3 Reject, 4 SequenceReset, 5 Logout, A
// Logon, j BusinessMessageReject, AE TradeCaptureReport and AR its ack. The commonest other tags are 34 MsgSeqNum, 7
// and 16 the range of a resend, 36 NewSeqNo, 43 PossDupFlag, 108 HeartBtInt, 123 GapFillFlag, 141 ResetSeqNumFlag, 371
// and 373 the tag and the reason of a Reject, 571 TradeReportID, 818 the registration number, and 939 the status of an
// ack, which is 0 for an accepted report.

// harness is an acceptor on a real journal and a real socket. Its core accepts every report, numbering them from 1.
type harness struct {
	t        testing.TB
	dir      string
	adjust   []func(*Config)
	acceptor *Acceptor
	address  string
	stop     func()

	mu      sync.Mutex
	decided []riskcore.Report
}

// newHarness makes the test parallel and starts a harness. Each adjust function may change the Config.
func newHarness(t *testing.T, adjust ...func(*Config)) *harness {
	t.Parallel()
	return startHarness(t, adjust...)
}

// startHarness is like newHarness, but does not make the test parallel.
func startHarness(t testing.TB, adjust ...func(*Config)) *harness {
	h := &harness{t: t, dir: t.TempDir(), adjust: adjust}
	h.start()
	return h
}

// start opens the journal and starts the acceptor. After stop, it stands for a restart of the gateway.
func (h *harness) start() {
	journal, err := persistence.Open(h.dir, zerolog.Nop())
	h.must(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	h.must(err)
	config := Config{Journal: journal.Sessions(), Decide: h.decide, Version: versionOf}
	for _, adjust := range h.adjust {
		adjust(&config)
	}
	acceptor := New(config)
	h.must(acceptor.Admit("BVC", "SEN", "SND"))
	h.must(acceptor.Serve(listener))
	h.acceptor = acceptor
	h.address = listener.Addr().String()
	h.stop = sync.OnceFunc(func() {
		acceptor.Shutdown()
		if err := journal.Close(); err != nil {
			h.t.Error(err)
		}
	})
	h.t.Cleanup(h.stop)
}

func versionOf(venue market.VenueID) fixwire.Version {
	if venue == "SND" {
		return fixwire.FIX50SP2
	}
	return fixwire.FIX44
}

func (h *harness) must(err error) {
	h.t.Helper()
	if err != nil {
		h.t.Fatal(err)
	}
}

// decide stands in for the core. It records a report and accepts it.
func (h *harness) decide(report riskcore.Report) riskcore.Decision {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.decided = append(h.decided, report)
	return riskcore.Decision{Registration: riskcore.Registration(len(h.decided))}
}

// reports returns the reports that have reached the core, in order.
func (h *harness) reports() []riskcore.Report {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.decided)
}

// expectDecided requires that exactly these reports have reached the core, in this order.
func (h *harness) expectDecided(ids ...riskcore.ReportID) {
	h.t.Helper()
	var got []riskcore.ReportID
	for _, report := range h.reports() {
		got = append(got, report.ID)
	}
	if !slices.Equal(got, ids) {
		h.t.Errorf("the core was given %q, want %q", got, ids)
	}
}

// logOn logs a venue on with a sequence reset, so that the next message of each side is number 2.
func (h *harness) logOn(id market.VenueID) *venuetest.Venue {
	h.t.Helper()
	return venuetest.LogOn(h.t, h.address, id, 1, "141=Y|")
}

// These are the parts of a valid report, in which the account M001-P buys 10 TRMH19F from M002-P at 3150.5.
const (
	terms = "570=N|55=TRMH19F|32=10|31=3150.5|75=20190116|60=20190116-14:00:00|"
	buy   = "54=1|37=B1|453=1|448=M001|447=D|452=1|1=M001-P|"
	sell  = "54=2|37=S1|453=1|448=M002|447=D|452=1|1=M002-P|"
	sides = "552=2|" + buy + sell
)

// trade returns the fields of a valid report.
func trade(id string) string { return "571=" + id + "|" + terms + sides }

// frame returns a whole message from BVC, with its length and checksum right.
func frame(msgType string, sequence int, fields string) string {
	header := fixwire.Header{Type: msgType, Sender: "BVC", Target: "CRCC", Sequence: sequence}
	return frameBody(string(header.Append(nil)) + fields)
}

// frameBody returns the whole FIX 4.4 message for a body, which may be as wrong as a test likes.
func frameBody(body string) string { return frameBodyAs("FIX.4.4", body) }

// frameBodyAs is like frameBody, with any BeginString.
func frameBodyAs(beginString, body string) string {
	message := venuetest.Wire(fmt.Sprintf("8=%s|9=%d|%s", beginString, len(body), body))
	var sum byte
	for _, c := range []byte(message) {
		sum += c
	}
	return fmt.Sprintf("%s10=%03d\x01", message, sum)
}

// possDup has the fields that mark a message as resent.
const possDup = "43=Y|122=20190116-14:00:00|"

// expectTrading checks that a session is alive and in sequence, by having a report accepted. The report's id is
// "alive-" followed by its sequence number.
func expectTrading(v *venuetest.Venue) {
	id := fmt.Sprint("alive-", v.Sequence)
	v.Say("AE", trade(id))
	v.Expect("35=AR|571=" + id + "|939=0|")
}
