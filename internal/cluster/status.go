package cluster

import (
	"bytes"
	"encoding/hex"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/persistence"
)

// Status is the cluster as one node sees it.
type Status struct {
	ID        string // the same on every node of one cluster
	Node      string // the name of the node whose view this is
	Leader    string // empty during an election, or without a majority
	LeaderURL string
	// Spare is how many more nodes can be lost with no wait for another to catch up. It is negative if no majority can
	// be reached.
	Spare int
	Nodes []NodeStatus
}

// NodeStatus is what is known of one node, as of when it was last heard from.
type NodeStatus struct {
	Name      string
	Role      Role
	Reachable bool
	Hindrance Hindrance // empty if there is none, or if the node is out of reach
	Heard     time.Time
	Address   string // where the other nodes find it
	FIX       string // where venues find it
	URL       string // where operators find it
	Version   string
	Entry     uint64 // the last entry of its journal

	// State compares its Hash with that of the node whose view this is. Both were taken at the entry ComparedAt.
	State      Agreement
	ComparedAt uint64
	Hash       string
}

// canServe reports whether the node could lead, and take a trade, at once.
func (n NodeStatus) canServe() bool { return n.Role != Learner && n.Reachable && n.Hindrance == "" }

// Role is a node's part in the cluster.
type Role string

// The roles. A learner is catching up, and has no vote yet.
const (
	Leader   Role = "leader"
	Follower Role = "follower"
	Learner  Role = "learner"
)

// Agreement says whether two nodes had the same state at the same entry of the journal.
type Agreement string

// The outcomes of a comparison.
const (
	Agrees      Agreement = "agrees"
	Differs     Agreement = "differs"
	NotCompared Agreement = "not_compared"
)

// Hindrance is why a node that is in reach could not serve at once.
type Hindrance string

// The hindrances.
const (
	DiskStalled Hindrance = "disk_stalled" // A write to its disk has not ended.
	Silent      Hindrance = "silent"       // It has just failed to answer.
	Restoring   Hindrance = "restoring"    // It has yet to load its book.
	Behind      Hindrance = "behind"       // Its book lacks entries that the cluster has had for a while.
)

// hindrance returns what keeps a node from serving at once, if anything does.
func (s *peerStatus) hindrance(missed bool, settledEntry uint64) Hindrance {
	booked := s.Entry
	if s.Booked != nil {
		booked = *s.Booked
	}
	switch {
	case s.Stalled:
		return DiskStalled
	case missed:
		return Silent
	case booked == 0:
		return Restoring
	case booked < settledEntry:
		return Behind
	}
	return ""
}

// Status returns the cluster as this node sees it.
func (n *Node) Status() Status {
	c := Status{ID: n.memory.cluster(), Node: n.config.Name}
	own := n.ownStatus()
	voters, alive, ready := 0, 0, 0
	for _, server := range n.servers() {
		s, missed := own, false
		if string(server.ID) != n.config.Name {
			s, missed = n.view.of(server.ID)
		}
		node := NodeStatus{
			Name: string(server.ID), Address: string(server.Address), Role: Follower,
			Reachable: s.Started && time.Since(s.heard) < silence,
			Heard:     s.heard.UTC(), FIX: s.FIX, URL: s.URL, Version: s.Version, Entry: s.Entry,
		}
		node.State, node.ComparedAt, node.Hash = compare(own.Audits, s.Audits)
		if node.Reachable {
			node.Hindrance = s.hindrance(missed, n.view.settledEntry())
		}
		switch {
		case server.Suffrage != raft.Voter:
			node.Role = Learner
		case node.Address == own.LeaderAddress:
			node.Role = Leader
			c.Leader, c.LeaderURL = node.Name, node.URL
		}
		if node.Role != Learner {
			voters++
			if node.Reachable && node.Hindrance != DiskStalled {
				alive++
			}
		}
		if node.canServe() {
			ready++
		}
		c.Nodes = append(c.Nodes, node)
	}
	// A node that could not serve still counts towards a majority, but is no spare.
	majority := voters/2 + 1
	c.Spare = max(ready-majority, min(alive-majority, 0))
	return c
}

// compare tells whether two nodes had the same state at the latest snapshot that both nodes have written.
func compare(own, other []persistence.StateDigest) (_ Agreement, entry uint64, hash string) {
	for _, theirs := range slices.Backward(other) {
		if at := slices.IndexFunc(own, func(a persistence.StateDigest) bool {
			return a.Entry == theirs.Entry
		}); at < 0 {
			continue
		} else if !bytes.Equal(own[at].Hash, theirs.Hash) {
			return Differs, theirs.Entry, hex.EncodeToString(theirs.Hash)
		}
		return Agrees, theirs.Entry, hex.EncodeToString(theirs.Hash)
	}
	return NotCompared, 0, ""
}
