package monitor

import (
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// describe fills in the frame's status and alerts.
func (m *Monitor) describe(f *StatusSnapshot, now time.Time) {
	s, settings := &f.Status, &f.Market.Settings
	warningPct, criticalPct := settings.AlertLevels()
	s.Time, s.BusinessDate, s.Halted = now, api.Date(settings.BusinessDate.String()), settings.Halted
	s.WarningPct, s.CriticalPct = api.Decimal(warningPct.String()), api.Decimal(criticalPct.String())

	f.Alerts, s.Revision = m.Alerts.Unacknowledged()
	s.Revision, s.OpenAlerts = s.Revision+m.revision, len(f.Alerts)
	s.PendingCommands, s.OfferedGiveUps, s.WebhookBacklog = m.Backlogs()
	for _, p := range f.Market.Payments {
		if p.Unpaid() > 0 {
			s.UnpaidPayments++
		}
	}
	s.Cluster = m.Cluster()
	s.Accepted, s.Rejected = f.Tape.Accepted(), int(f.Tape.Len())-f.Tape.Accepted()
	s.Latency = []api.Latency{m.check.percentiles(), m.ack.percentiles()}
	s.RefusedLogons = m.refusals.list()
	s.Venues = make([]api.Venue, len(f.Market.Venues))
	for i, spec := range f.Market.Venues {
		v := m.venues.get(spec.ID)
		v.Venue, v.Halted, v.LastReport = spec.ID, spec.Halted, m.tally.lastReport[spec.ID].UTC()
		s.Venues[i] = v
	}
}

func pricesAt(m *market.Market) (latest time.Time) {
	for i := range m.Quotes {
		if m.Quotes[i].Updated.After(latest) {
			latest = m.Quotes[i].Updated
		}
	}
	return latest
}

// tally is what has been read off the tape.
type tally struct {
	seen       riskcore.Serial
	lastReport map[market.VenueID]time.Time
}

// skip passes over the decisions of an earlier run, reading back only to each venue's last.
func (t *tally) skip(tape riskcore.Tape, venues int) {
	*t = tally{seen: tape.Len(), lastReport: map[market.VenueID]time.Time{}}
	for n := tape.Len(); n > 0 && len(t.lastReport) < venues; n-- {
		if r := tape.At(n).Report; r.Venue != "" && t.lastReport[r.Venue].IsZero() {
			t.lastReport[r.Venue] = r.Received
		}
	}
}

func (t *tally) count(tape riskcore.Tape, each func(*riskcore.Record)) {
	for rec := new(riskcore.Record); t.seen < tape.Len(); {
		t.seen++
		*rec = tape.At(t.seen)
		t.lastReport[rec.Report.Venue] = rec.Report.Received
		each(rec)
	}
}

// venues is the state of the FIX sessions.
type venues struct {
	mu      sync.Mutex
	state   map[market.VenueID]api.Venue
	closing bool
}

func (v *venues) get(id market.VenueID) api.Venue {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.state[id]
}

// OnSession records that a venue has logged on, or that its session has ended.
func (m *Monitor) OnSession(venue market.VenueID, loggedOn bool) {
	v := &m.venues
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.state == nil {
		v.state = map[market.VenueID]api.Venue{}
	}
	v.state[venue] = api.Venue{Connected: loggedOn, Since: m.Clock().UTC()}
	if cause := alert.ForVenue(venue); loggedOn {
		m.Alerts.Clear(cause.Key)
	} else if !v.closing {
		m.Alerts.Raise(cause)
	}
}

// ExpectLogouts says that the gateway is about to log the venues out, which is no cause for an alert.
func (m *Monitor) ExpectLogouts() {
	m.venues.mu.Lock()
	defer m.venues.mu.Unlock()
	m.venues.closing = true
}
