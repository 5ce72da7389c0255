package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/support/lobby"
	"github.com/riskgate/riskgate/internal/support/relay"
)

// One port carries two protocols, told apart in the TLS handshake. Their numbers change only if an older node could not speak them.
const (
	raftProtocol = "riskgate-raft/1"
	peerProtocol = "riskgate-peer/1" // HTTP: status, joining, and copying the journal
)

const handshakeTimeout = 2 * time.Second

// port is where a node meets the others.
type port struct {
	listener   net.Listener
	tls        *tls.Config
	name       string
	log        zerolog.Logger
	raft, peer *relay.Listener
	// raftIsUp is false while a node joins. Until the leader has forgotten any earlier node of its name, it must not be taken for that one.
	raftIsUp atomic.Bool

	strangers lobby.Lobby
	serving   sync.WaitGroup
}

// advertised is an address as the other nodes dial it.
type advertised string

func (advertised) Network() string  { return "tcp" }
func (a advertised) String() string { return string(a) }

func openPort(config *Config) (_ *port, err error) {
	p := &port{name: config.Name, log: config.Log.Sample(&zerolog.BurstSampler{Burst: 1, Period: time.Second})}
	if p.tls, err = secure(config.Key); err != nil {
		return nil, err
	} else if p.listener, err = net.Listen("tcp", config.Address); err != nil {
		return nil, err
	}
	if config.Advertise == "" {
		config.Advertise = p.listener.Addr().String()
		if p.listener.Addr().(*net.TCPAddr).IP.IsUnspecified() {
			return nil, errors.Join(errors.New("the node listens on every interface, so --cluster-advertise must say where the others find it"), p.listener.Close())
		}
	}
	p.tls.NextProtos, p.raft, p.peer = []string{raftProtocol, peerProtocol}, relay.New(advertised(config.Advertise)), relay.New(advertised(config.Advertise))
	p.serving.Go(func() {
		relay.AcceptAll(p.listener, p.log, func(conn net.Conn) {
			p.strangers.Enter(conn)
			p.serving.Go(func() { p.admit(conn) })
		})
	})
	return p, nil
}

func (p *port) admit(socket net.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), handshakeTimeout)
	defer cancel()
	conn := tls.Server(socket, p.tls)
	err := conn.HandshakeContext(ctx)
	p.strangers.Leave(socket)
	switch state := conn.ConnectionState(); {
	case err != nil:
		p.log.Warn().Stringer("peer", socket.RemoteAddr()).Str("node", state.ServerName).Err(err).Msg("cluster connection refused")
	case state.NegotiatedProtocol == peerProtocol:
		p.peer.Offer(plain{conn})
		return
	case state.NegotiatedProtocol == raftProtocol && p.raftIsUp.Load():
		p.raft.Offer(conn)
		return
	}
	_ = socket.Close()
}

// plain keeps net/http from looking at the protocol of the handshake, which it would not know.
type plain struct{ net.Conn }

// dial gives its own name in place of the server's, for the other node's log.
func (p *port) dial(ctx context.Context, address, protocol string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	dialer := tls.Dialer{Config: p.tls.Clone()}
	dialer.Config.NextProtos, dialer.Config.ServerName = []string{protocol}, "from-"+p.name
	return dialer.DialContext(ctx, "tcp", address)
}

func (p *port) close() {
	_ = errors.Join(p.listener.Close(), p.raft.Close(), p.peer.Close())
	p.strangers.Close()
	p.serving.Wait()
}

// raftStreams is raft.StreamLayer. Its connections end with ctx, since the library would wait for each to time out.
type raftStreams struct {
	*relay.Listener
	port *port
	ctx  context.Context
}

func (s raftStreams) Dial(address raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	return s.bind(s.port.dial(s.ctx, string(address), raftProtocol))
}

func (s raftStreams) Accept() (net.Conn, error) { return s.bind(s.Listener.Accept()) }

func (s raftStreams) bind(conn net.Conn, err error) (net.Conn, error) {
	if err != nil {
		return nil, err
	}
	socket := conn.(*tls.Conn).NetConn()
	return boundConn{conn, socket, context.AfterFunc(s.ctx, func() { _ = socket.Close() })}, nil
}

type boundConn struct {
	net.Conn
	socket net.Conn
	unbind func() bool
}

// Close skips the farewell of TLS, which would wait for a node that has stopped reading.
func (c boundConn) Close() error {
	c.unbind()
	return c.socket.Close()
}
