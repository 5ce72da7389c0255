// Package web starts a gateway together with its HTTP API and console. The packages below it hold the routes (httpapi),
// their JSON (api), the console and a Go client.
package web

import (
	"fmt"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/web/httpapi"
)

// Gateway is a running gateway that serves HTTP. Its Shutdown stops both.
type Gateway struct {
	*gateway.Gateway
	httpAddress string
}

// Start is gateway.Start with the HTTP API on an address, or without it if the address is empty. The API shares the
// gateway's certificate and credentials.
func Start(config gateway.Config, httpAddress string) (_ *Gateway, err error) {
	g := new(Gateway)
	config.API = backend.API{Address: httpAddress, Listen: g.listen}
	if g.Gateway, err = gateway.Start(config); err != nil {
		return nil, err
	}
	return g, nil
}

func (g *Gateway) listen(config backend.Config) (backend.Server, error) {
	server, err := httpapi.Listen(config)
	if err != nil {
		return nil, fmt.Errorf("listening for HTTP: %w", err)
	}
	g.httpAddress = server.Address()
	return server, nil
}

// HTTPAddress returns where the API listens, or "" if there is none.
func (g *Gateway) HTTPAddress() string { return g.httpAddress }
