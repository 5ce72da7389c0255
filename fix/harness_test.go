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

// rig is an acceptor on a real journal and a real socket. Its core accepts every report, numbering them from 1.
type rig struct {
	t        testing.TB
	dir      string
	adjust   []func(*Config)
	acceptor *Acceptor
	address  string
	stop     func()

	mu      sync.Mutex
	decided []riskcore.Report
}

func newRig(t *testing.T, adjust ...func(*Config)) *rig {
	t.Parallel() // the engine sleeps for up to a second as it starts
	return startRig(t, adjust...)
}

func startRig(t testing.TB, adjust ...func(*Config)) *rig {
	r := &rig{t: t, dir: t.TempDir(), adjust: adjust}
	r.start()
	return r
}

func (r *rig) start() {
	journal, err := persistence.Open(r.dir, zerolog.Nop())
	r.must(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.must(err)
	config := Config{Journal: journal.Sessions(), Decide: r.decide, Version: versionOf}
	for _, adjust := range r.adjust {
		adjust(&config)
	}
	acceptor := New(config)
	r.must(acceptor.Admit("BVC", "SEN", "SND"))
	r.must(acceptor.Serve(listener))
	r.acceptor = acceptor
	r.address = listener.Addr().String()
	r.stop = sync.OnceFunc(func() {
		acceptor.Shutdown()
		if err := journal.Close(); err != nil {
			r.t.Error(err)
		}
	})
	r.t.Cleanup(r.stop)
}

func versionOf(venue market.VenueID) fixwire.Version {
	if venue == "SND" {
		return fixwire.FIX50SP2
	}
	return fixwire.FIX44
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) decide(report riskcore.Report) riskcore.Decision {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.decided = append(r.decided, report)
	return riskcore.Decision{Registration: riskcore.Registration(len(r.decided))}
}

func (r *rig) reports() []riskcore.Report {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.decided)
}

func (r *rig) expectDecided(ids ...riskcore.ReportID) {
	r.t.Helper()
	var got []riskcore.ReportID
	for _, report := range r.reports() {
		got = append(got, report.ID)
	}
	if !slices.Equal(got, ids) {
		r.t.Errorf("the core was given %q, want %q", got, ids)
	}
}

func (r *rig) logOn(id market.VenueID) *venuetest.Venue {
	r.t.Helper()
	return venuetest.LogOn(r.t, r.address, id, 1, "141=Y|")
}

const (
	terms = "570=N|55=TRMH19F|32=10|31=3150.5|75=20190116|60=20190116-14:00:00|"
	buy   = "54=1|37=B1|453=1|448=M001|447=D|452=1|1=M001-P|"
	sell  = "54=2|37=S1|453=1|448=M002|447=D|452=1|1=M002-P|"
	sides = "552=2|" + buy + sell
)

func trade(id string) string { return "571=" + id + "|" + terms + sides }

// frame returns a whole message from BVC, with its length and checksum right.
func frame(msgType string, sequence int, fields string) string {
	header := fixwire.Header{Type: msgType, Sender: "BVC", Target: "CRCC", Sequence: sequence}
	return seal(string(header.Append(nil)) + fields)
}

func seal(body string) string { return sealAs("FIX.4.4", body) }

func sealAs(beginString, body string) string {
	message := venuetest.Wire(fmt.Sprintf("8=%s|9=%d|%s", beginString, len(body), body))
	var sum byte
	for _, c := range []byte(message) {
		sum += c
	}
	return fmt.Sprintf("%s10=%03d\x01", message, sum)
}

const possDup = "43=Y|122=20190116-14:00:00|"

// expectTrading shows that a session is alive and in sequence.
func expectTrading(v *venuetest.Venue) {
	id := fmt.Sprint("alive-", v.Sequence)
	v.Say("AE", trade(id))
	v.Expect("35=AR|571=" + id + "|939=0|")
}
