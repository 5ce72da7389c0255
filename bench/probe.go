package bench

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// A probe sends a report at this interval, and tries the next node if one keeps it waiting for its patience.
const (
	probeInterval = 5 * time.Millisecond
	probePatience = 250 * time.Millisecond
)

// probe is a venue that keeps one report on its way to whichever node leads.
type probe struct {
	*trio
	leader  atomic.Int64 // the node that gave the last ack
	acks    atomic.Int64
	longest atomic.Int64 // of the waits from one ack to the next, since it was last taken
}

func (p *probe) run(ctx context.Context) {
	last, report := time.Now(), p.Reports[0]
	for node := 0; ctx.Err() == nil; node = (node + 1) % len(p.setups) {
		conn, err := p.connect(p.addresses()[node].FIX)
		for err == nil && ctx.Err() == nil {
			report.ID = riskcore.ReportID(fmt.Sprint("probe-", p.acks.Load()))
			conn.QueueReport(&report)
			if err = awaitAck(conn); err == nil {
				p.leader.Store(int64(node))
				p.longest.Store(max(p.longest.Load(), int64(time.Since(last))))
				p.acks.Add(1)
				last = time.Now()
				time.Sleep(probeInterval)
			}
		}
		if conn != nil {
			_ = conn.Close()
		}
		time.Sleep(knockInterval / time.Duration(len(p.setups)))
	}
}

func (p *probe) connect(address string) (*venue.Conn, error) {
	socket, err := net.DialTimeout("tcp", address, probePatience)
	if err != nil {
		return nil, err
	}
	conn := venue.Wrap(socket, p.Reports[0].Venue, fix.DefaultCompID)
	conn.ReceiveTimeout = probePatience
	_, err = conn.Logon("141=Y\x01")
	return conn, err
}

func awaitAck(conn *venue.Conn) error {
	_ = conn.Flush() // Receive fails too.
	m, err := conn.Receive()
	if err == nil && m.Type() != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		err = fmt.Errorf("got %s in place of an ack", m)
	}
	return err
}

// awaitAcks returns once a report that is sent from now on has been acknowledged.
func (p *probe) awaitAcks() error {
	want := p.acks.Load() + 2
	return p.retry(func() error {
		if p.acks.Load() < want {
			return fmt.Errorf("no node has acknowledged report %d", want)
		}
		return nil
	})
}

// during returns the longest wait from one ack to the next while something is done.
func (p *probe) during(do func() error) (time.Duration, error) {
	p.longest.Store(0)
	err := cmp.Or(do(), p.awaitAcks())
	return time.Duration(p.longest.Load()), err
}
