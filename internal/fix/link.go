package fix

import (
	"errors"
	"io"
	"net"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
)

// link is one connection of a venue to its session: the guard's half of it.
type link struct {
	session *session
	conn    net.Conn     // to the venue
	engine  *net.TCPConn // to the engine's private port
	outbox  *outbox

	heartbeat time.Duration // the interval of the venue's last Logon; the session's
	nudged    chan struct{}

	loggedOn     chan struct{} // closed by markLoggedOn, when the engine accepts the Logon
	markLoggedOn func()
	engineDone   chan struct{} // closed when the engine has let go of the connection

	// forwarded and consumed count the messages given to the engine, and those that it has taken up. One in the lane counts as both.
	forwarded, consumed atomic.Int64
	// closing is set once the session is ending. Reports that come later are left for the next session's resend.
	closing atomic.Bool
	// farewell is why the guard is ending the connection, if it is. The session says so in a Logout.
	farewell atomic.Pointer[string]

	// listening is set while the reading goroutine waits for the venue.
	listening atomic.Bool
	// draining is set once the gateway is shutting down, when no other link will follow.
	draining atomic.Bool

	// gap is the session's. The reading goroutine may look at it when the engine has caught up.
	gap gap

	// These are the reading goroutine's.
	batch       []byte // messages to forward in one write
	body        []byte // the message at hand, filtered
	highest     int    // of the sequence numbers forwarded or passed over
	logoutReply int    // the sequence number of a Logout that came once the session was closing
}

func newLink(conn net.Conn, s *session) *link {
	l := &link{session: s, conn: conn, outbox: newOutbox(), loggedOn: make(chan struct{}), engineDone: make(chan struct{}), nudged: make(chan struct{}, 1)}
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
		if err := l.outbox.deliver(l.conn, l.session.config); err != nil {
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

	// The engine does not wait for the answer to its Logout. Counting it spares the next start a resend.
	if store := &l.session.store; l.draining.Load() && l.logoutReply != 0 && l.logoutReply == store.expected {
		_ = store.SetNextTargetMsgSeqNum(l.logoutReply + 1)
	}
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
	l.draining.Store(true)
	const checks = 4
	for quiet, deadline := 0, time.Now().Add(drainTimeout); quiet < checks && time.Now().Before(deadline); quiet++ {
		seen := l.consumed.Load()
		if !l.lasts(drainQuiet / checks) {
			return
		}
		// On a busy machine the venue may only seem quiet, because its reader has not had a turn.
		if runtime.Gosched(); l.forwarded.Load() != seen || !l.listening.Load() {
			quiet = -1
		}
	}
	l.closing.Store(true)
	l.awaitEngine()
}

// awaitEngine returns once the engine has taken up all that was forwarded, or has let go.
func (l *link) awaitEngine() {
	for l.consumed.Load() < l.forwarded.Load() {
		if !l.lasts(time.Millisecond) {
			return
		}
	}
}
