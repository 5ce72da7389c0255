package gateway

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
)

const (
	auditInterval = 5 * time.Second
	// Audits take at most one part in so many of a leader's time.
	busyAuditShare, quietAuditShare = 100, 10
)

// auditSchedule says when a cluster's leader takes a snapshot only so that the nodes compare their state at it.
type auditSchedule struct {
	last time.Time // when the last snapshot of any kind ended
	took time.Duration

	entry   uint64 // the journal's end
	grownAt time.Time
}

// isDue must be asked often, as it also watches the journal grow. c is nil outside a cluster.
func (s *auditSchedule) isDue(now time.Time, c *cluster.Status) bool {
	if c == nil {
		return false
	}
	for _, n := range c.Nodes {
		if n.Entry > s.entry {
			s.entry, s.grownAt = n.Entry, now
		}
	}
	share := time.Duration(busyAuditShare)
	if now.Sub(s.grownAt) >= auditInterval {
		share = quietAuditShare
	}
	return now.Sub(s.last) >= max(auditInterval, share*s.took) &&
		slices.ContainsFunc(c.Nodes, func(n cluster.NodeStatus) bool { return n.Reachable && n.ComparedAt < n.Entry })
}
