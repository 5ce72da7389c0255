// Package gateway joins the risk core, the journal, the FIX acceptor and the HTTP API into a running system.
package gateway

import (
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/httpapi"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Config is what a Gateway needs. Only DataDir and FIXAddress are always required.
type Config struct {
	// DataDir holds the journal. It is created if need be.
	DataDir string
	// Seed gives the market for an empty data folder. After that the journal is the truth, and Seed is not called.
	Seed func() (*market.Market, error)

	FIXAddress  string
	HTTPAddress string // empty for no HTTP
	CompID      string // fix.DefaultCompID if empty

	// Clock judges acceptance hours. It is time.Now if nil.
	Clock func() time.Time
	Log   zerolog.Logger
	// OnEvent is told of each decision once it is durable, from one goroutine and off the trades' path.
	OnEvent func(Event)
	// OnCheck is told how long the core took over each report. It runs with the core held, so it must be quick.
	OnCheck func(time.Duration)
}

// Gateway is a running risk gateway. Its methods are safe for concurrent use.
type Gateway struct {
	log       zerolog.Logger
	journal   *persistence.Journal
	fixAddr   net.Addr
	http      *httpapi.Server
	acceptor  *fix.Acceptor
	sequencer atomic.Pointer[sequencer] // nil until the book is restored
	stopping  atomic.Bool
}

// Start restores the state in the data folder and returns once venues can log on.
func Start(config Config) (*Gateway, error) {
	journal, err := persistence.Open(config.DataDir, config.Log)
	if err != nil {
		return nil, err
	}
	g := &Gateway{log: config.Log, journal: journal}
	if err := g.start(config); err != nil {
		return nil, errors.Join(err, g.Shutdown())
	}
	return g, nil
}

func (g *Gateway) start(config Config) (err error) {
	// HTTP comes first, so that the health routes answer during a long recovery.
	if config.HTTPAddress != "" {
		if g.http, err = httpapi.Listen(config.HTTPAddress, g, config.Log); err != nil {
			return fmt.Errorf("listening for HTTP: %w", err)
		}
	}
	core, m, err := g.restore(config.Seed)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", config.FIXAddress)
	if err != nil {
		return fmt.Errorf("listening for FIX: %w", err)
	}
	g.fixAddr = listener.Addr()

	s := newSequencer(core, g.journal, config)
	sessions := fix.Config{CompID: config.CompID, Journal: g.journal, Decide: s.decide, Log: config.Log}
	for _, v := range m.Venues {
		sessions.Venues = append(sessions.Venues, v.ID)
	}
	if g.acceptor, err = fix.Serve(listener, sessions); err != nil {
		s.feed.stop()
		return errors.Join(err, listener.Close())
	}
	g.sequencer.Store(s)
	g.log.Info().Stringer("fix", g.fixAddr).Str("http", g.HTTPAddress()).Stringer("business_date", m.Settings.BusinessDate).Msg("ready")
	return nil
}

// restore rebuilds the core from the journal, which it seeds first if it is empty.
func (g *Gateway) restore(seed func() (*market.Market, error)) (*riskcore.Core, *market.Market, error) {
	m, err := g.journal.Market()
	if err != nil {
		return nil, nil, err
	}
	if m == nil {
		return g.seed(seed)
	}
	started := time.Now()
	core, err := riskcore.New(m)
	if err == nil {
		err = core.Restore(g.journal.Decisions())
	}
	if err != nil {
		return nil, nil, fmt.Errorf("restoring from the journal: %w", err)
	}
	g.log.Info().Dur("took_ms", time.Since(started)).Msg("restored from the journal; no market folder is read")
	return core, m, nil
}

func (g *Gateway) seed(seed func() (*market.Market, error)) (*riskcore.Core, *market.Market, error) {
	if seed == nil {
		return nil, nil, errors.New("the data folder is empty, and there is no market to seed it with")
	}
	m, err := seed()
	if err != nil {
		return nil, nil, err
	}
	// The core comes first, so that a market which it refuses is never stored.
	core, err := riskcore.New(m)
	if err != nil {
		return nil, nil, err
	}
	g.log.Info().Int("accounts", len(m.Accounts)).Int("contracts", len(m.Contracts)).Msg("seeding a new journal")
	return core, m, g.journal.Seed(m)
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
	select {
	case <-g.Failed():
		return false
	default:
		return g.sequencer.Load() != nil && !g.stopping.Load()
	}
}

// Failed is closed once the journal takes no more. Nothing is acknowledged from then on, and Shutdown returns the cause.
func (g *Gateway) Failed() <-chan struct{} { return g.journal.Failed() }

// Limits returns the use of every limit, as it stands on disk.
func (g *Gateway) Limits() (limits []riskcore.Usage, err error) {
	err = g.sequencer.Load().read(func(core *riskcore.Core) { limits = core.Limits() })
	return limits, err
}

// Account returns an account as it stands on disk, and whether it exists.
func (g *Gateway) Account(id market.AccountID) (account riskcore.Account, found bool, err error) {
	err = g.sequencer.Load().read(func(core *riskcore.Core) { account, found = core.Account(id) })
	return account, found, err
}

// Shutdown answers the reports that have arrived, logs the venues out and closes the journal.
// Only the first call does anything.
func (g *Gateway) Shutdown() error {
	if g.stopping.Swap(true) {
		return nil
	}
	if g.acceptor != nil {
		g.acceptor.Shutdown()
		g.sequencer.Load().feed.stop()
	}
	if g.http != nil {
		g.http.Shutdown()
	}
	return g.journal.Close()
}
