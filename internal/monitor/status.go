package monitor

import (
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// StatusSnapshot is the gateway at one instant. All of it is durable, and it never changes once it is published.
//
// Snapshots are not queued for their readers: a slow reader skips to the latest one.
type StatusSnapshot struct {
	Time     time.Time
	Revision uint64 // changes whenever an alert, a command or the market does
	Market   *market.Market
	PricesAt time.Time // when a price was last sent; zero if all are those of the open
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

	gauges    []riskcore.Gauge // those that Limits was read from
	following bool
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
	s.RefusedLogons = m.refusals.list()

	m.sessions.mu.Lock()
	defer m.sessions.mu.Unlock()
	for _, spec := range s.Market.Venues {
		v := m.sessions.venues[spec.ID]
		v.Venue, v.Halted, v.LastReport = spec.ID, spec.Halted, m.tape.lastReport[spec.ID].UTC()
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
