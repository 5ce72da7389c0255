package fix

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

func (a *Acceptor) accept(conn net.Conn) {
	evicted := a.lobby.Enter(conn)
	a.serving.Go(func() {
		defer conn.Close()
		defer a.lobby.Leave(conn)
		if err := a.serve(conn, evicted); err != nil {
			a.config.Log.Warn().Stringer("peer", conn.RemoteAddr()).Err(err).Msg("FIX connection refused")
		}
	})
}

// serve runs one connection to its end. The error says why it never got to a session.
func (a *Acceptor) serve(socket net.Conn, evicted <-chan struct{}) error {
	_ = socket.SetDeadline(time.Now().Add(logonTimeout))
	conn := socket
	if a.config.TLS != nil {
		conn = tls.Server(socket, a.config.TLS) // the first read shakes hands
	}
	reader := fixwire.NewReader(conn)
	logon, err := reader.Next()
	if err != nil {
		return fmt.Errorf("no Logon: %w", err)
	}
	revoked, err := a.identify(conn, logon)
	if err != nil {
		select {
		case <-time.After(failedLogonDelay):
			a.refuse(conn, logon, errStranger)
		case <-evicted:
		}
		return fmt.Errorf("as %.70q: %w", fixwire.Find(logon, tag.SenderCompID), err)
	}
	if !a.lobby.Admit(socket) {
		return errors.New("there is no room for it, or the gateway is shutting down")
	}
	l, err := a.join(conn, logon)
	if err != nil {
		a.refuse(conn, logon, err)
		return err
	}
	_ = socket.SetDeadline(time.Time{})
	l.run(reader, revoked)
	return nil
}

// errStranger is all that a peer is told until it has proved who it is. The log has the cause.
var errStranger = errors.New("logon refused: check SenderCompID(49), Username(553), Password(554) and any client certificate")

// identify checks that a peer is the venue that it says it is. revoked is nil if it needed no password.
func (a *Acceptor) identify(conn net.Conn, logon []byte) (revoked func() bool, err error) {
	venue := string(fixwire.Find(logon, tag.SenderCompID))
	if secure, ok := conn.(*tls.Conn); ok {
		if chain := secure.ConnectionState().PeerCertificates; len(chain) > 0 && chain[0].Subject.CommonName != venue {
			return nil, fmt.Errorf("the client certificate is in the name of %.70q", chain[0].Subject.CommonName)
		}
	}
	if a.config.Authenticate == nil {
		return nil, nil
	}
	revoked, ok := a.config.Authenticate(market.VenueID(venue), string(fixwire.Find(logon, tag.Password)))
	switch {
	case !ok:
		return nil, errors.New("Password(554) is not one of that venue's")
	case string(fixwire.Find(logon, tag.Username)) != venue:
		return nil, errors.New("Username(553) is not the venue's id")
	}
	return revoked, nil
}

// join checks a Logon and joins its connection to the engine. Nothing that is refused up to
// here reaches the engine, so a refusal cannot disturb the session that it names.
func (a *Acceptor) join(conn net.Conn, logon []byte) (*link, error) {
	if string(fixwire.Find(logon, tag.MsgType)) != string(enum.MsgType_LOGON) {
		return nil, errors.New("the first message must be a Logon")
	}
	if string(fixwire.Find(logon, tag.TargetCompID)) != a.config.CompID {
		return nil, errors.New("TargetCompID(56) is not this gateway's")
	}
	s := a.session(market.VenueID(fixwire.Find(logon, tag.SenderCompID)))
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
	if l.engine, err = s.engine.dial(); err != nil {
		s.detach()
		return nil, fmt.Errorf("the gateway cannot take the session now: %w", err)
	}
	return l, nil
}

// checkLogon finds what the engine would drop the connection for without a word, and queues the Logon for it.
func (l *link) checkLogon(logon []byte) (err error) {
	if l.body, err = filter(l.body, logon); err != nil {
		return err
	}
	if flaw := flawIn(l.body); flaw != nil {
		return flaw
	}
	e := readEnvelope(l.body)
	if sent, ok := readTime(e.sent); !ok || !isRecent(sent) {
		return fmt.Errorf("SendingTime(52) must be the time in UTC, to within %v", maxClockSkew)
	}
	l.queue(e)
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
