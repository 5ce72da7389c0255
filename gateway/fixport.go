package gateway

import (
	"net"
	"sync/atomic"

	"github.com/riskgate/riskgate/internal/support/relay"
)

// fixPort is the FIX port of a cluster's node. It stays open across terms, and passes each connection to the acceptor
// of the term that leads. While there is none it hangs up, and the venue tries its next address.
type fixPort struct {
	current atomic.Pointer[relay.Listener]
}

// newListener returns a listener that gets the port's connections from now until it is closed.
func (p *fixPort) newListener(address net.Addr) net.Listener {
	p.current.Store(relay.New(address))
	return p.current.Load()
}

func (p *fixPort) pass(conn net.Conn) {
	if listener := p.current.Load(); listener != nil {
		listener.Offer(conn)
	} else {
		_ = conn.Close()
	}
}
