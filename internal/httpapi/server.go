// Package httpapi serves the gateway's health routes and its JSON API.
package httpapi

import (
	"context"
	"crypto/tls"
	"errors"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/lobby"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	maxHeaderBytes  = 16 << 10
	maxBodyBytes    = 4 << 20
	readTimeout     = 10 * time.Second
	writeTimeout    = 30 * time.Second
	idleTimeout     = time.Minute
	shutdownTimeout = 2 * time.Second
)

// Gateway is what the API serves. An error other than a sequencer.RefusedError means that it cannot answer now.
type Gateway interface {
	Ready() bool
	Limits() ([]riskcore.Usage, error)
	Account(market.AccountID) (account riskcore.Account, found bool, err error)
	Reprice(operator string, quotes []market.Quote) error
}

// Config is how the API is served.
type Config struct {
	Address string
	TLS     *tls.Config // nil for plain text
	// Authenticate names the operator whose token it is given. If it is nil, no token is asked for.
	Authenticate func(token string) (operator string, ok bool)
	Log          zerolog.Logger
}

// Server is a running HTTP server.
type Server struct {
	server  *http.Server
	address string
}

// Listen starts to serve g.
func Listen(config Config, g Gateway) (*Server, error) {
	listener, err := net.Listen("tcp", config.Address)
	if err != nil {
		return nil, err
	}
	if config.TLS != nil {
		listener = tls.NewListener(listener, config.TLS)
	}
	// A stranger can cause log lines at will, so there is a limit to them.
	log := config.Log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Second})
	conns := new(lobby.Lobby)
	s := &Server{address: listener.Addr().String(), server: &http.Server{
		Handler: guard(routes(g), config.Authenticate, conns, log),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			conns.Enter(socketOf(conn))
			return context.WithValue(ctx, socketKey{}, socketOf(conn))
		},
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state == http.StateClosed {
				conns.Leave(socketOf(conn))
			}
		},
		MaxHeaderBytes: maxHeaderBytes,
		ReadTimeout:    readTimeout,
		WriteTimeout:   writeTimeout,
		IdleTimeout:    idleTimeout,
		ErrorLog:       stdlog.New(log, "", 0),

		DisableGeneralOptionsHandler: true,
	}}
	go func() {
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			config.Log.Error().Err(err).Msg("the HTTP server stopped")
		}
	}()
	return s, nil
}

// socketOf returns what is under TLS, whose Close never waits for the peer.
func socketOf(conn net.Conn) net.Conn {
	if secure, ok := conn.(*tls.Conn); ok {
		return secure.NetConn()
	}
	return conn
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
