package monitor

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// StatusSnapshot is the state of the gateway at one moment. All of it is durable, and it never changes once it is
// published.
//
// Snapshots are not queued for their readers: a slow reader skips to the latest one.
type StatusSnapshot struct {
	Time     time.Time
	Revision uint64 // changes whenever an alert, a command or the market does
	Market   *market.Market
	PricesAt time.Time // when a price was last sent; zero if none has been since the day opened
	Tape     riskcore.Tape
	Limits   []alert.Limit // in the market's order
	Alerts   []alert.Alert // the open ones, the newest first
	Payments []alert.Payment

	PendingCommands, OfferedGiveUps, WebhookBacklog int

	Venues        []Venue
	RefusedLogons []RefusedLogon // the newest first
	Latency       []Latency
	Cluster       *cluster.Status // nil for a single node

	// Outdated is closed once there is a later snapshot.
	Outdated chan struct{}

	gauges    []riskcore.Gauge // the source of Limits, in the same order
	following bool             // whether this node was a follower
}

// Date returns the business date.
func (s *StatusSnapshot) Date() market.Date { return s.Market.Settings.BusinessDate }

// addActivity fills in what a snapshot takes from outside the core: alerts, backlogs, the cluster and the sessions.
func (m *Monitor) addActivity(s *StatusSnapshot) {
	s.Alerts, s.Revision = m.Alerts.Unacknowledged()
	s.Revision += m.revision
	s.PendingCommands, s.OfferedGiveUps, s.WebhookBacklog = m.Backlogs()
	s.Cluster = m.Cluster()
	s.Latency = []Latency{m.check.percentiles(time.Now()), m.ack.percentiles(time.Now())}

	m.sessions.mu.Lock()
	defer m.sessions.mu.Unlock()
	s.RefusedLogons = slices.Clone(m.sessions.refused)
	for _, spec := range s.Market.Venues {
		v := m.sessions.venues[spec.ID]
		v.Venue = spec.ID
		v.Halted = spec.Halted
		v.LastReport = m.tape.lastReport[spec.ID].UTC()
		s.Venues = append(s.Venues, v)
	}
}

// pricesAt returns when a price was last sent.
func pricesAt(m *market.Market) (latest time.Time) {
	for i := range m.Quotes {
		if m.Quotes[i].Updated.After(latest) {
			latest = m.Quotes[i].Updated
		}
	}
	return latest
}
