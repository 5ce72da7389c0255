package connlimit

import (
	"net"
	"testing"
)

// fakeConn is a connection from 127.0.0.host that only records whether it was closed.
type fakeConn struct {
	net.Conn
	host   byte
	closed bool
}

func (c *fakeConn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, c.host)} }

func (c *fakeConn) Close() error {
	c.closed = true
	return nil
}

func TestAFloodEvictsOnlyTheFloodingHostsConnections(t *testing.T) {
	var l Limiter
	admitted := &fakeConn{host: 2}
	slow := &fakeConn{host: 1}
	l.Enter(admitted)
	l.Admit(admitted)
	l.Enter(slow)
	flood := make([]fakeConn, 3*Capacity)
	for i := range flood {
		flood[i].host = 2
		l.Enter(&flood[i])
	}
	// The slow connection has one pending place, so only the newest Capacity-1 of the flood stay open.
	for i := range flood {
		if want := i <= 2*Capacity; flood[i].closed != want {
			t.Fatalf("connection %d of the flood: closed is %v", i, !want)
		}
	}
	if admitted.closed || slow.closed || !l.Admit(slow) || l.Admit(&flood[0]) {
		t.Error("the flood pushed out another's connection, or an evicted one got in")
	}
}

func TestAdmissionIsBounded(t *testing.T) {
	var l Limiter
	conns := make([]fakeConn, Capacity+1)
	for i := range conns {
		l.Enter(&conns[i])
		if l.Admit(&conns[i]) != (i < Capacity) {
			t.Fatalf("connection %d", i)
		}
	}
	l.Leave(&conns[0])
	if !l.Admit(&conns[Capacity]) {
		t.Error("a place that was left is not free")
	}
}
