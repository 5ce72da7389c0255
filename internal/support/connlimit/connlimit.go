// Package connlimit bounds a listener's open connections, so that unauthenticated peers can neither exhaust the process
// nor lock out legitimate clients.
//
// A connection is pending until its peer has authenticated, and is then admitted. Only pending connections are evicted.
package connlimit

import (
	"net"
	"slices"
	"sync"
)

// Capacity bounds the pending connections, and separately the admitted ones.
const Capacity = 256

// Limiter tracks the open connections of one listener. The zero value is ready to use, and it is safe for concurrent
// use.
type Limiter struct {
	mu       sync.Mutex
	pending  []pendingConn // oldest first
	admitted []net.Conn
	closed   bool
}

type pendingConn struct {
	conn    net.Conn
	host    string
	evicted chan struct{}
}

func (p pendingConn) evict() {
	_ = p.conn.Close()
	close(p.evicted)
}

// Enter registers a new connection as pending. If the connection is later evicted, both it and the returned channel are
// closed.
//
// If too many connections are pending, Enter evicts an older one. Refusing the new one instead would let anyone keep
// everybody out by holding connections open.
func (l *Limiter) Enter(conn net.Conn) (evicted <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	added := pendingConn{conn: conn, host: host, evicted: make(chan struct{})}
	if l.closed {
		added.evict()
		return added.evicted
	}
	if len(l.pending) == Capacity {
		l.evictOne()
	}
	l.pending = append(l.pending, added)
	return added.evicted
}

// evictOne evicts the oldest pending connection of the host that has the most.
func (l *Limiter) evictOne() {
	byHost := map[string]int{}
	for _, p := range l.pending {
		byHost[p.host]++
	}
	// Of several that compare equal, MaxFunc returns the first, which is the oldest.
	oldest := slices.MaxFunc(l.pending, func(a, b pendingConn) int { return byHost[a.host] - byHost[b.host] })
	oldest.evict()
	l.removePending(oldest.conn)
}

// removePending forgets a pending connection, and reports whether it was one.
func (l *Limiter) removePending(conn net.Conn) bool {
	before := len(l.pending)
	l.pending = slices.DeleteFunc(l.pending, func(p pendingConn) bool { return p.conn == conn })
	return len(l.pending) < before
}

// Admit protects a pending connection from eviction. It returns false if the connection has been evicted already, or if
// Capacity connections are admitted.
func (l *Limiter) Admit(conn net.Conn) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.admitted) == Capacity || !l.removePending(conn) {
		return false
	}
	l.admitted = append(l.admitted, conn)
	return true
}

// Leave forgets a connection that has ended.
func (l *Limiter) Leave(conn net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.removePending(conn)
	l.admitted = slices.DeleteFunc(l.admitted, func(other net.Conn) bool { return other == conn })
}

// Close evicts the pending connections, and makes Enter evict any later one.
func (l *Limiter) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.pending {
		p.evict()
	}
	l.pending = nil
	l.closed = true
}
