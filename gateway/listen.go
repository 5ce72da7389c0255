package gateway

import (
	"cmp"
	"fmt"
	"net"

	"github.com/riskgate/riskgate/internal/backend"
)

// listenAPI starts the server of the operators' API, if the Config has an address for it.
func (g *Gateway) listenAPI() (err error) {
	if g.config.API.Address == "" {
		return nil
	}
	config := backend.Config{
		Address: g.config.API.Address, TLS: g.config.serverTLS(nil), Ready: g.Ready, CheckDisk: g.checkDisk,
		Node: g.node.Load, Log: g.log,
	}
	if !g.config.NoAuth {
		config.Authenticate = g.access.operator
	}
	g.api, err = g.config.API.Listen(config)
	return err
}

// listenFIX opens the port that venues connect to.
func (g *Gateway) listenFIX() (net.Listener, error) {
	listener, err := net.Listen("tcp", g.config.FIXAddress)
	if err != nil {
		return nil, fmt.Errorf("listening for FIX: %w", err)
	}
	g.fixAddr = listener.Addr()
	return listener, nil
}

// FIXAddress returns the address that venues connect to.
func (g *Gateway) FIXAddress() string { return g.fixAddr.String() }

// apiAddress returns the address of the API, or "" if there is none.
func (g *Gateway) apiAddress() string {
	if g.api == nil {
		return ""
	}
	return g.api.Address()
}

// advertised returns the address at which others can reach one of this node's listeners. For a listener on every
// interface, it uses the host that the other nodes dial.
func (g *Gateway) advertised(address string) string {
	host, port, _ := net.SplitHostPort(address)
	if net.ParseIP(host).IsUnspecified() {
		host, _, _ = net.SplitHostPort(cmp.Or(g.config.Cluster.Advertise, g.config.Cluster.Address))
	}
	return net.JoinHostPort(host, port)
}

// apiURL returns where operators find this node, or "" if it has no API.
func (g *Gateway) apiURL() string {
	if g.api == nil {
		return ""
	}
	return g.api.Scheme() + "://" + g.advertised(g.api.Address())
}
