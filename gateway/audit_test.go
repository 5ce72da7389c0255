package gateway

import (
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
)

// An audit compares the nodes' snapshots. It is due 5 s after the last snapshot at the earliest. It also waits 100
// times as long as that snapshot took, or only 10 times as long once the journal has not grown for 5 s.
func TestAuditsAreSpacedByTheCostOfASnapshot(t *testing.T) {
	const never = -1
	for name, c := range map[string]struct {
		took           time.Duration
		tradesFor, due int // seconds
	}{
		"quick":            {time.Millisecond, 500, 5},
		"slow":             {time.Second, 500, 100},
		"slow, then quiet": {time.Second, 20, 25},
		"very slow, quiet": {4 * time.Second, 1, 40},
		"nothing happens":  {time.Millisecond, 0, never},
	} {
		start := time.Now()
		s := auditSchedule{last: start, took: c.took}
		due := never
		for second := 0; second < 500 && due == never; second++ {
			node := cluster.NodeStatus{Reachable: true, Entry: uint64(min(second, c.tradesFor))}
			status := &cluster.Status{Nodes: []cluster.NodeStatus{node}}
			if s.isDue(start.Add(time.Duration(second)*time.Second), status) {
				due = second
			}
		}
		if due != c.due {
			t.Errorf("%s: due after %d s, want %d", name, due, c.due)
		}
	}
}
