package monitor

import (
	"slices"
	"sync"

	"github.com/riskgate/riskgate/internal/web/api"
)

// refusals keeps the latest refused Logon of each venue and cause. A stranger cannot make it grow, because
// those that name no venue of the market all count as one venue.
type refusals struct {
	mu     sync.Mutex
	latest []api.RefusedLogon // newest first
}

// OnRefusal records that a connection was not admitted to a FIX session. It fills in the time and the count.
func (m *Monitor) OnRefusal(refused api.RefusedLogon) {
	m.metrics.refusedLogons.WithLabelValues(string(refused.Venue), refused.Cause).Inc()
	refused.At = m.Clock().UTC()
	refused.Count = 1

	r := &m.refusals
	r.mu.Lock()
	defer r.mu.Unlock()
	isAlike := func(other api.RefusedLogon) bool { return other.Venue == refused.Venue && other.Cause == refused.Cause }
	if i := slices.IndexFunc(r.latest, isAlike); i >= 0 {
		refused.Count += r.latest[i].Count
		r.latest = slices.Delete(r.latest, i, i+1)
	}
	r.latest = slices.Insert(r.latest, 0, refused)
}

func (r *refusals) list() []api.RefusedLogon {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.latest)
}
