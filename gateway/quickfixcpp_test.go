package gateway_test

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/cppvenue"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// This file shows that a venue on the QuickFIX C++ engine gets every ack, in spite of a broken connection or a long
// close of day. Package cppvenue documents the venue's commands, which Say sends, and its events, which Expect reads.

func TestQuickFIXCPPGetsEveryAck(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	program := cppvenue.Build(t)
	for version, config := range map[market.FIXVersion]cppvenue.Config{
		market.FIX44:    {Dictionary: fix.Dictionary},
		market.FIX50SP2: {Dictionary: fix.Dictionary50SP2, TransportDictionary: fix.TransportDictionary},
	} {
		begin := func(t *testing.T, heartbeat time.Duration) (*authGateway, *faultyProxy, *cppvenue.Venue) {
			t.Parallel()
			c := casetest.Load(t, "decisions")
			c.Market.Venues[0].FIXVersion = version
			g := startWithAuthOn(t, gateway.Config{}, c)
			proxy := newFaultyProxy(t, g.FIXAddress())
			config := config
			config.Address = proxy.address
			config.Heartbeat = heartbeat
			config.TradeDate = c.Market.Settings.BusinessDate
			config.Password = g.create(credential.Venue, "BVC")
			v := program.Start(t, config)
			v.Say("logon")
			v.Expect("logon", "")
			return g, proxy, v
		}
		t.Run(version.String()+" across a half-open line", func(t *testing.T) {
			g, proxy, v := begin(t, 30*time.Second)
			crossHalfOpenLine(g, proxy, v)
		})
		t.Run(version.String()+" across a long close", func(t *testing.T) {
			g, _, v := begin(t, 2*time.Second)
			crossLongClose(g, v)
		})
	}
}

// cppTerms is the rest of a trade command: the symbol, quantity and price, and then the buyer's and the seller's
// account and member.
const cppTerms = "TRMM19F 1 3158.29 RICH-P RICH BIG-P BIG"

// logOutCPP logs the venue out and ends its process.
func logOutCPP(v *cppvenue.Venue) {
	v.Say("logout")
	v.Expect("logout", "")
	v.Stop()
}

// crossHalfOpenLine loses the acks of ten trades, drops the connection, and requires that the acks are resent.
func crossHalfOpenLine(g *authGateway, proxy *faultyProxy, v *cppvenue.Venue) {
	const reports = 10
	proxy.losesAnswers.Store(true)
	for i := range reports {
		v.Say("trade", fmt.Sprint("T", i), cppTerms)
	}
	eventually(g.t, "all are accepted", func() bool { return g.Term().Monitor.Latest().Tape.Accepted() >= reports })
	// The venue's first Logons name another gateway, and so are refused. Each would cost an ack if it were answered.
	proxy.dropVenue()
	v.Expect("logout", "")
	for range 2 {
		proxy.corruptsLogon.Store(true)
		v.Say("logon")
		v.Expect("logout", "")
	}
	v.Say("logon")
	v.Expect("logon", "")
	for i := range reports {
		v.Expect("ack", fmt.Sprintf("43=Y|571=T%d|939=0", i))
	}
	logOutCPP(v)
}

// crossLongClose holds up the core for several heartbeat intervals, and requires that the venue's session survives.
func crossLongClose(g *authGateway, v *cppvenue.Venue) {
	// With no heartbeat, the venue would hang up after 2.4 intervals.
	const closeTime = 7 * time.Second
	err := g.Term().Sequencer.Read(func(riskcore.View) { // Read holds the lock, as a close does.
		v.Say("trade T1", cppTerms)
		v.Say("trade T2", cppTerms)
		time.Sleep(closeTime)
	})
	if err != nil {
		g.t.Fatal(err)
	}
	v.Expect("ack", "571=T1|939=0")
	v.Expect("ack", "571=T2|939=0")
	logOutCPP(v)
}

// faultyProxy carries a venue's connections to the gateway, and never tells the gateway that one has ended.
type faultyProxy struct {
	address       string
	losesAnswers  atomic.Bool // of the present connection
	corruptsLogon atomic.Bool // of the next connection that sends one
	venue         atomic.Pointer[net.Conn]
}

func newFaultyProxy(t *testing.T, gateway string) *faultyProxy {
	listener, err := net.Listen("tcp", loopback)
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	p := &faultyProxy{address: listener.Addr().String()}
	go func() {
		for venue, err := listener.Accept(); err == nil; venue, err = listener.Accept() {
			p.venue.Store(&venue)
			p.losesAnswers.Store(false)
			onward, err := net.Dial("tcp", gateway)
			if err != nil {
				return
			}
			defer onward.Close()
			go p.carryReports(onward, venue)
			go p.carryAnswers(venue, onward)
		}
	}()
	return p
}

// dropVenue closes the venue's side of the present connection, and leaves the gateway's side open.
func (p *faultyProxy) dropVenue() { _ = (*p.venue.Load()).Close() }

// carryReports copies from the venue to the gateway. If corruptsLogon is set, it changes the TargetCompID of the Logon.
func (p *faultyProxy) carryReports(gateway, venue net.Conn) {
	logon := make([]byte, 4096)
	n, _ := venue.Read(logon)
	logon = logon[:n]
	// QuickFIX sometimes connects and hangs up without a word.
	if n > 0 && p.corruptsLogon.Swap(false) {
		logon = bytes.Replace(logon, []byte("56=CRCC"), []byte("56=CCRC"), 1) // The checksum is the same.
	}
	_, _ = gateway.Write(logon)
	_, _ = io.Copy(gateway, venue)
}

// carryAnswers copies from the gateway to the venue, and discards the data while losesAnswers is set.
func (p *faultyProxy) carryAnswers(venue, gateway net.Conn) {
	defer venue.Close()
	buffer := make([]byte, 4096)
	for n, err := gateway.Read(buffer); err == nil; n, err = gateway.Read(buffer) {
		if !p.losesAnswers.Load() {
			_, _ = venue.Write(buffer[:n])
		}
	}
}
