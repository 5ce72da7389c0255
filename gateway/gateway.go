// Package gateway joins the risk core, the journal, the FIX acceptor and the HTTP API into a running system.
package gateway

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/httpapi"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Gateway is a running risk gateway. Its methods are safe for concurrent use.
type Gateway struct {
	log       zerolog.Logger
	journal   *persistence.Journal
	fixAddr   net.Addr
	http      *httpapi.Server
	sequencer *sequencer.Sequencer
	started   atomic.Bool
	stops     []func() // for what has been started, in that order
	stopping  atomic.Bool
}

// Start restores the state in the data folder and returns once venues can log on.
func Start(config Config) (*Gateway, error) {
	if err := cmp.Or(config.checkExposure(), config.checkWebhook()); err != nil {
		return nil, err
	}
	journal, err := persistence.Open(config.DataDir, config.Log)
	if err != nil {
		return nil, err
	}
	g := &Gateway{log: config.Log, journal: journal}
	if err := g.start(&config); err != nil {
		_ = g.Shutdown() // it could only repeat the cause
		return nil, err
	}
	return g, nil
}

func (g *Gateway) start(config *Config) (err error) {
	api := httpapi.Config{Address: config.HTTPAddress, TLS: config.serverTLS(nil), Ready: g.Ready, Log: g.log}
	var s *httpapi.Services // it is there before any venue is
	sessions := fix.Config{
		CompID: config.CompID, TLS: config.serverTLS(config.VenueCAs), Journal: g.journal, Log: g.log,
		Decide:     func(r riskcore.Report) riskcore.Decision { return s.Sequencer.Decide(r) },
		OnSession:  func(venue market.VenueID, loggedOn bool) { s.Monitor.OnSession(venue, loggedOn) },
		OnDelivery: func(waited time.Duration) { s.Monitor.OnDelivery(waited) },
	}
	door := access{credential.In(config.DataDir), g.log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})}
	if !config.NoAuth {
		api.Authenticate, sessions.Authenticate = door.operator, door.venue
	}
	// HTTP comes first, so that the health routes answer during a long recovery.
	if api.Address != "" {
		if g.http, err = httpapi.Listen(api); err != nil {
			return fmt.Errorf("listening for HTTP: %w", err)
		}
		g.stops = append(g.stops, g.http.Shutdown)
	}

	// So do the sessions, which take up to a second to wake.
	acceptor := fix.New(sessions)
	stopAcceptor := sync.OnceFunc(acceptor.Shutdown)
	g.stops = append(g.stops, stopAcceptor) // for a start that fails; it is added again below, to stop ahead of the services
	known, err := g.journal.Venues()
	if err = cmp.Or(err, acceptor.Admit(known...)); err != nil {
		return err
	}

	core, err := g.restore(config.Seed)
	if err != nil {
		return err
	}
	m := core.Market()
	if err = acceptor.Admit(m.VenueIDs()...); err == nil && !config.NoAuth {
		err = door.review(m.VenueIDs())
	}
	if err == nil {
		s, err = g.startServices(core, config)
	}
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", config.FIXAddress)
	if err != nil {
		return fmt.Errorf("listening for FIX: %w", err)
	}
	g.fixAddr, g.sequencer = listener.Addr(), s.Sequencer
	acceptor.Serve(listener)
	g.stops = append(g.stops, stopAcceptor, g.followMarket(acceptor, s.Monitor), s.Monitor.ExpectLogouts)
	if g.http != nil {
		g.http.Offer(s)
	}
	g.started.Store(true)
	g.log.Info().Stringer("fix", g.fixAddr).Str("http", g.HTTPAddress()).Stringer("business_date", m.Settings.BusinessDate).Msg("ready")
	return nil
}

// restore rebuilds the core from the journal, which it seeds first if it is empty.
func (g *Gateway) restore(seed func() (*market.Market, error)) (*riskcore.Core, error) {
	started := time.Now()
	core, err := g.journal.Recover()
	switch {
	case err != nil:
		return nil, err
	case core != nil:
		g.log.Info().Dur("took_ms", time.Since(started)).Msg("restored from the journal; no market folder is read")
		return core, nil
	case seed == nil:
		return nil, errors.New("the data folder is empty, and there is no market to seed it with")
	}
	m, err := seed()
	if err != nil {
		return nil, err
	}
	// The core comes first, so that a market which it refuses is never stored.
	if core, err = riskcore.New(m); err != nil {
		return nil, err
	}
	g.log.Info().Int("accounts", len(m.Accounts)).Int("contracts", len(m.Contracts)).Msg("seeding a new journal")
	return core, g.journal.Seed(m)
}

// FIXAddress returns the address that venues connect to.
func (g *Gateway) FIXAddress() string { return g.fixAddr.String() }

// HTTPAddress returns the address of the API, or "" if there is none.
func (g *Gateway) HTTPAddress() string {
	if g.http == nil {
		return ""
	}
	return g.http.Address()
}

// Ready reports whether venues can log on.
func (g *Gateway) Ready() bool {
	return g.started.Load() && !g.stopping.Load() && g.Err() == nil
}

// Failed is closed once the journal takes no more. Nothing is acknowledged from then on, and Err gives the cause.
func (g *Gateway) Failed() <-chan struct{} { return g.journal.Failed() }

// Err returns nil until Failed is closed, and then why it is.
func (g *Gateway) Err() error { return g.journal.Err() }

// Limits returns the use of every limit, as it stands on disk.
func (g *Gateway) Limits() (limits []riskcore.Usage, err error) {
	err = g.sequencer.Use(func(core *riskcore.Core) { limits = core.Limits() })
	return limits, err
}

// Snapshot writes one now, while trades go on. A gateway also writes them as they fall due.
func (g *Gateway) Snapshot() error { return g.sequencer.Snapshot() }

// Shutdown answers the reports that have arrived, logs the venues out and closes the journal.
// Only the first call does anything.
func (g *Gateway) Shutdown() error {
	if g.stopping.Swap(true) {
		return nil
	}
	for _, stop := range slices.Backward(g.stops) {
		stop()
	}
	return g.journal.Close()
}
