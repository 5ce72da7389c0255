package cluster

import (
	"bytes"
	"encoding/hex"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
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
	nodes  map[raft.ServerID]*status
	missed map[raft.ServerID]bool // those that did not answer in the last round
	ends   []uint64               // the longest journal in each of the last rounds, the oldest first
}

func (v *view) hear(id raft.ServerID, s *status) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.nodes == nil {
		v.nodes = map[raft.ServerID]*status{}
	}
	v.nodes[id] = s
	delete(v.missed, id)
}

// update ends a round of polls. ownEntry is the end of this node's journal.
func (v *view) update(servers []raft.Server, heard []*status, ownEntry uint64) {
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

func (v *view) of(id raft.ServerID) (s *status, missed bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if s := v.nodes[id]; s != nil {
		return s, v.missed[id]
	}
	return new(status), true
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

// hindrance returns what keeps a node from serving at once, if anything does.
func (s *status) hindrance(missed bool, settledEntry uint64) api.Hindrance {
	booked := s.Entry
	if s.Booked != nil {
		booked = *s.Booked
	}
	switch {
	case s.Stalled:
		return api.DiskStalled
	case missed:
		return api.Silent
	case booked == 0:
		return api.Restoring
	case booked < settledEntry:
		return api.Behind
	}
	return ""
}

// Status returns the cluster as this node sees it.
func (n *Node) Status() api.Cluster {
	c, own := api.Cluster{ID: n.memory.cluster(), Node: n.config.Name, Nodes: []api.Node{}}, n.ownStatus()
	voters, alive, ready := 0, 0, 0
	for _, server := range n.servers() {
		s, missed := own, false
		if string(server.ID) != n.config.Name {
			s, missed = n.view.of(server.ID)
		}
		node := api.Node{
			Name: string(server.ID), Address: string(server.Address), Role: api.Follower,
			Reachable: s.Started && time.Since(s.heard) < silence,
			Heard:     s.heard.UTC(), FIX: s.FIX, URL: s.URL, Version: s.Version, Entry: s.Entry,
		}
		node.State, node.ComparedAt, node.Hash = compare(own.Audits, s.Audits)
		if node.Reachable {
			node.Hindrance = s.hindrance(missed, n.view.settledEntry())
		}
		switch {
		case server.Suffrage != raft.Voter:
			node.Role = api.Learner
		case node.Address == own.LeaderAddress:
			node.Role, c.Leader, c.LeaderURL = api.Leader, node.Name, node.URL
		}
		if node.Role != api.Learner {
			voters++
			if node.Reachable && node.Hindrance != api.DiskStalled {
				alive++
			}
		}
		if node.CanServe() {
			ready++
		}
		c.Nodes = append(c.Nodes, node)
	}
	// A node that could not serve still counts towards a majority, but is no spare.
	majority := voters/2 + 1
	c.Spare = max(ready-majority, min(alive-majority, 0))
	return c
}

// compare goes by the latest snapshot that both nodes have written.
func compare(own, other []persistence.Audit) (_ api.Agreement, entry uint64, hash string) {
	for _, theirs := range slices.Backward(other) {
		if at := slices.IndexFunc(own, func(a persistence.Audit) bool { return a.Entry == theirs.Entry }); at < 0 {
			continue
		} else if !bytes.Equal(own[at].Hash, theirs.Hash) {
			return api.Differs, theirs.Entry, hex.EncodeToString(theirs.Hash)
		}
		return api.Agrees, theirs.Entry, hex.EncodeToString(theirs.Hash)
	}
	return api.NotCompared, 0, ""
}
