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

	// State says whether Hash, the digest of its state at the entry ComparedAt, equals that of the node whose view this
	// is.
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

// Hindrance is the reason why a node that can be reached could not take the lead and serve at once.
type Hindrance string

// The hindrances.
const (
	DiskStalled Hindrance = "disk_stalled" // A write to its disk has not ended.
	Silent      Hindrance = "silent"       // It has just failed to answer.
	Restoring   Hindrance = "restoring"    // It has yet to restore its core.
	Behind      Hindrance = "behind"       // Its core lacks entries that the cluster has had for a while.
)

// hindrance returns what keeps a node from serving at once, if anything does.
func (s *peerStatus) hindrance(settledEntry uint64) Hindrance {
	booked := s.Entry
	if s.Booked != nil {
		booked = *s.Booked
	}
	switch {
	case s.Stalled:
		return DiskStalled
	case s.missed:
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
	status := Status{ID: n.folder.clusterID(), Node: n.config.Name}
	own := n.ownStatus()
	var voters, alive, ready int
	for _, server := range n.servers() {
		node := n.nodeStatus(server, own)
		status.Nodes = append(status.Nodes, node)
		if node.Role == Learner {
			continue
		}
		if node.Role == Leader {
			status.Leader = node.Name
			status.LeaderURL = node.URL
		}
		voters++
		if node.Reachable && node.Hindrance != DiskStalled {
			alive++
		}
		if node.canServe() {
			ready++
		}
	}
	// A node that could not serve still counts towards a majority, but is no spare.
	majority := voters/2 + 1
	status.Spare = max(ready-majority, min(alive-majority, 0))
	return status
}

// nodeStatus describes one member, given this node's own status.
func (n *Node) nodeStatus(server raft.Server, own *peerStatus) NodeStatus {
	peer := *own
	if server.ID != n.id {
		peer = n.peers.latest(server.ID)
	}
	node := NodeStatus{
		Name: string(server.ID), Address: string(server.Address), Role: Follower,
		Reachable: peer.Started && time.Since(peer.heard) < unreachableAfter,
		Heard:     peer.heard.UTC(), FIX: peer.FIX, URL: peer.URL, Version: peer.Version, Entry: peer.Entry,
	}
	node.State, node.ComparedAt, node.Hash = compareDigests(own.Digests, peer.Digests)
	if node.Reachable {
		node.Hindrance = peer.hindrance(n.peers.settledEntry())
	}
	if server.Suffrage != raft.Voter {
		node.Role = Learner
	} else if node.Address == own.LeaderAddress {
		node.Role = Leader
	}
	return node
}

// compareDigests says whether two nodes had the same state at the latest snapshot that both have written. It also
// returns that snapshot's entry, and the other node's hash.
func compareDigests(own, other []persistence.StateDigest) (_ Agreement, entry uint64, hash string) {
	for _, theirs := range slices.Backward(other) {
		for _, ours := range own {
			if ours.Entry != theirs.Entry {
				continue
			}
			agreement := Differs
			if bytes.Equal(ours.Hash, theirs.Hash) {
				agreement = Agrees
			}
			return agreement, theirs.Entry, hex.EncodeToString(theirs.Hash)
		}
	}
	return NotCompared, 0, ""
}
