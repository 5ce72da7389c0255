package monitor

import (
	"slices"
	"sync"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
)

// Venue is the state of a venue's FIX session.
type Venue struct {
	Venue      market.VenueID
	Connected  bool
	Halted     bool
	Since      time.Time // when it last logged on or dropped; zero if it has done neither since the gateway started
	LastReport time.Time
}

// RefusedLogon is the latest connection that was refused with one venue and cause.
type RefusedLogon struct {
	fix.Refusal
	At    time.Time
	Count int // how many connections were refused with this venue and cause
}

// sessions is the state of the FIX sessions, as the acceptor has reported it.
type sessions struct {
	mu      sync.Mutex
	venues  map[market.VenueID]Venue
	closing bool // the gateway is logging the venues out
	// refused has one entry for each venue and cause, the newest first. An unknown peer cannot make it grow, because
	// every Logon that names no venue of the market has the same empty venue.
	refused []RefusedLogon
}

// OnSession records that a venue has logged on, or that its session has ended.
func (m *Monitor) OnSession(venue market.VenueID, loggedOn bool) {
	s := &m.sessions
	s.mu.Lock()
	defer s.mu.Unlock()
	s.venues[venue] = Venue{Connected: loggedOn, Since: m.Clock().UTC()}
	cause := alert.ForVenue(venue)
	if loggedOn {
		m.Alerts.Clear(cause.Key)
	} else if !s.closing {
		m.Alerts.Raise(cause)
	}
}

// OnRefusal records that a connection was not admitted to a FIX session.
func (m *Monitor) OnRefusal(refusal fix.Refusal) {
	m.metrics.refusedLogons.WithLabelValues(string(refusal.Venue), string(refusal.Cause)).Inc()
	latest := RefusedLogon{refusal, m.Clock().UTC(), 1}
	isAlike := func(other RefusedLogon) bool { return other.Venue == latest.Venue && other.Cause == latest.Cause }

	s := &m.sessions
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.refused, isAlike); i >= 0 {
		latest.Count += s.refused[i].Count
		s.refused = slices.Delete(s.refused, i, i+1)
	}
	s.refused = slices.Insert(s.refused, 0, latest)
}

// ExpectLogouts stops the alerts about sessions that end. The gateway calls it before it logs the venues out.
func (m *Monitor) ExpectLogouts() {
	m.sessions.mu.Lock()
	defer m.sessions.mu.Unlock()
	m.sessions.closing = true
}
