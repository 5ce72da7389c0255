package monitor

import (
	"slices"
	"sync"
	"time"

	"github.com/riskgate/riskgate/fix"
)

// RefusedLogon is the latest connection that was refused with one venue and cause.
type RefusedLogon struct {
	fix.Refusal
	At    time.Time
	Count int // how many have had this venue and cause
}

// refusals keeps the latest refused Logon of each venue and cause. A stranger cannot make it grow, because every Logon
// that names no venue of the market has the same empty venue.
type refusals struct {
	mu     sync.Mutex
	latest []RefusedLogon // the newest first
}

// OnRefusal records that a connection was not admitted to a FIX session.
func (m *Monitor) OnRefusal(refusal fix.Refusal) {
	m.metrics.refusedLogons.WithLabelValues(string(refusal.Venue), string(refusal.Cause)).Inc()
	refused := RefusedLogon{refusal, m.Clock().UTC(), 1}
	isAlike := func(other RefusedLogon) bool { return other.Venue == refused.Venue && other.Cause == refused.Cause }

	r := &m.refusals
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.latest, isAlike); i >= 0 {
		refused.Count += r.latest[i].Count
		r.latest = slices.Delete(r.latest, i, i+1)
	}
	r.latest = slices.Insert(r.latest, 0, refused)
}

func (r *refusals) list() []RefusedLogon {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.latest)
}
