package gateway

import (
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
)

const (
	// auditInterval is the shortest time between two audits, and how long the journal must be still to count as quiet.
	auditInterval = 5 * time.Second
	// The pause before an audit is at least this many times as long as the last snapshot took. So audits take at most
	// 1% of a leader's time while trades come in, and 10% while none do.
	busyPauseFactor, quietPauseFactor = 100, 10
)

// auditSchedule says when a cluster's leader starts an audit: a snapshot that is taken only so that the nodes can
// compare the hashes of their state.
type auditSchedule struct {
	last time.Time     // when the last snapshot of any kind ended
	took time.Duration // how long it took

	entry   uint64    // the last entry of the longest journal
	grownAt time.Time // when entry last changed
}

// isDue reports whether it is time for an audit. c is nil outside a cluster, where no audit is ever due. isDue must be
// called often, because it also watches whether the journal is growing.
func (s *auditSchedule) isDue(now time.Time, c *cluster.Status) bool {
	if c == nil {
		return false
	}
	hasUncompared := false
	for _, n := range c.Nodes {
		if n.Entry > s.entry {
			s.entry = n.Entry
			s.grownAt = now
		}
		if n.Reachable && n.ComparedAt < n.Entry {
			hasUncompared = true
		}
	}
	pause := busyPauseFactor * s.took
	if now.Sub(s.grownAt) >= auditInterval {
		pause = quietPauseFactor * s.took
	}
	return hasUncompared && now.Sub(s.last) >= max(auditInterval, pause)
}
