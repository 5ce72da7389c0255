// Package relay hands the connections that arrive on one port to servers that each want a net.Listener of their own,
// such as two protocols that share the port, or a server that is replaced while the port stays open.
package relay

import (
	"errors"
	"net"
	"sync"
	"time"

	"github.com/rs/zerolog"
)

// AcceptAll calls serve with each of a listener's connections, until the listener is closed.
func AcceptAll(listener net.Listener, log zerolog.Logger, serve func(net.Conn)) {
	for {
		conn, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // A shortage of file descriptors is temporary, so it must not end the loop.
			log.Error().Err(err).Stringer("address", listener.Addr()).Msg("cannot accept a connection")
			time.Sleep(100 * time.Millisecond)
		default:
			serve(conn)
		}
	}
}

// Listener is a net.Listener whose connections come from Offer. It has no backlog.
type Listener struct {
	address net.Addr
	offered chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

// New returns a Listener whose Addr is address.
func New(address net.Addr) *Listener {
	return &Listener{address: address, offered: make(chan net.Conn), closed: make(chan struct{})}
}

// Offer hands a connection to Accept, and waits until it is accepted. If the Listener is closed, Offer closes the
// connection.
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

// Close makes Accept and Offer return. It may be called more than once.
func (l *Listener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

// Addr returns the address that New was given.
func (l *Listener) Addr() net.Addr { return l.address }
