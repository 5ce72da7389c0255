package cluster

import (
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

const (
	// A node that has not answered for so long is out of reach.
	silence = 2 * time.Second
	// A node is behind if its core lacks an entry that the cluster had so many rounds of polls ago.
	lagRounds = 3
)

// view is what this node has last heard from each of the others. It is safe for concurrent use.
type view struct {
	mu     sync.Mutex
	nodes  map[raft.ServerID]*peerStatus
	missed map[raft.ServerID]bool // those that did not answer in the last round
	ends   []uint64               // the longest journal in each of the last rounds, the oldest first
}

func (v *view) hear(id raft.ServerID, s *peerStatus) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.nodes == nil {
		v.nodes = map[raft.ServerID]*peerStatus{}
	}
	v.nodes[id] = s
	delete(v.missed, id)
}

// update ends a round of polls. ownEntry is the end of this node's journal.
func (v *view) update(servers []raft.Server, heard []*peerStatus, ownEntry uint64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.missed = map[raft.ServerID]bool{}
	end := ownEntry
	for i, s := range heard {
		if s == nil {
			v.missed[servers[i].ID] = true
		} else {
			end = max(end, s.Entry)
		}
	}
	v.ends = append(v.ends[max(0, len(v.ends)+1-lagRounds):], end)
}

func (v *view) of(id raft.ServerID) (s *peerStatus, missed bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if s := v.nodes[id]; s != nil {
		return s, v.missed[id]
	}
	return new(peerStatus), true
}

// settledEntry returns the entry that a node must have booked not to be behind.
func (v *view) settledEntry() uint64 {
	v.mu.Lock()
	defer v.mu.Unlock()
	if len(v.ends) == 0 {
		return 0
	}
	return v.ends[0]
}
