package fix

import (
	"net"
	"slices"
	"sync"
)

// connections is every open connection from outside. The zero value is ready to use.
type connections struct {
	mu        sync.Mutex
	strangers []net.Conn // yet to prove who they are, oldest first
	venues    []net.Conn
	stopping  bool
}

// add takes in a new connection. If there are too many strangers, it closes the oldest from the host that
// has the most. To refuse the newcomer instead would let anyone keep a venue out by holding connections open.
func (c *connections) add(conn net.Conn) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stopping {
		return false
	}
	if len(c.strangers) == maxStrangers {
		byHost, most := map[string]int{}, 0
		for _, stranger := range c.strangers {
			byHost[hostOf(stranger)]++
			most = max(most, byHost[hostOf(stranger)])
		}
		oldest := slices.IndexFunc(c.strangers, func(stranger net.Conn) bool { return byHost[hostOf(stranger)] == most })
		_ = c.strangers[oldest].Close()
		c.strangers = slices.Delete(c.strangers, oldest, oldest+1)
	}
	c.strangers = append(c.strangers, conn)
	return true
}

func hostOf(conn net.Conn) string {
	if tcp, ok := conn.RemoteAddr().(*net.TCPAddr); ok {
		return string(tcp.IP)
	}
	return ""
}

// admit counts a stranger as a venue, unless it has been pushed out or there is no room.
func (c *connections) admit(conn net.Conn) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stopping || len(c.venues) == maxVenueConnections || !slices.Contains(c.strangers, conn) {
		return false
	}
	c.strangers, c.venues = without(c.strangers, conn), append(c.venues, conn)
	return true
}

func (c *connections) close(conn net.Conn) {
	_ = conn.Close()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.strangers, c.venues = without(c.strangers, conn), without(c.venues, conn)
}

func without(conns []net.Conn, conn net.Conn) []net.Conn {
	return slices.DeleteFunc(conns, func(other net.Conn) bool { return other == conn })
}

// stopAdmitting closes the strangers, and takes no more.
func (c *connections) stopAdmitting() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stopping = true
	for _, conn := range c.strangers {
		_ = conn.Close()
	}
}

func (c *connections) closeAll() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.venues {
		_ = conn.Close()
	}
}
