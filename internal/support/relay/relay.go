// Package relay passes connections from a port to whoever serves them now.
package relay

import (
	"errors"
	"net"
	"sync"
	"time"

	"github.com/rs/zerolog"
)

// AcceptAll gives each of a listener's connections to serve, until the listener is closed.
func AcceptAll(listener net.Listener, log zerolog.Logger, serve func(net.Conn)) {
	for {
		switch conn, err := listener.Accept(); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // running out of file descriptors passes, and must not end the listening
			log.Error().Err(err).Stringer("address", listener.Addr()).Msg("cannot accept a connection")
			time.Sleep(100 * time.Millisecond)
		default:
			serve(conn)
		}
	}
}

// Listener accepts the connections that it is offered, and queues none.
type Listener struct {
	address net.Addr
	offered chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

// New returns a Listener that says it is at an address.
func New(address net.Addr) *Listener {
	return &Listener{address: address, offered: make(chan net.Conn), closed: make(chan struct{})}
}

// Offer returns once a connection is accepted. If the Listener is closed, so is the connection.
func (l *Listener) Offer(conn net.Conn) {
	select {
	case l.offered <- conn:
	case <-l.closed:
		_ = conn.Close()
	}
}

// Accept waits for an Offer.
func (l *Listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.offered:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Close may be called more than once.
func (l *Listener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

// Addr returns the address that New was given.
func (l *Listener) Addr() net.Addr { return l.address }
