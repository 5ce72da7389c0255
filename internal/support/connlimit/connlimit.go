// Package connlimit bounds a listener's connections in a way that strangers cannot turn against those who belong.
package connlimit

import (
	"net"
	"slices"
	"sync"
)

// Capacity bounds the connections that have yet to prove who they are, and again those that have.
const Capacity = 256

// Limiter is every open connection of one listener. The zero value is ready to use, and it is safe for concurrent use.
type Limiter struct {
	mu        sync.Mutex
	strangers []stranger // oldest first
	admitted  []net.Conn
	closed    bool
}

type stranger struct {
	conn    net.Conn
	host    string
	evicted chan struct{}
}

func (s stranger) evict() {
	_ = s.conn.Close()
	close(s.evicted)
}

// Enter takes in a new connection, and returns a channel that is closed if it is evicted, as it then is itself.
//
// If there are too many strangers, the oldest from the host that has the most is evicted. To refuse the
// newcomer instead would let anyone keep everybody out by holding connections open.
func (l *Limiter) Enter(conn net.Conn) (evicted <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	newcomer := stranger{conn, host, make(chan struct{})}
	if l.closed {
		newcomer.evict()
		return newcomer.evicted
	}
	if len(l.strangers) == Capacity {
		byHost, most := map[string]int{}, 0
		for _, s := range l.strangers {
			byHost[s.host]++
			most = max(most, byHost[s.host])
		}
		oldest := slices.IndexFunc(l.strangers, func(s stranger) bool { return byHost[s.host] == most })
		l.strangers[oldest].evict()
		l.strangers = slices.Delete(l.strangers, oldest, oldest+1)
	}
	l.strangers = append(l.strangers, newcomer)
	return newcomer.evicted
}

// Admit puts a stranger beyond eviction, unless it has been evicted or there is no room.
func (l *Limiter) Admit(conn net.Conn) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	at := slices.IndexFunc(l.strangers, func(s stranger) bool { return s.conn == conn })
	if at < 0 || len(l.admitted) == Capacity {
		return false
	}
	l.strangers, l.admitted = slices.Delete(l.strangers, at, at+1), append(l.admitted, conn)
	return true
}

// Leave forgets a connection.
func (l *Limiter) Leave(conn net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.strangers = slices.DeleteFunc(l.strangers, func(s stranger) bool { return s.conn == conn })
	l.admitted = slices.DeleteFunc(l.admitted, func(other net.Conn) bool { return other == conn })
}

// Close evicts the strangers, and any that come later.
func (l *Limiter) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.strangers {
		s.evict()
	}
	l.strangers, l.closed = nil, true
}
