// Package gateway joins the risk core, the journal, the FIX acceptor and the HTTP API into a running system:
// a single node, or one of a cluster.
package gateway

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Gateway is a running risk gateway. Its methods are safe for concurrent use.
type Gateway struct {
	config  Config
	log     zerolog.Logger
	access  access
	fixAddr net.Addr
	api     backend.Server               // nil if there is none
	node    atomic.Pointer[cluster.Node] // nil unless it is in a cluster
	current atomic.Pointer[term]
	// booked is the last entry that a node's core has taken. It is 0 while there is no core, and beyond any entry while
	// the core leads.
	booked atomic.Uint64
	// health ends with the first failure, and when the gateway has shut down.
	health   context.Context
	fail     context.CancelCauseFunc
	stops    []func() error // for what has been started, in that order
	stopping atomic.Bool
}

// Start restores the state in the data folder and returns once venues can log on. A cluster's node
// returns as soon as it listens, and goes on to join or to restore by itself.
func Start(config Config) (*Gateway, error) {
	if err := cmp.Or(config.checkExposure(), config.checkWebhook()); err != nil {
		return nil, err
	}
	g := &Gateway{config: config, log: config.Log}
	g.access = access{
		credential.In(config.DataDir), g.log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second}),
	}
	g.health, g.fail = context.WithCancelCause(context.Background())
	start := g.startAlone
	if config.Cluster != nil {
		start = g.startNode
	}
	if err := start(); err != nil {
		_ = g.Shutdown() // it could only repeat the cause
		return nil, err
	}
	return g, nil
}

// ErrClusterFolder says that the data folder is that of a cluster's node, and Config.Cluster is nil.
var ErrClusterFolder = errors.New("belongs to a cluster, and alone it could lack acknowledged trades")

func (g *Gateway) startAlone() error {
	if cluster.IsNode(g.config.DataDir) {
		return fmt.Errorf("data folder %s %w", g.config.DataDir, ErrClusterFolder)
	}
	journal, err := persistence.OpenOn(cmp.Or(g.config.FS, vfs.Default), g.config.DataDir, g.log)
	if err != nil {
		return err
	}
	go func() {
		<-journal.Failed()
		g.fail(journal.Err())
	}()
	// The API comes first, so that health checks are answered during a long recovery.
	if err := g.listenAPI(); err != nil {
		return cmp.Or(err, journal.Close())
	}
	t, err := g.begin(journal)
	if err != nil {
		return err
	}
	t.stops = append(t.stops, g.logStalls())
	g.stops = append(g.stops, t.end)
	listener, err := g.listenFIX()
	if err != nil {
		return err
	} else if err := t.lead(listener); err != nil {
		return err
	}
	g.log.Info().Stringer("fix", g.fixAddr).Str("http", g.apiAddress()).
		Stringer("business_date", t.Monitor.Latest().Date()).Msg("ready")
	return nil
}

// listenAPI starts the operators' server, if there is to be one.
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

// Ready reports whether venues can log on, which in a cluster they can only to its leader.
func (g *Gateway) Ready() bool {
	t := g.current.Load()
	return t != nil && t.leading.Load() && !g.stopping.Load() && t.journal.Err() == nil && g.checkDisk() == nil
}

// maxStall is how long a write may hang before the gateway says that it is not ready.
const maxStall = time.Second

// checkDisk returns an error while a write to the data folder hangs.
func (g *Gateway) checkDisk() error {
	var stall time.Duration
	if node := g.node.Load(); node != nil {
		stall = node.Replica().Stall()
	} else if t := g.current.Load(); t != nil {
		stall = t.journal.Stall()
	}
	if stall > maxStall {
		return fmt.Errorf("a write to the disk has not ended after %v, and nothing is acknowledged until it does",
			stall.Truncate(time.Second))
	}
	return nil
}

// logStalls says in the log when a single node's disk hangs, and when it answers again.
func (g *Gateway) logStalls() (stop func()) {
	wasStalled := false
	return ticking.Every(choreInterval, func() {
		err := g.checkDisk()
		if err != nil && !wasStalled {
			g.log.Error().Err(err).Msg("the gateway is not ready")
		} else if err == nil && wasStalled {
			g.log.Warn().Msg("the disk has answered; the gateway is ready again")
		}
		wasStalled = err != nil
	})
}

// Failed is closed once the gateway can take no more. Nothing is acknowledged from then on, and Err gives the cause.
func (g *Gateway) Failed() <-chan struct{} { return g.health.Done() }

// Err returns nil until Failed is closed, and then why it is.
func (g *Gateway) Err() error { return context.Cause(g.health) }

var errRestoring = errors.New("the gateway is still restoring its book")

func (g *Gateway) read(read func(riskcore.View)) error {
	if t := g.current.Load(); t != nil {
		return t.Sequencer.Read(read)
	}
	return errRestoring
}

// Limits returns the use of every limit, as it stands on disk.
func (g *Gateway) Limits() (limits []riskcore.Usage, err error) {
	err = g.read(func(view riskcore.View) { limits = view.Limits() })
	return limits, err
}

// Market returns the market in force, as it stands on disk and without positions. It must not be
// changed, and the gateway never changes it: new prices, or a close, put another in its place.
func (g *Gateway) Market() (m *market.Market, err error) {
	err = g.read(func(view riskcore.View) { m = view.Market() })
	return m, err
}

// Snapshot writes one now, while trades go on. A gateway also writes them as they fall due.
// In a cluster only the leader can, and the others then write theirs.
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
	for _, stop := range slices.Backward(g.stops) {
		err = cmp.Or(err, stop())
	}
	if g.api != nil {
		g.api.Shutdown()
	}
	g.fail(cmp.Or(err, errors.New("the gateway has shut down")))
	return err
}
