package venuetest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	// A Roamer has at most so many reports unanswered, and gives up on a connection that leaves them so for its
	// patience.
	roamerWindow   = 200
	roamerPatience = time.Second
)

// FailoverVenue is a venue that lists several addresses, and keeps one session across them as a FIX engine would. It never
// resets, and never repeats a report unless it is asked to. It goes on listening to a connection that it has given up
// on, in case a deposed leader speaks.
type FailoverVenue struct {
	CompID string // the gateway's
	// Addresses returns where the nodes are now.
	Addresses func() []string
	// Nth returns a report, whose id must be n.
	Nth func(n int) *riskcore.Report

	sent     []int // for each sequence number used, less one, its report, or -1
	reports  int
	expected int // the sequence number to come from the gateway, less one

	mu      sync.Mutex
	answers map[int]Answer // that came in sequence
	heard   map[int]Answer // those and any others
	faults  []error
	stale   sync.WaitGroup
}

// Answer is what an ack says.
type Answer struct {
	Accepted     bool
	Number, Text string
}

// Answered returns how many reports have had their ack.
func (r *FailoverVenue) Answered() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.answers)
}

// Run reports until enough is closed and all is answered, and returns the answers in the reports' order.
// It is an error for a report to get two different answers, or for the session to break its rules.
func (r *FailoverVenue) Run(ctx context.Context, enough <-chan struct{}) ([]Answer, error) {
	listening, hangUp := context.WithCancel(ctx)
	for try := 0; ctx.Err() == nil && r.fault(nil) == nil; try++ {
		addresses := r.Addresses()
		address := addresses[try%len(addresses)]
		socket, err := net.DialTimeout("tcp", address, roamerPatience)
		if err == nil {
			context.AfterFunc(listening, func() { _ = socket.Close() })
			conn := venue.Wrap(socket, r.Nth(0).Venue, r.CompID)
			conn.ReceiveTimeout = roamerPatience
			if err := r.converse(conn, enough); err == nil {
				break
			} else if errors.Is(err, errNoLogon) {
				_ = socket.Close() // A leader that was merely slow would otherwise give it the session.
			}
			r.stale.Go(func() { r.eavesdrop(conn) })
		}
		time.Sleep(20 * time.Millisecond)
	}
	hangUp()
	r.stale.Wait()
	answers := make([]Answer, r.reports)
	for n := range answers {
		answers[n] = r.answers[n]
	}
	return answers, errors.Join(ctx.Err(), r.fault(nil))
}

var errNoLogon = errors.New("the Logon got no answer")

func (r *FailoverVenue) converse(conn *venue.Conn, enough <-chan struct{}) error {
	conn.Sequence = len(r.sent) + 1
	r.say(conn, enum.MsgType_LOGON, "98=0\x01108=3600\x01")
	for loggedOn := false; ; loggedOn = true {
		if out := r.reports - r.Answered(); loggedOn && out <= roamerWindow/2 {
			select {
			case <-enough:
				if out == 0 {
					return nil
				}
			case <-time.After(10 * time.Millisecond):
				for range roamerWindow / 2 {
					conn.QueueReport(r.Nth(r.reports))
					r.sent, r.reports = append(r.sent, r.reports), r.reports+1
				}
			}
		}
		_ = conn.Flush() // Receive fails too
		m, err := conn.Receive()
		if err == nil {
			err = r.take(conn, m)
		} else if !loggedOn {
			err = errNoLogon
		}
		if err != nil {
			return err
		}
	}
}

func (r *FailoverVenue) say(conn *venue.Conn, msgType enum.MsgType, fields string) {
	r.sent = append(r.sent, -1)
	_ = conn.Send(msgType, fields) // Receive fails too
}

func (r *FailoverVenue) take(conn *venue.Conn, m venue.Message) error {
	number, _ := fixwire.Number(m.Get(tag.MsgSeqNum))
	switch {
	case number <= r.expected && m.Get(tag.PossDupFlag) != "Y":
		return r.fault(fmt.Errorf("the gateway went back to a number that it had used, below %d: %s", r.expected+1, m))
	case m.Type() == enum.MsgType_RESEND_REQUEST:
		from, _ := fixwire.Number(m.Get(tag.BeginSeqNo))
		r.resend(conn, from)
	case m.Type() == enum.MsgType_LOGON && number > r.expected+1:
		r.say(conn, enum.MsgType_RESEND_REQUEST, fmt.Sprintf("7=%d\x0116=0\x01", r.expected+1))
	case m.Type() == enum.MsgType_REJECT:
		return r.fault(fmt.Errorf("rejected: %s", m))
	}
	if number != r.expected+1 {
		r.note(m, false)
		return nil
	}
	if r.expected++; m.Type() == enum.MsgType_SEQUENCE_RESET {
		next, _ := fixwire.Number(m.Get(tag.NewSeqNo))
		r.expected = next - 1
	}
	r.note(m, true)
	return nil
}

func (r *FailoverVenue) resend(conn *venue.Conn, from int) {
	again := "43=Y\x01122=" + time.Now().UTC().Add(-time.Second).Format(fixwire.TimestampLayout) + "\x01"
	for conn.Sequence = from; conn.Sequence <= len(r.sent); {
		if n := r.sent[conn.Sequence-1]; n < 0 {
			_ = conn.Send(enum.MsgType_SEQUENCE_RESET, fmt.Sprintf("%s123=Y\x0136=%d\x01", again, conn.Sequence+1))
		} else {
			_ = conn.Send(enum.MsgType_TRADE_CAPTURE_REPORT, string(venue.AppendReport([]byte(again), conn.Version, r.Nth(n))))
		}
	}
}

func (r *FailoverVenue) eavesdrop(conn *venue.Conn) {
	conn.ReceiveTimeout = time.Hour
	for m, err := conn.Receive(); err == nil; m, err = conn.Receive() {
		r.note(m, false)
	}
	_ = conn.Close()
}

// note keeps an ack that came in sequence, and holds any other against it.
func (r *FailoverVenue) note(m venue.Message, inSequence bool) {
	if m.Type() != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		return
	}
	n, _ := strconv.Atoi(m.Get(tag.TradeReportID))
	answer := Answer{m.Accepted(), m.Get(tag.SecondaryTradeReportID), m.Get(tag.Text)}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.heard == nil {
		r.heard, r.answers = map[int]Answer{}, map[int]Answer{}
	}
	if first, had := r.heard[n]; had && first != answer {
		r.faults = append(r.faults, fmt.Errorf("report %d was answered %v, and then %v", n, first, answer))
	}
	if r.heard[n] = answer; inSequence {
		r.answers[n] = answer
	}
}

// fault adds one, unless it is nil, and returns all so far.
func (r *FailoverVenue) fault(err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.faults = append(r.faults, err)
	}
	return errors.Join(r.faults...)
}
