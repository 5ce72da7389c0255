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

// connection is one TCP connection of a venue to its session, from its Logon until it is closed.
//
// It has three goroutines. The reader calls run and handles the venue's messages, a second delivers the outbox, and a
// third runs watch. Any goroutine may call end, which closes the connection in good order, or drop, which closes it at
// once.
type connection struct {
	session *session
	version fixwire.Version
	conn    net.Conn // to the venue
	outbox  *outbox
	engine  engineClient // nil until the Logon is admitted

	// dropped ends when drop is called, and the socket is then closed.
	dropped context.Context
	drop    context.CancelFunc
	// ending is closed by end, which sets logoutText first.
	ending     chan struct{}
	endOnce    sync.Once
	logoutText string

	loggedOn   atomic.Bool  // The engine has accepted the Logon.
	loggedOut  atomic.Bool  // The engine has answered the venue's Logout.
	readerIdle atomic.Bool  // The reader is waiting for the venue to send something.
	resending  atomic.Bool  // The reader is in a resend.
	activity   atomic.Int64 // This counts the messages read and resent, which show that the connection is alive.

	heartbeatInterval atomic.Int64 // This is the last Logon's HeartBtInt(108), as a time.Duration.
	// heartbeatDue is when the engine's next Heartbeat is due, if its last message was a TestRequest, or else nil.
	heartbeatDue atomic.Pointer[time.Time]
	// resumedAt is when the gateway answered a Logon after which the venue may ask for a resend, or else nil.
	resumedAt atomic.Pointer[time.Time]

	// The reader owns these fields. The engine's goroutine may use them while the reader waits for the engine.
	reader      *fixwire.Reader
	current     envelope // the message that is being handled
	gap         gap
	logonNumber int // the sequence number of the gateway's last Logon
	// stalledAt is how many reports had been answered when the core last took longer than busyCoreTimeout, or -1.
	stalledAt int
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

// end makes the reader stop. The reports that it has read are still answered. The venue is then sent a Logout with
// logoutText, unless that is empty. Only the first call has any effect.
func (c *connection) end(logoutText string) {
	c.endOnce.Do(func() {
		c.logoutText = logoutText
		close(c.ending)
		_ = c.conn.SetReadDeadline(time.Now())
		// QuickFIX counts any Logout as the next message that it expects. If a resend is cut short, that
		// message is an ack, which the venue would then never ask for again. So no Logout is sent.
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

// run serves the connection until it is closed. The current message must be its Logon. When shutdown is closed, run
// drains the connection and logs the venue out. revoked is nil if the venue needed no password.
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

// refuse answers the current Logon with a Logout, which takes the session's next sequence number.
func (c *connection) refuse(logoutText string) {
	c.serve(func() { c.end(logoutText) })
}

// serve delivers the outbox while conversation runs. It then sends any Logout, and waits for the venue to hang up.
func (c *connection) serve(conversation func()) {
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

	conversation()

	sendsLogout := c.logoutText != "" && c.dropped.Err() == nil && !c.loggedOut.Load()
	if sendsLogout {
		s.sender.sendLogout(c.outbox, newLogout(c.logoutText))
	}
	s.sender.disconnect()
	_ = c.conn.SetReadDeadline(time.Time{}) // This undoes the deadline from end. hangUp sets another.
	c.outbox.close()
	if sendsLogout && c.loggedOn.Load() {
		c.countLogoutReply()
	}
	_, _ = io.Copy(io.Discard, c.conn)
}

// countLogoutReply reads up to the venue's Logout, and counts it if it is next in the sequence, which spares the next
// Logon a resend. If a report comes first, neither is counted, and the venue resends the report after its next Logon.
func (c *connection) countLogoutReply() {
	for {
		body, err := c.reader.Next()
		if err != nil && !errors.Is(err, fixwire.ErrGarbled) {
			return
		}
		if c.current.read(body, c.version) && c.current.msgType == enum.MsgType_LOGOUT {
			c.countIfNext()
			return
		}
	}
}

// countIfNext advances the incoming sequence past the current message, if that is the one expected. It bypasses the
// engine, so it is only for a session that is ending.
func (c *connection) countIfNext() {
	if inbox := c.session.inbox; c.current.sequence == inbox.expectedSequence() {
		inbox.advance(c.current.sequence + 1)
	}
}

// hangUp closes the sending half of a connection, and gives the peer lingerTimeout to close its own. Closing outright
// with input unread would reset the connection, and lose what the peer has yet to read.
func hangUp(conn net.Conn) {
	if half, ok := conn.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = conn.SetReadDeadline(time.Now().Add(lingerTimeout))
}

// await waits until a condition on the inbox is true. It returns false if cancel is closed first.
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

// awaitEarlierAnswers waits until all earlier reports are answered, so that answers leave in the order of the messages.
// If the core takes longer than busyCoreTimeout over a report, it stops waiting, which keeps the session alive.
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
