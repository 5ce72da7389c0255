package venuetest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	// batchSize is how many reports a FailoverVenue sends at once. At most two batches are unanswered at any time.
	batchSize = 100
	// failoverTimeout is how long a node may be silent before a FailoverVenue tries the next address.
	failoverTimeout = time.Second
	// notAReport stands for a session message in FailoverVenue.sent.
	notAReport = -1
)

var errNoLogon = errors.New("the Logon got no answer")

// FailoverVenue is a venue that knows the addresses of a cluster's nodes, and keeps one session across them as a FIX
// engine would. It never resets its sequence numbers, and repeats a report only when the gateway asks for a resend.
// It goes on reading a connection that it has abandoned, to catch an ack from a deposed leader.
type FailoverVenue struct {
	CompID string // the gateway's
	// Addresses returns the nodes' current addresses.
	Addresses func() []string
	// Nth returns report number n, counted from 0. The report's id must be n.
	Nth func(n int) *riskcore.Report

	sent         []int // the number of the report in each message sent, in sequence
	reports      int   // how many reports have been sent
	lastReceived int   // the sequence number of the gateway's last message that came in sequence
	// fail ends Run with an error.
	fail context.CancelCauseFunc

	mu      sync.Mutex
	answers map[int]Answer // the acks that came in sequence, by report
	allAcks map[int]Answer // the same, with those that came out of sequence or on an abandoned connection
}

// Answer is what an ack says.
type Answer struct {
	Accepted     bool
	Number, Text string
}

// Answered returns how many reports have had their ack.
func (v *FailoverVenue) Answered() int {
	v.mu.Lock()
	defer v.mu.Unlock()
	return len(v.answers)
}

// Run sends reports until enough is closed and all are answered, and returns the answers in the reports' order.
// It fails if a report gets two different answers, or if the gateway breaks the session protocol.
func (v *FailoverVenue) Run(ctx context.Context, enough <-chan struct{}) ([]Answer, error) {
	v.mu.Lock()
	v.answers = map[int]Answer{}
	v.allAcks = map[int]Answer{}
	v.mu.Unlock()
	ctx, v.fail = context.WithCancelCause(ctx)
	defer v.fail(nil)
	listening, closeSockets := context.WithCancel(ctx)
	var abandoned sync.WaitGroup
	for try := 0; ctx.Err() == nil; try++ {
		addresses := v.Addresses()
		if socket, err := net.DialTimeout("tcp", addresses[try%len(addresses)], failoverTimeout); err == nil {
			context.AfterFunc(listening, func() { _ = socket.Close() })
			conn := venue.Wrap(socket, v.Nth(0).Venue, v.CompID)
			err := v.runSession(conn, enough)
			if err == nil {
				break
			}
			if errors.Is(err, errNoLogon) {
				_ = socket.Close() // A leader that was merely slow would otherwise give this connection the session.
			}
			abandoned.Go(func() { v.readAbandoned(conn) })
		}
		time.Sleep(20 * time.Millisecond)
	}
	closeSockets()
	abandoned.Wait()
	answers := make([]Answer, v.reports)
	for n := range answers {
		answers[n] = v.answers[n]
	}
	return answers, context.Cause(ctx)
}

// runSession logs on and sends reports. It returns nil once enough is closed and every report is answered.
// It ignores errors in sending, since the next Receive then fails too.
func (v *FailoverVenue) runSession(conn *venue.Conn, enough <-chan struct{}) error {
	conn.ReceiveTimeout = failoverTimeout
	conn.Sequence = len(v.sent) + 1
	v.sendSessionMessage(conn, enum.MsgType_LOGON, "98=0|108=3600|")
	m, err := conn.Receive()
	if err != nil {
		return errNoLogon
	}
	for err == nil {
		v.handle(conn, m)
		if unanswered := v.reports - v.Answered(); unanswered <= batchSize {
			select {
			case <-enough:
				if unanswered == 0 {
					return nil
				}
			case <-time.After(10 * time.Millisecond):
				v.sendBatch(conn)
			}
		}
		m, err = conn.Receive()
	}
	return err
}

