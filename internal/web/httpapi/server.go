// Package httpapi serves the gateway's health routes, its JSON API and its console.
//
// routes.go lists every route. A request is authenticated (auth.go), checked against its route's roles (router.go) and
// admitted within the bounds on memory and concurrency (admission.go), and then reaches its handler. The handlers are
// in files named for their subject. They build their responses with the packages present and redact.
package httpapi

import (
	"context"
	"crypto/tls"
	"errors"
	stdlog "log"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/support/connlimit"
)

const (
	maxHeaderBytes  = 16 << 10
	readTimeout     = 10 * time.Second
	writeTimeout    = 30 * time.Second
	idleTimeout     = time.Minute
	shutdownTimeout = 2 * time.Second
)

// services is the gateway's current services, with the API's caches of them. A cache of the market belongs here and not
// in the Server, so that it is dropped together with the core that it was made from.
type services struct {
	backend.Services
	directory scope.Directory
	updates   updateCache
}

// Server is a running HTTP server.
type Server struct {
	config   backend.Config
	server   *http.Server
	address  string
	services atomic.Pointer[services]
	stopping chan struct{} // closed by Shutdown, to end the event streams

	sampledLog zerolog.Logger // for the lines that an unauthenticated client can cause at will
	conns      connlimit.Limiter
	rates      rateLimits
	slots      classSlots

	bodies, responses, reports, streams *budget
}

func newServer(config backend.Config) *Server {
	return &Server{
		config:     config,
		stopping:   make(chan struct{}),
		sampledLog: config.Log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Second}),
		slots:      newClassSlots(),
		bodies:     newBudget(bodyBudgetBytes, "bytes of large requests"),
		responses:  newBudget(responseBudgetBytes, "bytes of unread answers"),
		reports:    newBudget(maxReports, "reports being read"),
		streams:    newBudget(maxStreams, "event streams"),
	}
}

// Listen starts the server. Until Serve is called, only the public routes answer.
func Listen(config backend.Config) (*Server, error) {
	listener, err := net.Listen("tcp", config.Address)
	if err != nil {
		return nil, err
	}
	if config.TLS != nil {
		listener = tls.NewListener(listener, config.TLS)
	}
	s := newServer(config)
	s.address = listener.Addr().String()
	s.server = &http.Server{
		Handler: s.withAuthentication(s.newMux(routes)),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			s.conns.Enter(socketOf(conn))
			return context.WithValue(ctx, socketKey{}, socketOf(conn))
		},
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state == http.StateClosed {
				s.conns.Leave(socketOf(conn))
			}
		},
		MaxHeaderBytes: maxHeaderBytes,
		ReadTimeout:    readTimeout,
		WriteTimeout:   writeTimeout,
		IdleTimeout:    idleTimeout,
		ErrorLog:       stdlog.New(s.sampledLog, "", 0),

		DisableGeneralOptionsHandler: true,
	}
	go func() {
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			config.Log.Error().Err(err).Msg("the HTTP server stopped")
		}
	}()
	return s, nil
}

// socketOf returns the TCP connection under a TLS one. Closing it never waits for the peer.
func socketOf(conn net.Conn) net.Conn {
	if secure, ok := conn.(*tls.Conn); ok {
		return secure.NetConn()
	}
	return conn
}

// Serve puts the gateway's services behind the routes that are not public, in place of any earlier ones.
func (s *Server) Serve(next backend.Services) { s.services.Store(&services{Services: next}) }

// Scheme returns "https" if the server uses TLS, and otherwise "http".
func (s *Server) Scheme() string {
	if s.config.TLS != nil {
		return "https"
	}
	return "http"
}

// Address returns where the server listens.
func (s *Server) Address() string { return s.address }

// Shutdown gives open requests a moment to finish, and then closes every connection.
func (s *Server) Shutdown() {
	close(s.stopping)
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close()
	}
}
