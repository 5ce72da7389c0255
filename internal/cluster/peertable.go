package cluster

import (
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

const (
	// A node that has not answered for this long is out of reach.
	unreachableAfter = 2 * time.Second
	// A node is behind if its core lacks an entry that the cluster had this many rounds of polls ago.
	lagRounds = 3
)

// peerTable has the status that this node has last heard from each of the others. It is safe for concurrent use.
type peerTable struct {
	mu       sync.Mutex
	statuses map[raft.ServerID]peerStatus
	ends     []uint64 // the length of the longest journal in each of the last rounds of polls, the oldest first
}

func (t *peerTable) store(id raft.ServerID, status *peerStatus) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.statuses[id] = *status
}

// latest returns the last status that a node has sent, which is zero if it has sent none.
func (t *peerTable) latest(id raft.ServerID) peerStatus {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.statuses[id]
}

// endRound records the results of pollAll: which servers did not answer, and how long the longest journal is. ownEnd is
// the length of this node's journal.
func (t *peerTable) endRound(servers []raft.Server, answers []*peerStatus, ownEnd uint64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	end := ownEnd
	for i, answer := range answers {
		if answer != nil {
			end = max(end, answer.Entry)
			continue
		}
		status := t.statuses[servers[i].ID]
		status.missed = true
		t.statuses[servers[i].ID] = status
	}
	t.ends = append(t.ends[max(0, len(t.ends)+1-lagRounds):], end)
}

// settledEntry returns the entry that a node's core must have reached for the node not to be behind.
func (t *peerTable) settledEntry() uint64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.ends) == 0 {
		return 0
	}
	return t.ends[0]
}
