// Package httpapi serves the gateway's health routes and its JSON API.
package httpapi

import (
	"context"
	"errors"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	maxConnections  = 256
	maxHeaderBytes  = 16 << 10
	readTimeout     = 10 * time.Second
	writeTimeout    = 30 * time.Second
	idleTimeout     = time.Minute
	shutdownTimeout = 2 * time.Second
)

// Gateway is what the API reads. An error means that it cannot answer now.
type Gateway interface {
	Ready() bool
	Limits() ([]riskcore.Usage, error)
	Account(market.AccountID) (account riskcore.Account, found bool, err error)
}

// Server is a running HTTP server.
type Server struct {
	server  *http.Server
	address string
}

// Listen starts to serve g on an address.
func Listen(address string, g Gateway, log zerolog.Logger) (*Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	s := &Server{address: listener.Addr().String(), server: &http.Server{
		Handler:        routes(g),
		MaxHeaderBytes: maxHeaderBytes,
		ReadTimeout:    readTimeout,
		WriteTimeout:   writeTimeout,
		IdleTimeout:    idleTimeout,
		ErrorLog:       stdlog.New(log, "", 0),
	}}
	go func() {
		if err := s.server.Serve(netutil.LimitListener(listener, maxConnections)); !errors.Is(err, http.ErrServerClosed) {
			log.Error().Err(err).Msg("the HTTP server stopped")
		}
	}()
	return s, nil
}

// Address returns where the server listens.
func (s *Server) Address() string { return s.address }

// Shutdown gives open requests a moment to finish, and then closes every connection.
func (s *Server) Shutdown() {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close()
	}
}
