// Package fix is the gateway's FIX 4.4 acceptor: it takes TradeCaptureReports from venues and answers them.
//
// The session protocol is quickfixgo's, called the engine here. The engine trusts its peer too
// much to face the network, so a guard owns the public port and hands it clean messages over
// a private one:
//
//	venue ─▶ guard (framing, checksum, filter, limits) ─▶ engine or lane ─▶ session ─▶ decide
//	venue ◀─ outbox (waits for the journal's sync) ◀───────────────────────────┘
package fix

import (
	"cmp"
	"crypto/tls"
	_ "embed"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/support/lobby"
	"github.com/riskgate/riskgate/internal/support/relay"
)

// DefaultCompID is the gateway's CompID unless Config names another.
const DefaultCompID = "CRCC"

// Dictionary is a QuickFIX data dictionary of the messages that the gateway reads and writes.
//
//go:embed riskgate-fix44.xml
var Dictionary string

// Journal keeps each session's messages and sequence numbers, in one order with the decisions.
type Journal interface {
	AppendSent(venue market.VenueID, sequence int, message []byte)
	AppendExpected(venue market.VenueID, sequence int)
	AppendReset(venue market.VenueID)
	// Sync returns once everything appended before the call is durable.
	Sync() error
	Sequences(venue market.VenueID) (nextSent, expected int, err error)
	Sent(venue market.VenueID, first, last int, visit func(message []byte) error) error
}

// Config is what an Acceptor needs.
type Config struct {
	CompID  string
	Journal Journal
	// Decide answers a report, and appends any new decision to Journal before it returns.
	// Each venue calls it from a goroutine of its own.
	Decide func(riskcore.Report) riskcore.Decision
	// Authenticate checks a venue's password, and returns a function that tells if it has since been
	// revoked. If Authenticate is nil, no password is asked for.
	Authenticate func(venue market.VenueID, password string) (revoked func() bool, ok bool)
	// OnSession, if set, is told when a venue logs on and when its session ends. It must not block for long.
	OnSession func(venue market.VenueID, loggedOn bool)
	// OnDelivery, if set, is told after each write to a venue how long the oldest message in it waited.
	OnDelivery func(time.Duration)
	// TLS is nil for plain text. A client certificate, if it asks for one, must be in the venue's name.
	TLS *tls.Config
	Log zerolog.Logger
}

// Acceptor serves venues on one listener. Its methods must not overlap.
type Acceptor struct {
	config   Config
	listener net.Listener
	engines  []*engine
	serving  sync.WaitGroup
	lobby    lobby.Lobby

	mu       sync.Mutex
	sessions map[market.VenueID]*session
}

// New returns an Acceptor that has no venues and does not listen yet.
func New(config Config) *Acceptor {
	config.CompID = cmp.Or(config.CompID, DefaultCompID)
	// A peer can cause log lines at will, so there is a limit to them.
	config.Log = config.Log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})
	return &Acceptor{config: config, sessions: map[market.VenueID]*session{}}
}

// Admit restores from the journal the sessions of any venues that are new to it. The engine
// answers none of them until the clock's next whole second, so it pays to call this early.
func (a *Acceptor) Admit(venues ...market.VenueID) (err error) {
	added := map[market.VenueID]*session{}
	for _, venue := range venues {
		if a.session(venue) != nil {
			continue
		} else if added[venue], err = newSession(venue, &a.config); err != nil {
			return fmt.Errorf("restoring the FIX session of %s: %w", venue, err)
		}
	}
	if len(added) == 0 {
		return nil
	}
	e, err := startEngine(a.config.CompID, added, a.config.Log)
	if err != nil {
		return fmt.Errorf("starting the FIX engine: %w", err)
	}
	a.engines = append(a.engines, e)
	a.mu.Lock()
	defer a.mu.Unlock()
	for venue, s := range added {
		s.engine, a.sessions[venue] = e, s
	}
	return nil
}

func (a *Acceptor) session(venue market.VenueID) *session {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.sessions[venue]
}

// Serve starts to accept connections, and the listener is the Acceptor's from then on. It reads the sessions'
// sequence numbers again, since another node may have had the venues after they were admitted here.
func (a *Acceptor) Serve(listener net.Listener) error {
	for venue, s := range a.sessions {
		if err := s.store.load(); err != nil {
			return fmt.Errorf("restoring the FIX session of %s: %w", venue, err)
		}
	}
	a.listener = listener
	a.serving.Go(func() { relay.AcceptAll(listener, a.config.Log, a.accept) })
	return nil
}

// Shutdown answers the reports that have arrived, logs every venue out and closes the listener.
// It takes no more than about shutdownTimeout, whatever the venues do.
func (a *Acceptor) Shutdown() {
	if a.listener != nil {
		_ = a.listener.Close()
	}
	a.lobby.Close()
	giveUp := time.AfterFunc(shutdownTimeout, a.lobby.CutOff)
	defer giveUp.Stop()

	var draining sync.WaitGroup
	for _, s := range a.sessions {
		if l := s.link.Load(); l != nil {
			draining.Go(l.drain)
		}
	}
	draining.Wait()
	for _, e := range a.engines {
		draining.Go(e.stop)
	}
	draining.Wait()
	a.serving.Wait()
}
