// Package venue plays a venue's side of a FIX connection, for the benchmark and for tests.
//
// It has no session engine: it sends what it is told to and shows all that comes back. That
// makes it cheap enough not to be what a benchmark measures, and lets a test misbehave.
package venue

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Timeout is how long Dial waits to connect, and the default of Conn.ReceiveTimeout.
const Timeout = 20 * time.Second

// ErrHungUp says that the gateway refused a Logon by closing the connection. The gateway tells the cause only to its
// own operators.
var ErrHungUp = errors.New("the gateway closed the connection without answering the Logon")

// Conn is a venue's connection. One goroutine may send while another receives.
type Conn struct {
	net.Conn
	Venue  market.VenueID
	Target string // the gateway's CompID
	// Version is FIX 4.4 unless it is set before the Logon.
	Version fixwire.Version
	// Sequence is the number that the next message will have.
	Sequence int
	// ReceiveTimeout is how long Receive waits for a message.
	ReceiveTimeout time.Duration

	out           *bufio.Writer
	in            *fixwire.Reader
	body, message []byte // buffers that each message reuses
}

// Dial connects as a venue to the acceptor whose CompID is target.
func Dial(address string, venue market.VenueID, target string) (*Conn, error) {
	conn, err := net.DialTimeout("tcp", address, Timeout)
	if err != nil {
		return nil, err
	}
	return Wrap(conn, venue, target), nil
}

// Wrap is like Dial, for a connection that is already open.
func Wrap(conn net.Conn, venue market.VenueID, target string) *Conn {
	return &Conn{
		Conn:           conn,
		Venue:          venue,
		Target:         target,
		Sequence:       1,
		ReceiveTimeout: Timeout,
		out:            bufio.NewWriterSize(conn, 32<<10),
		in:             fixwire.NewReader(conn),
	}
}

// Logon logs on and returns the acceptor's Logon. The heartbeat interval is an hour, so that a short run need send no
// heartbeats. extra has any further fields, each ended by SOH.
func (c *Conn) Logon(extra string) (Message, error) {
	if c.Version == fixwire.FIX50SP2 {
		extra += "1137=9\x01"
	}
	var m Message
	err := c.Send(enum.MsgType_LOGON, "98=0\x01108=3600\x01"+extra)
	if err == nil {
		m, err = c.Receive()
	}
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET):
		return nil, fmt.Errorf("%s was refused: %w", c.Venue, ErrHungUp)
	case err != nil:
		return nil, fmt.Errorf("%s got no answer to its Logon: %w", c.Venue, err)
	case m.Type() != enum.MsgType_LOGON:
		return m, fmt.Errorf("%s was refused: %s", c.Venue, m.Get(tag.Text))
	}
	return m, nil
}

// LogonAfresh logs on with both sequence numbers reset, and with a password unless that is empty.
func (c *Conn) LogonAfresh(password string) error {
	fields := fixwire.Append(nil, tag.ResetSeqNumFlag, "Y")
	if password != "" {
		fields = fixwire.Append(fields, tag.Username, c.Venue)
		fields = fixwire.Append(fields, tag.Password, password)
	}
	_, err := c.Logon(string(fields))
	return err
}

// Exchange sends one report and returns its answer. A Logout in place of the answer is an error.
func (c *Conn) Exchange(r *riskcore.Report) (Message, error) {
	c.QueueReport(r)
	_ = c.Flush() // If this fails, so does Receive.
	answer, err := c.Receive()
	if err == nil && answer.Type() == enum.MsgType_LOGOUT {
		return nil, errors.New(answer.Get(tag.Text))
	}
	return answer, err
}

// Logout sends a Logout, waits for the acceptor's own, and closes the connection.
func (c *Conn) Logout() {
	if c.Send(enum.MsgType_LOGOUT, "") == nil {
		_, _ = c.Receive()
	}
	_ = c.Close()
}

// Send sends one message at once. Each of the fields must end with SOH.
func (c *Conn) Send(msgType enum.MsgType, fields string) error {
	c.queue(append(c.header(msgType), fields...))
	return c.Flush()
}

// QueueReport adds a TradeCaptureReport to what Flush will send.
func (c *Conn) QueueReport(r *riskcore.Report) {
	c.queue(AppendReport(c.header(enum.MsgType_TRADE_CAPTURE_REPORT), c.Version, r))
}

// Flush sends what is queued, and returns the first error of any write.
func (c *Conn) Flush() error { return c.out.Flush() }

func (c *Conn) header(msgType enum.MsgType) []byte {
	header := fixwire.Header{Type: string(msgType), Sender: string(c.Venue), Target: c.Target, Sequence: c.Sequence}
	return header.Append(c.body[:0])
}

func (c *Conn) queue(body []byte) {
	c.body = body
	c.message = c.Version.Frame(c.message[:0], body)
	c.Sequence++
	_, _ = c.out.Write(c.message) // The writer keeps an error for Flush to return.
}

// Receive returns the next message, which is valid until the next call.
func (c *Conn) Receive() (Message, error) {
	body, err := c.in.Buffered()
	if body == nil && err == nil {
		_ = c.SetReadDeadline(time.Now().Add(c.ReceiveTimeout))
		body, err = c.in.Next()
	}
	if err == nil && string(c.in.BeginString()) != c.Version.BeginString() {
		return nil, fmt.Errorf("got a message in %q, not in %s", c.in.BeginString(), c.Version.BeginString())
	}
	return body, err
}

// Message is the body of a message received.
type Message []byte

// Type returns MsgType(35).
func (m Message) Type() enum.MsgType { return enum.MsgType(m.Get(tag.MsgType)) }

// Get returns the first value of a tag, or "".
func (m Message) Get(t quickfix.Tag) string { return string(fixwire.Find(m, t)) }

// Accepted reports whether m is an ack that accepts.
func (m Message) Accepted() bool {
	return string(fixwire.Find(m, tag.TrdRptStatus)) == string(enum.TrdRptStatus_ACCEPTED)
}

func (m Message) String() string { return strings.ReplaceAll(string(m), "\x01", "|") }
