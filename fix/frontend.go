package fix

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// pendingConn is a connection that has yet to be attached to a session.
//
// If it is refused, it is sent nothing. QuickFIX counts any Logout as the next message of its session, and would never
// ask for the ack that really has that number. Only a wrong sequence number gets a Logout, as the protocol requires.
type pendingConn struct {
	*Acceptor
	socket  net.Conn
	conn    net.Conn         // the socket, or TLS on top of it
	evicted <-chan struct{}  // closed if connLimiter drops the connection
	venue   riskcore.VenueID // as the Logon gives it
}

// accept serves a new connection on a goroutine of its own.
func (a *Acceptor) accept(socket net.Conn) {
	c := &pendingConn{Acceptor: a, socket: socket, conn: socket, evicted: a.connLimiter.Enter(socket)}
	if a.config.TLS != nil {
		c.conn = tls.Server(socket, a.config.TLS) // The first read does the handshake.
	}
	a.serving.Go(func() {
		ctx, drop := context.WithCancel(a.aborted)
		defer drop()
		defer socket.Close()
		defer a.connLimiter.Leave(socket)
		if refused := c.serve(ctx); refused != nil {
			c.reportRefusal(refused)
		}
	})
}

// reportRefusal adds the peer and the venue to a refusal, logs it and passes it to Config.OnRefusal.
func (c *pendingConn) reportRefusal(r *Refusal) {
	r.Peer = c.socket.RemoteAddr().String()
	if c.session(c.venue) != nil {
		r.Venue = c.venue
	}
	c.config.Log.Warn().Str("peer", r.Peer).Str("venue", string(r.Venue)).Str("cause", string(r.Cause)).
		Str("error", r.Detail).Msg("FIX connection refused")
	if c.config.OnRefusal != nil {
		c.config.OnRefusal(*r)
	}
}

// serve reads and checks the Logon, and then runs the session until the connection ends. If it refuses the connection,
// it returns the refusal for accept to report. Where the connection lingers after a refusal, serve reports the refusal
// itself, at once, and returns nil.
func (c *pendingConn) serve(ctx context.Context) *Refusal {
	_ = c.socket.SetDeadline(time.Now().Add(logonTimeout))
	reader := fixwire.NewReader(c.conn)
	logon, err := reader.Next()
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return nil // This is a load balancer's health check, or the gateway has evicted the connection.
	}
	if err != nil {
		return newRefusal(NoLogon, "no Logon: %v", err)
	}
	c.venue = riskcore.VenueID(fixwire.Find(logon, tag.SenderCompID))
	revoked, err := c.authenticate(logon)
	if err != nil {
		c.reportRefusal(newRefusal(BadCredentials, "as %.70q: %v", c.venue, err))
		select {
		case <-time.After(failedLogonDelay):
		case <-c.evicted:
		}
		return nil
	}
	if !c.connLimiter.Admit(c.socket) {
		return newRefusal(Unavailable, "there is no room for it, or the gateway is shutting down")
	}
	s := c.session(c.venue)
	if s == nil {
		return newRefusal(UnknownCompID, "SenderCompID(49) %.70q is not a venue of this market", c.venue)
	}

	version := c.config.Version(c.venue)
	admitted := newConnection(ctx, s, version, c.socket, c.conn, reader)
	if refused := admitted.checkLogon(logon); refused != nil {
		return refused
	}
	return c.runSession(admitted, revoked)
}

// authenticate checks the peer's certificate and password against the venue that its Logon names. revoked is nil if no
// password was needed.
func (c *pendingConn) authenticate(logon []byte) (revoked func() bool, err error) {
	if secure, ok := c.conn.(*tls.Conn); ok {
		chain := secure.ConnectionState().PeerCertificates
		if len(chain) > 0 && chain[0].Subject.CommonName != string(c.venue) {
			return nil, fmt.Errorf("the client certificate is in the name of %.70q", chain[0].Subject.CommonName)
		}
	}
	if c.config.Authenticate == nil {
		return nil, nil
	}
	revoked, ok := c.config.Authenticate(c.venue, string(fixwire.Find(logon, tag.Password)))
	switch {
	case !ok:
		return nil, errors.New("Password(554) is not one of that venue's")
	case string(fixwire.Find(logon, tag.Username)) != string(c.venue):
		return nil, errors.New("Username(553) is not the venue's id")
	}
	return revoked, nil
}

// runSession attaches a connection to its session and runs it to its end. It returns a refusal as serve does.
func (c *pendingConn) runSession(admitted *connection, revoked func() bool) *Refusal {
	s := admitted.session
	logon := &admitted.current
	_ = c.socket.SetDeadline(time.Time{})
	if !s.attach(admitted) {
		return newRefusal(AlreadyLoggedOn, "the venue is already logged on, and that connection is alive")
	}
	defer s.detach()
	if logon.flag(tag.ResetSeqNumFlag) {
		// The numbers of reports from before a reset would mean nothing after it.
		ctx, cancel := context.WithTimeout(admitted.dropped, logonTimeout)
		defer cancel()
		if !admitted.await(s.inbox.isEmpty, ctx.Done()) {
			return newRefusal(Unavailable, "the sequences cannot be reset while earlier reports wait for the core")
		}
	}
	s.sender.setVersionAndRoute(admitted.version, logon.appendReturnRoute(nil))
	if text := admitted.checkLogonSequences(); text != "" {
		c.reportRefusal(newRefusal(BadSequence, "%s", text))
		admitted.refuse(text)
		return nil
	}
	toEngine, err := dialEngine(s)
	if err != nil {
		return newRefusal(Unavailable, "the gateway cannot take the session now: %v", err)
	}
	admitted.engine = toEngine
	admitted.run(c.shutdown, revoked)
	return nil
}
