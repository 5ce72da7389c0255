package gateway

import (
	"cmp"
	"context"
	"errors"
	"net"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/support/relay"
	"github.com/riskgate/riskgate/riskcore"
)

// Gateway is a running risk gateway. Its methods are safe for concurrent use.
type Gateway struct {
	config  Config
	log     zerolog.Logger
	access  access
	fixAddr net.Addr
	api     backend.Server               // nil if there is none
	node    atomic.Pointer[cluster.Node] // nil outside a cluster
	current atomic.Pointer[term]         // nil until the state has first been restored

	// fixRelay receives the connections to a cluster node's FIX port, which stays open from one term to the next. It is
	// the listener of the last term that led, and is closed once that term has ended. It is nil until the node first
	// leads.
	fixRelay atomic.Pointer[relay.Listener]

	// booked is the last entry of the journal that a node's core has applied, which tells the cluster whether the node
	// could take over. It is 0 while there is no core, and the largest value while the node leads.
	booked atomic.Uint64

	// fail cancels health, at the first failure or at the end of Shutdown.
	health   context.Context
	fail     context.CancelCauseFunc
	stop     func() error // stops the single node's term, or the cluster node; nil until there is something to stop
	stopping atomic.Bool
}

// Start restores the state in the data folder, and returns once venues can log on. For a cluster's node it returns as
// soon as the node listens, and the node joins and restores its state in the background.
func Start(config Config) (*Gateway, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.Clock == nil {
		config.Clock = time.Now
	}
	g := &Gateway{config: config, log: config.Log}
	g.access = newAccess(config.DataDir, g.log)
	g.health, g.fail = context.WithCancelCause(context.Background())
	start := g.startSingleNode
	if config.Cluster != nil {
		start = g.startClusterNode
	}
	if err := start(); err != nil {
		_ = g.Shutdown() // Its error could only repeat err.
		return nil, err
	}
	return g, nil
}

var errRestoring = errors.New("the gateway is still restoring its book")

// read calls visit with a view of the core, and returns once everything in that view is durable.
func (g *Gateway) read(visit func(riskcore.View)) error {
	if t := g.current.Load(); t != nil {
		return t.Sequencer.Read(visit)
	}
	return errRestoring
}

// Limits returns the size and the use of every clearing member's limits. The figures reflect only durable decisions.
func (g *Gateway) Limits() (limits []riskcore.Usage, err error) {
	err = g.read(func(view riskcore.View) { limits = view.Limits() })
	return limits, err
}

// Market returns the market in force, without positions. The caller must not change it. Nor does the gateway, which
// makes a new Market for each change, such as new prices or a close.
func (g *Gateway) Market() (m *riskcore.Market, err error) {
	err = g.read(func(view riskcore.View) { m = view.Market() })
	return m, err
}

// Snapshot writes a snapshot of the state while trades go on, which makes the next start quicker. A gateway also does
// this by itself as its journal grows. In a cluster it works only on the leader, and the followers then write theirs.
func (g *Gateway) Snapshot() error {
	if t := g.current.Load(); t != nil {
		return t.Sequencer.Snapshot()
	}
	return errRestoring
}

// Shutdown answers the reports that have arrived, logs the venues out and closes the journal.
// Only the first call does anything.
func (g *Gateway) Shutdown() (err error) {
	if g.stopping.Swap(true) {
		return nil
	}
	if g.stop != nil {
		err = g.stop()
	}
	if g.api != nil {
		g.api.Shutdown()
	}
	g.fail(cmp.Or(err, errors.New("the gateway has shut down")))
	return err
}
