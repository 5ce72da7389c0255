// Package backend is the contract between a gateway and the server of its API. The gateway decides when the server
// starts and stops, and what it serves, without knowing its protocol. The package web supplies the server.
package backend

import (
	"crypto/tls"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/sequencer"
)

// API tells a gateway how to start the server of its API. If Address is empty, there is none.
type API struct {
	// Address is checked like the gateway's own FIX address, so that it is not exposed by accident.
	Address string
	// Listen is called before the gateway restores its state, so that health checks are answered meanwhile.
	Listen func(Config) (Server, error)
}

// Server is a running server of the API.
type Server interface {
	// Scheme and Address make up the URL that a cluster's node advertises.
	Scheme() string
	Address() string
	// Serve is called once the state is restored, and again each time that a deposed leader has restored it anew.
	Serve(Services)
	// Shutdown is the last step of the gateway's own shutdown.
	Shutdown()
}

// Config is what a gateway gives the server for its whole run.
type Config struct {
	Address string
	TLS     *tls.Config // nil for plain text
	// Authenticate returns the operator who owns a token, and a function that reports whether the token has since been
	// revoked. If Authenticate is nil, no token is asked for.
	Authenticate func(token string) (who operator.Identity, revoked func() bool, ok bool)
	// Ready reports whether venues can log on.
	Ready func() bool
	// CheckDisk says why the gateway is not ready, if the cause is its disk.
	CheckDisk func() error
	// Node returns the gateway's node of a cluster, or nil if it is in none.
	Node func() *cluster.Node
	Log  zerolog.Logger
}

// Services is one core behind its sequencer, and all that is derived from it. A deposed leader gets new Services, since
// its core may have had changes that were never committed.
type Services struct {
	Sequencer *sequencer.Sequencer
	Monitor   *monitor.Monitor
	Alerts    *alert.Tracker
	Desk      *desk.Desk
}
