package fix

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/support/connlimit"
	"github.com/riskgate/riskgate/internal/support/relay"
	"github.com/riskgate/riskgate/riskcore"
)

// DefaultCompID is the gateway's CompID unless Config names another.
const DefaultCompID = "CRCC"

// Version is a version of FIX that a venue may speak.
type Version = fixwire.Version

// The versions. FIX 5.0 SP2 is carried by the session protocol FIXT.1.1.
const (
	FIX44    = fixwire.FIX44
	FIX50SP2 = fixwire.FIX50SP2
)

// Journal keeps each session's messages and sequence numbers, in one order with the decisions.
type Journal interface {
	// AppendSent stores a message to a venue under its sequence number, so that it can be resent.
	AppendSent(venue riskcore.VenueID, sequence int, message []byte)
	// AppendExpected stores the sequence number that the venue's next message must have.
	AppendExpected(venue riskcore.VenueID, sequence int)
	// AppendReset starts both of a session's sequences again at 1. Earlier messages are never resent.
	AppendReset(venue riskcore.VenueID)
	// Sync returns once everything appended before the call is durable.
	Sync() error
	// Sequences returns the numbers of the next message to the venue, and of the next one from it.
	Sequences(venue riskcore.VenueID) (nextSent, expected int, err error)
	// Sent visits the stored messages from the number first to the number last, in order.
	Sent(venue riskcore.VenueID, first, last int, visit func(message []byte) error) error
}

// Config is what an Acceptor needs. Only Journal and Decide are required.
type Config struct {
	// CompID is the acceptor's name in its sessions. It is DefaultCompID if empty.
	CompID  string
	Journal Journal
	// Decide answers a report, and appends any new decision to Journal before it returns.
	// Each venue calls it from a goroutine of its own.
	Decide func(riskcore.Report) riskcore.Decision
	// Version returns the version of FIX that a venue must log on with. If it is nil, every venue uses FIX 4.4.
	Version func(riskcore.VenueID) Version
	// Authenticate checks a venue's password. It also returns a function that reports whether the password has since
	// been revoked. If Authenticate is nil, no password is asked for.
	Authenticate func(venue riskcore.VenueID, password string) (revoked func() bool, ok bool)
	// OnSession, if set, is called when a venue logs on and when its session ends. It must not block for long.
	OnSession func(venue riskcore.VenueID, loggedOn bool)
	// OnRefusal, if set, is called for each connection that is refused a session. It must not block for long.
	OnRefusal func(Refusal)
	// OnDelivery, if set, is called after each write to a venue, with the time that the oldest message in it waited.
	OnDelivery func(time.Duration)
	// TLS is nil for plain text. If it asks for a client certificate, the common name must be the venue's id.
	TLS *tls.Config
	Log zerolog.Logger
}

// Acceptor serves venues on one listener. Its methods must not be called concurrently.
type Acceptor struct {
	config      Config
	listener    net.Listener
	engines     []*engine
	connLimiter connlimit.Limiter

	serving   sync.WaitGroup // the goroutines of the listener and the connections
	answering sync.WaitGroup // each session's answerReports
	// shutdown is closed when Shutdown begins. aborted ends shutdownTimeout later, and drops all work that remains.
	shutdown chan struct{}
	aborted  context.Context
	abort    context.CancelFunc

	mu       sync.Mutex
	sessions map[riskcore.VenueID]*session
}

// New returns an Acceptor that has no venues and does not listen yet.
func New(config Config) *Acceptor {
	config.CompID = cmp.Or(config.CompID, DefaultCompID)
	// A peer can cause log lines at will, so their rate is limited.
	config.Log = config.Log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})
	if config.Version == nil {
		config.Version = func(riskcore.VenueID) Version { return FIX44 }
	}
	a := &Acceptor{config: config, sessions: map[riskcore.VenueID]*session{}, shutdown: make(chan struct{})}
	a.aborted, a.abort = context.WithCancel(context.Background())
	return a
}

// Admit lets venues log on, and restores their sessions from the journal. It skips venues that are already admitted.
// quickfixgo answers no new session until the clock's next whole second, so it pays to call Admit early.
func (a *Acceptor) Admit(venues ...riskcore.VenueID) error {
	added := map[riskcore.VenueID]*session{}
	for _, venue := range venues {
		if a.session(venue) != nil {
			continue
		}
		added[venue] = newSession(venue, &a.config)
		if err := added[venue].restore(); err != nil {
			return err
		}
	}
	if len(added) == 0 {
		return nil
	}
	engine, err := startEngine(a.config.CompID, added, a.config.Log)
	if err != nil {
		return fmt.Errorf("starting the FIX engine: %w", err)
	}
	a.engines = append(a.engines, engine)
	a.mu.Lock()
	defer a.mu.Unlock()
	for venue, s := range added {
		s.engine = engine
		a.sessions[venue] = s
		a.answering.Go(func() { s.answerReports(a.aborted) })
	}
	return nil
}

// session returns the session of an admitted venue, or nil.
func (a *Acceptor) session(venue riskcore.VenueID) *session {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.sessions[venue]
}

// Serve starts to accept connections and returns. The Acceptor owns the listener from then on. Serve reads the
// sessions' sequence numbers again, since another node may have served the venues after they were admitted here.
func (a *Acceptor) Serve(listener net.Listener) error {
	for _, s := range a.sessions {
		if err := s.restore(); err != nil {
			return err
		}
	}
	a.listener = listener
	a.serving.Go(func() { relay.AcceptAll(listener, a.config.Log, a.accept) })
	return nil
}

// Shutdown answers the reports that have arrived, logs every venue out and closes the listener.
// It returns within about eight seconds, whatever the venues do.
func (a *Acceptor) Shutdown() {
	if a.listener != nil {
		_ = a.listener.Close()
	}
	a.connLimiter.Close()
	close(a.shutdown)
	defer a.abort()
	time.AfterFunc(shutdownTimeout, a.abort)

	a.serving.Wait()
	for _, s := range a.sessions {
		s.inbox.close()
	}
	a.answering.Wait()
	var stopping sync.WaitGroup
	for _, e := range a.engines {
		stopping.Go(e.acceptor.Stop)
	}
	stopping.Wait()
}
