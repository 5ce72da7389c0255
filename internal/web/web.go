// Package web starts a gateway together with its HTTP API and console. The packages below it are:
//
//   - httpapi, the server and its routes
//   - api, the JSON of those routes
//   - present, which converts the gateway's values to that JSON
//   - redact, which removes what a member may not see
//   - console, the web console's static files
//   - client, a Go client of the API
//   - view, the tables that commands print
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
func Start(config gateway.Config, httpAddress string) (*Gateway, error) {
	g := new(Gateway)
	config.API = backend.API{Address: httpAddress, Listen: g.listen}
	running, err := gateway.Start(config)
	if err != nil {
		return nil, err
	}
	g.Gateway = running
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
