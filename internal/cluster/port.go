package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/support/connlimit"
	"github.com/riskgate/riskgate/internal/support/relay"
)

// One port carries two protocols, told apart in the TLS handshake. Their numbers change only if an older node could not
// speak them.
const (
	raftProtocol = "riskgate-raft/1"
	peerProtocol = "riskgate-peer/1" // HTTP: status, joining, and copying the journal
)

const handshakeTimeout = 2 * time.Second

// port is where a node meets the others.
type port struct {
	listener   net.Listener
	tls        *tls.Config
	host       *host
	name       string
	cluster    func() string // returns the cluster's id, or "" while the node has none
	log        zerolog.Logger
	raft, peer *relay.Listener
	// raftIsUp is false while a node joins. Until the leader has forgotten any earlier node of its name, it must not be
	// taken for that one.
	raftIsUp atomic.Bool

	strangers connlimit.Limiter
	serving   sync.WaitGroup
}

// advertised is an address as the other nodes dial it.
type advertised string

func (advertised) Network() string  { return "tcp" }
func (a advertised) String() string { return string(a) }

func openPort(config *Config, cluster func() string) (_ *port, err error) {
	p := &port{
		host: config.host, name: config.Name, cluster: cluster,
		log: config.Log.Sample(&zerolog.BurstSampler{Burst: 1, Period: time.Second}),
	}
	if p.tls, err = secure(config.Key); err != nil {
		return nil, err
	} else if p.listener, err = config.host.listen(config.Address); err != nil {
		return nil, err
	}
	if config.Advertise == "" {
		config.Advertise = p.listener.Addr().String()
		if p.listener.Addr().(*net.TCPAddr).IP.IsUnspecified() {
			return nil, errors.Join(ErrNoAdvertise, p.listener.Close())
		}
	}
	p.tls.NextProtos, p.raft, p.peer = []string{raftProtocol, peerProtocol}, relay.New(advertised(config.Advertise)),
		relay.New(advertised(config.Advertise))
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
	state := conn.ConnectionState()
	if _, theirs, _ := strings.Cut(state.ServerName, "."); err == nil && theirs != "" && p.cluster() != "" &&
		theirs != p.cluster() {
		err = fmt.Errorf("it is a node of the cluster %.40s, and this is one of %s", theirs, p.cluster())
	}
	switch {
	case err != nil:
		p.log.Warn().Stringer("peer", socket.RemoteAddr()).Str("node", state.ServerName).Err(err).
			Msg("cluster connection refused")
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

// dial gives this node's name and its cluster's id in place of the server's name.
func (p *port) dial(ctx context.Context, address, protocol string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	socket, err := p.host.dial(ctx, address)
	if err != nil {
		return nil, err
	}
	config := p.tls.Clone()
	config.NextProtos = []string{protocol}
	config.ServerName = strings.TrimSuffix("from-"+p.name+"."+p.cluster(), ".")
	conn := tls.Client(socket, config)
	if err := conn.HandshakeContext(ctx); err != nil {
		_ = socket.Close()
		return nil, err
	}
	return conn, nil
}

func (p *port) close() {
	_ = errors.Join(p.listener.Close(), p.raft.Close(), p.peer.Close())
	p.strangers.Close()
	p.serving.Wait()
}

// raftStreams is raft.StreamLayer. Its connections end with the node, since the library would wait for each to time
// out.
type raftStreams struct {
	*relay.Listener
	node *Node
}

func (s raftStreams) Dial(address raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	return s.bind(s.node.port.dial(s.node.ctx, string(address), raftProtocol))
}

func (s raftStreams) Accept() (net.Conn, error) { return s.bind(s.Listener.Accept()) }

func (s raftStreams) bind(conn net.Conn, err error) (net.Conn, error) {
	if err != nil {
		return nil, err
	}
	socket := conn.(*tls.Conn).NetConn()
	return boundConn{conn, socket, &s.node.stalled, context.AfterFunc(s.node.ctx, func() { _ = socket.Close() })}, nil
}

type boundConn struct {
	net.Conn
	socket  net.Conn
	stalled *atomic.Bool
	unbind  func() bool
}

func (c boundConn) Write(p []byte) (int, error) {
	if c.stalled.Load() {
		return 0, errors.New("this node's disk does not answer")
	}
	return c.Conn.Write(p)
}

// Close skips the farewell of TLS, which would wait for a node that has stopped reading.
func (c boundConn) Close() error {
	c.unbind()
	return c.socket.Close()
}
