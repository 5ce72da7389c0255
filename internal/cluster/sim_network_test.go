package cluster

import (
	"context"
	"io"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/riskgate/riskgate/internal/support/relay"
)

// This file has the network of the simulation that sim_harness_test.go describes.

const simLatency = time.Millisecond

// simNetwork joins processes in memory. As with TCP, a partition delays what is sent, and loses none of it.
type simNetwork struct {
	mu        sync.Mutex
	changed   chan struct{} // closed and replaced whenever a reader may have something new
	listeners map[string]*simListener
	cut       map[[2]string]bool // from one address to another
}

// simProcess is one run of a node's process, as the network sees it.
type simProcess struct {
	*simNetwork
	address string
	ended   bool
	silent  bool // Its machine lost power, so nobody was told that it has ended.
}

// simListener is a listener, and the process that opened it.
type simListener struct {
	*relay.Listener
	owner *simProcess
}

func newSimNetwork() *simNetwork {
	return &simNetwork{changed: make(chan struct{}), listeners: map[string]*simListener{}, cut: map[[2]string]bool{}}
}

// change runs edit with the lock held, and wakes whoever waits.
func (n *simNetwork) change(edit func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	edit()
	close(n.changed)
	n.changed = make(chan struct{})
}

// end marks the process as ended. If it ends silently, its peers' connections stay open.
func (p *simProcess) end(silently bool) {
	p.change(func() {
		p.ended = true
		p.silent = silently
	})
}

func (p *simProcess) hasEnded() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.ended
}

func (p *simProcess) listen(address string) (net.Listener, error) {
	l := &simListener{relay.New(advertised(address)), p}
	p.change(func() { p.listeners[address] = l })
	return l, nil
}

// dial connects to an address. It waits while a partition or a loss of power makes the address unreachable.
func (p *simProcess) dial(ctx context.Context, address string) (net.Conn, error) {
	for {
		p.mu.Lock()
		l := p.listeners[address]
		changed := p.changed
		ended := p.ended
		partitioned := p.cut[[2]string{p.address, address}] || p.cut[[2]string{address, p.address}]
		unreachable := partitioned || l != nil && l.owner.silent
		refused := l == nil || l.owner.ended
		p.mu.Unlock()
		switch {
		case ended || refused && !unreachable:
			return nil, syscall.ECONNREFUSED
		case !unreachable:
			near := &simConn{owner: p, arrived: make(chan struct{}, 1)}
			far := &simConn{owner: l.owner, arrived: make(chan struct{}, 1), peer: near}
			near.peer = far
			l.Offer(far)
			return near, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// simConn is one end of a connection. The network's lock guards it.
type simConn struct {
	owner    *simProcess
	peer     *simConn
	arrived  chan struct{}
	inbound  []simPacket
	deadline time.Time
	closed   bool
}

// simPacket is the bytes of one Write, and the time at which they arrive.
type simPacket struct {
	at    time.Time
	bytes []byte
}

// wake makes a waiting Read look at the connection again.
func (c *simConn) wake() {
	select {
	case c.arrived <- struct{}{}:
	default:
	}
}

// tryRead returns what Read can give now, or else for how long it may sleep.
func (c *simConn) tryRead(p []byte) (n int, sleep time.Duration, changed chan struct{}, err error) {
	network := c.owner.simNetwork
	other := c.peer.owner
	network.mu.Lock()
	defer network.mu.Unlock()
	sleep = time.Hour
	if !c.deadline.IsZero() {
		sleep = time.Until(c.deadline)
	}
	switch {
	case c.closed || c.owner.ended:
		err = net.ErrClosed
	case sleep <= 0:
		err = os.ErrDeadlineExceeded
	case network.cut[[2]string{other.address, c.owner.address}]:
		// Nothing arrives until the partition ends.
	case len(c.inbound) > 0 && time.Now().Before(c.inbound[0].at):
		sleep = min(sleep, time.Until(c.inbound[0].at))
	case len(c.inbound) > 0:
		n = copy(p, c.inbound[0].bytes)
		c.inbound[0].bytes = c.inbound[0].bytes[n:]
		if len(c.inbound[0].bytes) == 0 {
			c.inbound = c.inbound[1:]
		}
	case other.silent && network.listeners[other.address].owner == other:
		// The peer has lost power. The connection is reset only when its machine is back.
	case c.peer.closed || other.ended:
		err = io.EOF
	}
	return n, sleep, network.changed, err
}

func (c *simConn) Read(p []byte) (int, error) {
	for {
		n, sleep, changed, err := c.tryRead(p)
		if n > 0 || err != nil {
			return n, err
		}
		timer := time.NewTimer(sleep)
		select {
		case <-c.arrived:
		case <-changed:
		case <-timer.C:
		}
		timer.Stop()
	}
}

func (c *simConn) Write(p []byte) (int, error) {
	c.owner.mu.Lock()
	defer c.owner.mu.Unlock()
	if c.closed || c.owner.ended {
		return 0, net.ErrClosed
	}
	c.peer.inbound = append(c.peer.inbound, simPacket{time.Now().Add(simLatency), append([]byte(nil), p...)})
	c.peer.wake()
	return len(p), nil
}

func (c *simConn) Close() error {
	c.owner.mu.Lock()
	defer c.owner.mu.Unlock()
	c.closed = true
	c.wake()
	c.peer.wake()
	return nil
}

func (c *simConn) SetReadDeadline(t time.Time) error {
	c.owner.mu.Lock()
	defer c.owner.mu.Unlock()
	c.deadline = t
	c.wake()
	return nil
}

func (c *simConn) SetDeadline(t time.Time) error  { return c.SetReadDeadline(t) }
func (*simConn) SetWriteDeadline(time.Time) error { return nil } // A write never waits.
func (c *simConn) LocalAddr() net.Addr            { return advertised(c.owner.address) }
func (c *simConn) RemoteAddr() net.Addr           { return advertised(c.peer.owner.address) }