func (v *FailoverVenue) sendBatch(conn *venue.Conn) {
	for range batchSize {
		conn.QueueReport(v.Nth(v.reports))
		v.sent = append(v.sent, v.reports)
		v.reports++
	}
	_ = conn.Flush()
}

func (v *FailoverVenue) sendSessionMessage(conn *venue.Conn, msgType enum.MsgType, fields string) {
	v.sent = append(v.sent, notAReport)
	_ = conn.Send(msgType, Wire(fields))
}

// handle follows the session protocol for one message from the gateway.
func (v *FailoverVenue) handle(conn *venue.Conn, m venue.Message) {
	sequence, _ := fixwire.Number(m.Get(tag.MsgSeqNum))
	expected := v.lastReceived + 1
	switch {
	case sequence < expected && m.Get(tag.PossDupFlag) != "Y":
		v.fail(fmt.Errorf("the gateway went back to a number that it had used, below %d: %s", expected, m))
	case m.Type() == enum.MsgType_RESEND_REQUEST:
		conn.Sequence, _ = fixwire.Number(m.Get(tag.BeginSeqNo))
		v.resend(conn)
	case m.Type() == enum.MsgType_LOGON && sequence > expected:
		v.sendSessionMessage(conn, enum.MsgType_RESEND_REQUEST, fmt.Sprintf("7=%d|16=0|", expected))
	case m.Type() == enum.MsgType_REJECT:
		v.fail(fmt.Errorf("rejected: %s", m))
	}
	v.recordAck(m, sequence == expected)
	if sequence != expected {
		return
	}
	v.lastReceived++
	if next, isGapFill := fixwire.Number(m.Get(tag.NewSeqNo)); isGapFill {
		v.lastReceived = next - 1
	}
}

// resend repeats the reports from conn.Sequence on, and sends a gap fill in place of each session message.
func (v *FailoverVenue) resend(conn *venue.Conn) {
	possDup := "43=Y\x01122=" + time.Now().UTC().Add(-time.Second).Format(fixwire.TimestampLayout) + "\x01"
	for conn.Sequence <= len(v.sent) {
		if n := v.sent[conn.Sequence-1]; n == notAReport {
			_ = conn.Send(enum.MsgType_SEQUENCE_RESET, fmt.Sprintf("%s123=Y\x0136=%d\x01", possDup, conn.Sequence+1))
		} else {
			fields := venue.AppendReport(nil, conn.Version, v.Nth(n))
			_ = conn.Send(enum.MsgType_TRADE_CAPTURE_REPORT, possDup+string(fields))
		}
	}
}

// readAbandoned records the acks that still come on a connection, until the connection is closed.
func (v *FailoverVenue) readAbandoned(conn *venue.Conn) {
	defer conn.Close()
	conn.ReceiveTimeout = time.Hour
	for {
		m, err := conn.Receive()
		if err != nil {
			return
		}
		v.recordAck(m, false)
	}
}

// recordAck checks that an ack agrees with any earlier ack of the same report. It ignores other messages.
// Only an ack that came in sequence counts as the report's answer.
func (v *FailoverVenue) recordAck(m venue.Message, inSequence bool) {
	if m.Type() != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		return
	}
	n, _ := fixwire.Number(m.Get(tag.TradeReportID))
	answer := Answer{Accepted: m.Accepted(), Number: m.Get(tag.SecondaryTradeReportID), Text: m.Get(tag.Text)}
	v.mu.Lock()
	defer v.mu.Unlock()
	if earlier, ok := v.allAcks[n]; ok && earlier != answer {
		v.fail(fmt.Errorf("report %d was answered %v, and then %v", n, earlier, answer))
	}
	v.allAcks[n] = answer
	if inSequence {
		v.answers[n] = answer
	}
}
