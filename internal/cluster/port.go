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

// One port carries two protocols, told apart by ALPN in the TLS handshake. Their numbers change only if an older node
// could not speak them.
const (
	raftProtocol = "riskgate-raft/1"
	peerProtocol = "riskgate-peer/1" // HTTP: status, joining, and copying the journal
)

const handshakeTimeout = 2 * time.Second

// port listens for other nodes' connections, and dials them. It passes each accepted connection to the listener of its
// protocol, raft or peer.
type port struct {
	listener   net.Listener
	tls        *tls.Config
	host       *host
	name       string
	clusterID  func() string // returns the cluster's id, or "" while the node has none
	log        zerolog.Logger
	raft, peer *relay.Listener
	// raftIsUp is false while a node joins. Until the leader has removed any earlier node of its name, Raft's messages
	// for that node must not reach this one.
	raftIsUp atomic.Bool

	handshakes connlimit.Limiter // bounds the connections that have yet to prove that they have the key
	serving    sync.WaitGroup
}

// advertised is an address as the other nodes dial it.
type advertised string

func (advertised) Network() string  { return "tcp" }
func (a advertised) String() string { return string(a) }

func openPort(config *Config, clusterID func() string) (_ *port, err error) {
	p := &port{
		host: config.host, name: config.Name, clusterID: clusterID,
		log: config.Log.Sample(&zerolog.BurstSampler{Burst: 1, Period: time.Second}),
	}
	if p.tls, err = newTLSConfig(config.Key); err != nil {
		return nil, err
	}
	if p.listener, err = config.host.listen(config.Address); err != nil {
		return nil, err
	}
	if config.Advertise == "" {
		config.Advertise = p.listener.Addr().String()
		if p.listener.Addr().(*net.TCPAddr).IP.IsUnspecified() {
			return nil, errors.Join(ErrNoAdvertise, p.listener.Close())
		}
	}
	p.tls.NextProtos = []string{raftProtocol, peerProtocol}
	p.raft = relay.New(advertised(config.Advertise))
	p.peer = relay.New(advertised(config.Advertise))
	p.serving.Go(func() {
		relay.AcceptAll(p.listener, p.log, func(conn net.Conn) {
			p.handshakes.Enter(conn)
			p.serving.Go(func() { p.admit(conn) })
		})
	})
	return p, nil
}

// admit makes the handshake on a new connection, and refuses a node of another cluster.
func (p *port) admit(socket net.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), handshakeTimeout)
	defer cancel()
	conn := tls.Server(socket, p.tls)
	err := conn.HandshakeContext(ctx)
	p.handshakes.Leave(socket)
	state := conn.ConnectionState()
	_, theirs, _ := strings.Cut(state.ServerName, ".") // See dial.
	if ours := p.clusterID(); err == nil && theirs != "" && ours != "" && theirs != ours {
		err = fmt.Errorf("it is a node of the cluster %.40s, and this is one of %s", theirs, ours)
	}
	switch {
	case err != nil:
		p.log.Warn().Stringer("peer", socket.RemoteAddr()).Str("node", state.ServerName).Err(err).
			Msg("cluster connection refused")
	case state.NegotiatedProtocol == peerProtocol:
		p.peer.Offer(opaqueConn{conn})
		return
	case state.NegotiatedProtocol == raftProtocol && p.raftIsUp.Load():
		p.raft.Offer(conn)
		return
	}
	_ = socket.Close()
}

// opaqueConn hides that a connection is TLS. Otherwise net/http would look at its protocol, and not know it.
type opaqueConn struct{ net.Conn }

// dial connects to another node. As the TLS server name it sends this node's own name and its cluster's id.
func (p *port) dial(ctx context.Context, address, protocol string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	socket, err := p.host.dial(ctx, address)
	if err != nil {
		return nil, err
	}
	config := p.tls.Clone()
	config.NextProtos = []string{protocol}
	config.ServerName = strings.TrimSuffix("from-"+p.name+"."+p.clusterID(), ".")
	conn := tls.Client(socket, config)
	if err := conn.HandshakeContext(ctx); err != nil {
		_ = socket.Close()
		return nil, err
	}
	return conn, nil
}

func (p *port) close() {
	_ = errors.Join(p.listener.Close(), p.raft.Close(), p.peer.Close())
	p.handshakes.Close()
	p.serving.Wait()
}

// raftStreams is the raft.StreamLayer. Its connections are closed when the node ends, since the library would
// otherwise wait for each to time out.
type raftStreams struct {
	*relay.Listener
	node *Node
}

func (s raftStreams) Dial(address raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	return s.wrap(s.node.port.dial(s.node.ctx, string(address), raftProtocol))
}

func (s raftStreams) Accept() (net.Conn, error) { return s.wrap(s.Listener.Accept()) }

func (s raftStreams) wrap(conn net.Conn, err error) (net.Conn, error) {
	if err != nil {
		return nil, err
	}
	socket := conn.(*tls.Conn).NetConn()
	stopWatching := context.AfterFunc(s.node.ctx, func() { _ = socket.Close() })
	return raftConn{conn, socket, &s.node.stalled, stopWatching}, nil
}

// raftConn is one of Raft's connections. It sends nothing while the node's disk is stalled.
type raftConn struct {
	net.Conn
	socket       net.Conn
	stalled      *atomic.Bool
	stopWatching func() bool
}

func (c raftConn) Write(p []byte) (int, error) {
	if c.stalled.Load() {
		return 0, errors.New("this node's disk does not answer")
	}
	return c.Conn.Write(p)
}

// Close closes the socket without TLS's close_notify, which would wait for a node that has stopped reading.
func (c raftConn) Close() error {
	c.stopWatching()
	return c.socket.Close()
}
