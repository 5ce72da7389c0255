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
	"github.com/riskgate/riskgate/internal/market"
)

// caller is a connection that has yet to be admitted to a session.
//
// If it is refused, it is sent nothing. QuickFIX takes any Logout for the next message of its session, and
// would never ask for the ack that really has that number. Only a wrong sequence number gets a Logout, as the protocol
// requires.
type caller struct {
	*Acceptor
	socket  net.Conn
	conn    net.Conn // the socket, or TLS on top of it
	evicted <-chan struct{}
	venue   market.VenueID // as the Logon gives it
}

func (a *Acceptor) accept(socket net.Conn) {
	c := &caller{Acceptor: a, socket: socket, conn: socket, evicted: a.connLimiter.Enter(socket)}
	if a.config.TLS != nil {
		c.conn = tls.Server(socket, a.config.TLS) // The first read shakes hands.
	}
	a.serving.Go(func() {
		ctx, drop := context.WithCancel(a.cutOff)
		defer drop()
		defer socket.Close()
		defer a.connLimiter.Leave(socket)
		if refused := c.serve(ctx); refused != nil {
			c.report(refused)
		}
	})
}

// report tells the log and the configured observer of a refusal.
func (c *caller) report(r *Refusal) {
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

// serve runs one connection to its end, and returns why it never got to a session, if that has yet to be reported.
func (c *caller) serve(ctx context.Context) *Refusal {
	_ = c.socket.SetDeadline(time.Now().Add(logonTimeout))
	reader := fixwire.NewReader(c.conn)
	logon, err := reader.Next()
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return nil // A load balancer checks the port so, and the gateway itself closes it to make room.
	} else if err != nil {
		return refusal(NoLogon, "no Logon: %v", err)
	}
	c.venue = market.VenueID(fixwire.Find(logon, tag.SenderCompID))
	revoked, err := c.identify(logon)
	if err != nil {
		c.report(refusal(BadCredentials, "as %.70q: %v", c.venue, err))
		select {
		case <-time.After(failedLogonDelay):
		case <-c.evicted:
		}
		return nil
	}
	if !c.connLimiter.Admit(c.socket) {
		return refusal(Unavailable, "there is no room for it, or the gateway is shutting down")
	}
	s := c.session(c.venue)
	if s == nil {
		return refusal(UnknownCompID, "SenderCompID(49) %.70q is not a venue of this market", c.venue)
	}

	version := c.config.Version(c.venue)
	admitted := newConnection(ctx, s, version, c.socket, c.conn, reader)
	if refused := admitted.checkLogon(logon); refused != nil {
		return refused
	}
	return c.join(admitted, revoked)
}

// identify checks that a peer is the venue that it says it is. revoked is nil if it needed no password.
func (c *caller) identify(logon []byte) (revoked func() bool, err error) {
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

// join gives a connection its session, and runs it to its end.
func (c *caller) join(admitted *connection, revoked func() bool) *Refusal {
	s, logon := admitted.session, &admitted.message
	_ = c.socket.SetDeadline(time.Time{})
	if !s.attach(admitted) {
		return refusal(AlreadyLoggedOn, "the venue is already logged on, and that connection is alive")
	}
	defer s.detach()
	if logon.flag(tag.ResetSeqNumFlag) {
		// The numbers of reports from before a reset would mean nothing after it.
		ctx, cancel := context.WithTimeout(admitted.dropped, logonTimeout)
		defer cancel()
		if !admitted.await(s.inbox.isEmpty, ctx.Done()) {
			return refusal(Unavailable, "the sequences cannot be reset while earlier reports wait for the core")
		}
	}
	s.sender.address(admitted.version, logon.appendReturnRoute(nil))
	if text := admitted.sequenceFault(); text != "" {
		c.report(refusal(BadSequence, "%s", text))
		admitted.refuse(text)
		return nil
	}
	line, err := dialEngine(s)
	if err != nil {
		return refusal(Unavailable, "the gateway cannot take the session now: %v", err)
	}
	admitted.engine = line
	admitted.run(c.shutdown, revoked)
	return nil
}
