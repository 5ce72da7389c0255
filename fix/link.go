package fix

import (
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// link is one connection of a venue to its session: the guard's half of it.
type link struct {
	session *session
	conn    net.Conn     // to the venue
	engine  *net.TCPConn // to the engine's private port
	outbox  *outbox

	loggedOn     chan struct{} // closed by markLoggedOn, when the engine accepts the Logon
	markLoggedOn func()
	engineDone   chan struct{} // closed when the engine has let go of the connection

	// forwarded and consumed count the messages given to the engine, and those that it has taken up.
	forwarded, consumed atomic.Int64
	// closing is set once the session is ending. Reports that come later are left for the next session's resend.
	closing atomic.Bool
	// farewell is why the guard is ending the connection, if it is. The session says so in a Logout.
	farewell atomic.Pointer[string]

	gap         gap    // the session's
	batch, body []byte // the reading goroutine's: messages to forward in one write, and scratch
}

func newLink(conn net.Conn, s *session) *link {
	l := &link{session: s, conn: conn, outbox: newOutbox(), loggedOn: make(chan struct{}), engineDone: make(chan struct{})}
	l.markLoggedOn = sync.OnceFunc(func() { close(l.loggedOn) })
	return l
}

// run serves the connection until both the venue and the engine are done with it.
func (l *link) run(reader *fixwire.Reader, revoked func() bool) {
	var wg sync.WaitGroup
	if revoked != nil {
		wg.Go(func() {
			for l.lasts(revocationInterval) {
				if revoked() {
					l.interrupt("the password has been revoked")
				}
			}
		})
	}
	wg.Go(func() {
		// What the engine writes is a copy: session.OnOutgoing has put the original in the outbox.
		_, _ = io.Copy(io.Discard, l.engine)
		l.session.detach()
		l.outbox.close()
		close(l.engineDone)
	})
	wg.Go(func() {
		if err := l.outbox.deliver(l.conn, l.session.config.Journal); err != nil {
			l.session.log.Warn().Err(err).Msg("cannot send to the venue; disconnecting")
			_ = l.conn.Close()
		}
		hangUp(l.conn)
	})

	if err := l.forward(reader); errors.Is(err, fixwire.ErrTooLarge) {
		l.farewell.Store(new(fixwire.ErrTooLarge.Error()))
	}
	// The engine works through what it has been given, and then disconnects.
	_ = l.engine.CloseWrite()
	_, _ = io.Copy(io.Discard, l.conn)
	wg.Wait()
	_, _ = io.Copy(io.Discard, l.conn) // again, if an interrupt cut the first short of hangUp's deadline
	_ = l.engine.Close()
}

// forward passes the venue's messages to the engine. When the engine is slow this blocks,
// and TCP carries the pressure back to the venue.
//
// It sends nothing after a Logon that may yet fail or after a Logout: the engine leaks a
// goroutine if a message is waiting when it disconnects.
func (l *link) forward(reader *fixwire.Reader) error {
	if err := l.flush(); err != nil {
		return err
	}
	select {
	case <-l.loggedOn:
	case <-l.engineDone:
		return nil
	case <-time.After(logonTimeout):
		return l.engine.Close()
	}
	for {
		body, err := reader.Buffered()
		if body == nil && err == nil {
			if err := l.flush(); err != nil {
				return err
			}
			body, err = reader.Next()
		}
		if err != nil && !errors.Is(err, fixwire.ErrGarbled) {
			return errors.Join(err, l.flush())
		}
		var msgType enum.MsgType
		if err == nil {
			msgType, err = l.queue(body)
		}
		if err != nil {
			// The next good message shows the gap, and the engine asks for a resend.
			l.session.log.Warn().Err(err).Msg("FIX message ignored")
		} else if msgType == enum.MsgType_LOGOUT {
			return l.flush()
		}
	}
}

// queue filters a message into the batch.
func (l *link) queue(body []byte) (msgType enum.MsgType, err error) {
	if l.body, msgType, err = filter(l.body[:0], body); err != nil {
		return "", err
	}
	if !l.closing.Load() || msgType == enum.MsgType_LOGOUT || msgType == enum.MsgType_RESEND_REQUEST {
		l.batch = fixwire.Frame(l.batch, l.body)
		l.forwarded.Add(1)
	}
	return msgType, nil
}

func (l *link) flush() (err error) {
	if len(l.batch) > 0 {
		_, err = l.engine.Write(l.batch)
		l.batch = l.batch[:0]
	}
	return err
}

// interrupt makes forward stop reading.
func (l *link) interrupt(cause string) {
	if l.farewell.CompareAndSwap(nil, &cause) {
		l.closing.Store(true)
		_ = l.conn.SetReadDeadline(time.Now())
	}
}

// lasts waits, and reports whether the engine still has the connection.
func (l *link) lasts(d time.Duration) bool {
	select {
	case <-l.engineDone:
		return false
	case <-time.After(d):
		return true
	}
}

// drain returns once the engine has taken up every report that this link will still give it.
func (l *link) drain() {
	for deadline := time.Now().Add(drainTimeout); time.Now().Before(deadline); {
		seen := l.consumed.Load()
		if !l.lasts(drainQuiet) || l.forwarded.Load() == seen {
			break
		}
	}
	l.closing.Store(true)
	for l.consumed.Load() < l.forwarded.Load() {
		if !l.lasts(time.Millisecond) {
			return
		}
	}
}
