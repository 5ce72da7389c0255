package fix

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// connection is one connection of a venue to its session, from its Logon until it is closed.
//
// It has three goroutines: the reader, which runs it; one that delivers its outbox; and one that watches it.
// Any goroutine may call end and drop.
type connection struct {
	session *session
	version fixwire.Version
	conn    net.Conn // to the venue
	outbox  *outbox
	engine  engineLine // nil until the Logon is admitted

	// dropped ends when drop is called, and the socket is then closed.
	dropped context.Context
	drop    context.CancelFunc
	// ending is closed by end, which sets logoutText first.
	ending     chan struct{}
	endOnce    sync.Once
	logoutText string

	loggedOn  atomic.Bool  // The engine has accepted the Logon.
	listening atomic.Bool  // The reader is waiting for the venue.
	resending atomic.Bool  // The reader is in a resend.
	loggedOut atomic.Bool  // The engine has answered the venue's Logout.
	activity  atomic.Int64 // This counts the messages read and resent, which show that the line is alive.
	// heartbeatDue is when the engine's next Heartbeat is due, if its last message was a TestRequest, or else nil.
	heartbeatDue      atomic.Pointer[time.Time]
	heartbeatInterval atomic.Int64 // This is the last Logon's, as a time.Duration.
	// resumedAt is when the gateway answered a Logon that may leave the venue short of messages, or else nil.
	resumedAt atomic.Pointer[time.Time]

	// These are the reader's. The engine's goroutine has them while the reader waits for it.
	reader      *fixwire.Reader
	message     envelope // the one at hand
	gap         gap
	logonNumber int // of the gateway's last Logon
	stalledAt   int // the inbox's count of answers when the core was last found to be busy, or -1
}

// newConnection returns a connection that is dropped if ctx ends. conn is the socket, or TLS on top of it.
func newConnection(
	ctx context.Context, s *session, version fixwire.Version, socket, conn net.Conn, reader *fixwire.Reader,
) *connection {
	c := &connection{
		session:   s,
		version:   version,
		conn:      conn,
		outbox:    newOutbox(),
		ending:    make(chan struct{}),
		reader:    reader,
		stalledAt: -1,
	}
	c.dropped, c.drop = context.WithCancel(ctx)
	context.AfterFunc(c.dropped, func() {
		_ = socket.Close()
		c.outbox.close()
		c.end("")
	})
	return c
}

// end makes the reader stop. The reports that it has read are still answered, and then the venue is
// sent a Logout with the text, unless that is empty. Only the first call counts.
func (c *connection) end(logoutText string) {
	c.endOnce.Do(func() {
		c.logoutText = logoutText
		close(c.ending)
		_ = c.conn.SetReadDeadline(time.Now())
		// QuickFIX takes any Logout for the next message that it expects. After a resend that was cut
		// short, that is an ack, and the venue would never ask for it again.
		if c.resending.Load() {
			c.drop()
		}
	})
}

func (c *connection) isEnding() bool {
	select {
	case <-c.ending:
		return true
	default:
		return false
	}
}

// run serves the connection, whose message at hand is a Logon, until it is closed.
// It drains the connection when shutdown is closed. revoked may be nil.
func (c *connection) run(shutdown <-chan struct{}, revoked func() bool) {
	c.serve(func() {
		var watching sync.WaitGroup
		watching.Go(func() { c.watch(shutdown, revoked) })
		c.logOn()
		c.receive()
		c.end("")
		c.engine.close()
		watching.Wait()
		c.await(c.session.inbox.isEmpty, c.dropped.Done())
	})
}

// refuse answers the Logon at hand with a Logout that has its place in the session's sequence.
func (c *connection) refuse(logoutText string) {
	c.serve(func() { c.end(logoutText) })
}

// serve delivers the outbox while converse runs, and then closes the connection in good order.
func (c *connection) serve(converse func()) {
	s := c.session
	var delivering sync.WaitGroup
	defer delivering.Wait()
	delivering.Go(func() {
		if err := c.outbox.deliver(c.conn, s.config); err != nil && c.dropped.Err() == nil {
			s.log.Warn().Err(err).Msg("cannot send to the venue; disconnecting")
			c.drop()
		}
		hangUp(c.conn)
	})

	converse()

	sendsLogout := c.logoutText != "" && c.dropped.Err() == nil && !c.loggedOut.Load()
	if sendsLogout {
		s.sender.sendLogout(c.outbox, logout(c.logoutText))
	}
	s.sender.disconnect()
	_ = c.conn.SetReadDeadline(time.Time{}) // hangUp sets the next.
	c.outbox.close()
	if sendsLogout && c.loggedOn.Load() {
		c.countLogoutReply()
	}
	_, _ = io.Copy(io.Discard, c.conn)
}

// countLogoutReply reads up to the venue's Logout, and counts it if it is next, which spares the next Logon a
// resend. Any report that comes first is left for that resend.
func (c *connection) countLogoutReply() {
	for {
		body, err := c.reader.Next()
		if err != nil && !errors.Is(err, fixwire.ErrGarbled) {
			return
		}
		if e := &c.message; e.read(body, c.version) && e.msgType == enum.MsgType_LOGOUT {
			c.countIfNext()
			return
		}
	}
}

// countIfNext counts the message at hand without the engine, once the session is ending.
func (c *connection) countIfNext() {
	if inbox := c.session.inbox; c.message.sequence == inbox.next() {
		inbox.advance(c.message.sequence + 1)
	}
}

// hangUp ends our half of a connection and gives the peer a moment to end its own. Closing
// outright with input unread would reset the connection, and lose what the peer has yet to read.
func hangUp(conn net.Conn) {
	if half, ok := conn.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = conn.SetReadDeadline(time.Now().Add(lingerTimeout))
}

// await waits for a condition of the inbox, and returns false if cancel is closed first.
func (c *connection) await(condition func() bool, cancel <-chan struct{}) bool {
	for !condition() {
		select {
		case <-c.session.inbox.progress:
		case <-cancel:
			return false
		}
	}
	return true
}

// awaitEarlierAnswers keeps the answer to the message at hand behind those of earlier reports, unless the core is busy.
func (c *connection) awaitEarlierAnswers() {
	inbox := c.session.inbox
	for !inbox.isEmpty() && !c.isEnding() {
		answered := inbox.answeredCount()
		if answered == c.stalledAt {
			return
		}
		select {
		case <-inbox.progress:
		case <-c.ending:
		case <-time.After(busyCoreTimeout):
			c.stalledAt = answered
		}
	}
}
