package fix

import (
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/market"
)

func (a *Acceptor) acceptLoop() {
	for {
		conn, err := a.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			// Running out of file descriptors passes; it must not end the listening.
			a.config.Log.Error().Err(err).Msg("cannot accept a FIX connection")
			time.Sleep(100 * time.Millisecond)
			continue
		}
		if err := a.track(conn); err != nil {
			a.logRefusal(conn, err)
			_ = conn.Close()
			continue
		}
		a.serving.Go(func() {
			defer a.untrack(conn)
			if err := a.serve(conn); err != nil {
				a.logRefusal(conn, err)
			}
		})
	}
}

func (a *Acceptor) track(conn net.Conn) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case a.stopping:
		return errStopping
	case len(a.conns) >= maxConnections:
		return fmt.Errorf("there are already %d connections", maxConnections)
	}
	a.conns[conn] = struct{}{}
	return nil
}

func (a *Acceptor) untrack(conn net.Conn) {
	a.mu.Lock()
	delete(a.conns, conn)
	a.mu.Unlock()
	_ = conn.Close()
}

var errStopping = errors.New("the gateway is shutting down")

func (a *Acceptor) logRefusal(conn net.Conn, cause error) {
	a.config.Log.Warn().Stringer("peer", conn.RemoteAddr()).Err(cause).Msg("FIX connection refused")
}

// serve runs one connection to its end. The error says why it never got to a session.
func (a *Acceptor) serve(conn net.Conn) error {
	_ = conn.SetDeadline(time.Now().Add(logonTimeout))
	reader := fixwire.NewReader(conn)
	logon, err := reader.Next()
	if err != nil {
		return fmt.Errorf("no Logon: %w", err)
	}
	l, err := a.admit(conn, logon)
	if err != nil {
		a.refuse(conn, logon, err)
		return err
	}
	_ = conn.SetDeadline(time.Time{})
	l.run(reader)
	return nil
}

// admit checks a Logon and joins its connection to the engine. Nothing that it refuses
// reaches the engine, so a refusal cannot disturb the session that it names.
func (a *Acceptor) admit(conn net.Conn, logon []byte) (*link, error) {
	if string(fixwire.Find(logon, tag.MsgType)) != string(enum.MsgType_LOGON) {
		return nil, errors.New("the first message must be a Logon")
	}
	if string(fixwire.Find(logon, tag.TargetCompID)) != a.config.CompID {
		return nil, errors.New("TargetCompID(56) is not this gateway's")
	}
	s := a.sessions[market.VenueID(fixwire.Find(logon, tag.SenderCompID))]
	if s == nil {
		return nil, errors.New("SenderCompID(49) is not a venue of this market")
	}
	l := newLink(conn, s)
	if err := l.checkLogon(logon); err != nil {
		return nil, err
	}
	if !s.attach(l) {
		return nil, errors.New("the venue is already logged on")
	}
	var err error
	if l.engine, err = a.engine.dial(); err != nil {
		s.detach()
		return nil, errStopping
	}
	return l, nil
}

// checkLogon finds what the engine would drop the connection for without a word, and queues the Logon for it.
func (l *link) checkLogon(logon []byte) error {
	if _, err := l.queue(logon); err != nil {
		return err
	}
	if flaw := flawIn(l.batch); flaw != nil {
		return flaw
	}
	var sent quickfix.FIXUTCTimestamp
	if err := sent.Read(fixwire.Find(logon, tag.SendingTime)); err != nil || time.Since(sent.Time).Abs() >= maxClockSkew {
		return fmt.Errorf("SendingTime(52) must be the time in UTC, to within %v", maxClockSkew)
	}
	return nil
}

// refuse tells the peer why, in a Logout that belongs to no session.
func (a *Acceptor) refuse(conn net.Conn, logon []byte, cause error) {
	peer := fixwire.Find(logon, tag.SenderCompID)
	if len(peer) == 0 || len(peer) > maxValueBytes {
		return
	}
	header := fixwire.Header{Type: string(enum.MsgType_LOGOUT), Sender: a.config.CompID, Target: string(peer), Sequence: 1}
	_, _ = conn.Write(fixwire.Frame(nil, fixwire.Append(header.Append(nil), tag.Text, cause.Error())))
	hangUp(conn)
	_, _ = io.Copy(io.Discard, conn)
}

// hangUp ends our half of a connection and gives the peer a moment to end its own. Closing
// outright with input unread would reset the connection, and lose what the peer has yet to read.
func hangUp(conn net.Conn) {
	if half, ok := conn.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = conn.SetReadDeadline(time.Now().Add(lingerTimeout))
}
