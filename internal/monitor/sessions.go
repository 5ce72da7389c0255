package monitor

import (
	"sync"
	"time"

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

// sessions is the state of the FIX sessions, as the acceptor has reported it.
type sessions struct {
	mu      sync.Mutex
	venues  map[market.VenueID]Venue
	closing bool // the gateway is logging the venues out
}

// OnSession records that a venue has logged on, or that its session has ended.
func (m *Monitor) OnSession(venue market.VenueID, loggedOn bool) {
	s := &m.sessions
	s.mu.Lock()
	defer s.mu.Unlock()
	s.venues[venue] = Venue{Connected: loggedOn, Since: m.Clock().UTC()}
	if cause := alert.ForVenue(venue); loggedOn {
		m.Alerts.Clear(cause.Key)
	} else if !s.closing {
		m.Alerts.Raise(cause)
	}
}

// ExpectLogouts says that the gateway is about to log the venues out, which is no cause for an alert.
func (m *Monitor) ExpectLogouts() {
	m.sessions.mu.Lock()
	defer m.sessions.mu.Unlock()
	m.sessions.closing = true
}
