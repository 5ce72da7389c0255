package bench

import (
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

const (
	probeInterval = 5 * time.Millisecond   // from an ack to the next report
	probeTimeout  = 250 * time.Millisecond // after which the probe tries the next node
)

// probe is a venue that sends one report after another to whichever node leads, and times the gaps between the acks.
type probe struct {
	*threeNodes
	leader      atomic.Int64 // the node that sent the last ack
	acks        atomic.Int64
	longestWait atomic.Int64 // from one ack to the next, in nanoseconds, since it was last set to zero
	lastAck     time.Time
}

// run tries the nodes in turn until ctx ends.
func (p *probe) run(ctx context.Context) {
	p.lastAck = time.Now()
	for node := 0; ctx.Err() == nil; node = (node + 1) % len(p.setups) {
		p.reportTo(ctx, node)
		time.Sleep(retryInterval / time.Duration(len(p.setups)))
	}
}

// reportTo logs on to a node, and sends it reports for as long as it acknowledges them in time.
func (p *probe) reportTo(ctx context.Context, node int) {
	socket, err := net.DialTimeout("tcp", p.currentNodes()[node].FIX, probeTimeout)
	if err != nil {
		return
	}
	defer socket.Close()
	report := p.Reports[0]
	conn := venue.Wrap(socket, report.Venue, fix.DefaultCompID)
	conn.ReceiveTimeout = probeTimeout
	if conn.LogonAfresh("") != nil {
		return
	}
	for ctx.Err() == nil {
		report.ID = riskcore.ReportID(fmt.Sprint("probe-", p.acks.Load()))
		answer, err := conn.Exchange(&report)
		if err != nil || answer.Type() != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
			return
		}
		p.leader.Store(int64(node))
		p.longestWait.Store(max(p.longestWait.Load(), int64(time.Since(p.lastAck))))
		p.acks.Add(1)
		p.lastAck = time.Now()
		time.Sleep(probeInterval)
	}
}

// awaitAck returns once a report that was sent after the call has been acknowledged.
func (p *probe) awaitAck() error {
	want := p.acks.Load() + 2 // The next ack may be for a report that was sent before the call.
	return p.retry(func() error {
		if p.acks.Load() < want {
			return fmt.Errorf("no node has acknowledged report %d", want)
		}
		return nil
	})
}

// addLongestWait adds the longest wait so far to the result, as a figure with the given name.
func (p *probe) addLongestWait(name string) {
	p.result.atMost(name, time.Duration(p.longestWait.Load()).Seconds(), maxOutageSeconds)
}
