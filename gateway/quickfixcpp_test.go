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
			line := newFaultyProxy(t, g.FIXAddress())
			config := config
			config.Address = line.address
			config.Heartbeat = heartbeat
			config.TradeDate = c.Market.Settings.BusinessDate
			config.Password = g.create(credential.Venue, "BVC")
			v := program.Start(t, config)
			v.Say("logon")
			v.Expect("logon", "")
			return g, line, v
		}
		t.Run(version.String()+" across a half-open line", func(t *testing.T) {
			g, line, v := begin(t, 30*time.Second)
			crossHalfOpenLine(g, line, v)
		})
		t.Run(version.String()+" across a long close", func(t *testing.T) {
			g, _, v := begin(t, 2*time.Second)
			crossLongClose(g, v)
		})
	}
}

const cppTerms = "TRMM19F 1 3158.29 RICH-P RICH BIG-P BIG"

func logOutCPP(v *cppvenue.Venue) {
	v.Say("logout")
	v.Expect("logout", "")
	v.Stop()
}

// crossHalfOpenLine loses the acks of ten trades, drops the connection, and requires that the acks are resent.
func crossHalfOpenLine(g *authGateway, line *faultyProxy, v *cppvenue.Venue) {
	const reports = 10
	line.losesAnswers.Store(true)
	for i := range reports {
		v.Say("trade", fmt.Sprint("T", i), cppTerms)
	}
	eventually(g.t, "all are accepted", func() bool { return g.Term().Monitor.Latest().Tape.Accepted() >= reports })
	// The venue's first Logons name another gateway, and so are refused. Each would cost an ack if it were answered.
	line.dropVenue()
	v.Expect("logout", "")
	for range 2 {
		line.corruptsLogon.Store(true)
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
	err := g.Term().Sequencer.Read(func(riskcore.View) { // It holds the lock, as a close does.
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
	l := &faultyProxy{address: listener.Addr().String()}
	go func() {
		for venue, err := listener.Accept(); err == nil; venue, err = listener.Accept() {
			l.venue.Store(&venue)
			l.losesAnswers.Store(false)
			onward, err := net.Dial("tcp", gateway)
			if err != nil {
				return
			}
			defer onward.Close()
			go l.carryReports(onward, venue)
			go l.carryAnswers(venue, onward)
		}
	}()
	return l
}

func (l *faultyProxy) dropVenue() { _ = (*l.venue.Load()).Close() }

func (l *faultyProxy) carryReports(gateway, venue net.Conn) {
	logon := make([]byte, 4096)
	n, _ := venue.Read(logon)
	logon = logon[:n]
	// QuickFIX sometimes connects and hangs up without a word.
	if n > 0 && l.corruptsLogon.Swap(false) {
		logon = bytes.Replace(logon, []byte("56=CRCC"), []byte("56=CCRC"), 1) // The checksum is the same.
	}
	_, _ = gateway.Write(logon)
	_, _ = io.Copy(gateway, venue)
}

func (l *faultyProxy) carryAnswers(venue, gateway net.Conn) {
	defer venue.Close()
	buffer := make([]byte, 4096)
	for n, err := gateway.Read(buffer); err == nil; n, err = gateway.Read(buffer) {
		if !l.losesAnswers.Load() {
			_, _ = venue.Write(buffer[:n])
		}
	}
}
