package cluster

import (
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/support/version"
	"github.com/riskgate/riskgate/persistence"
)

// This file has the polls in which every node asks every other for its status.

const (
	pollInterval = 250 * time.Millisecond
	pollTimeout  = time.Second
)

// peerStatus is a node's answer to a poll.
type peerStatus struct {
	Name          string                    `json:"name"`
	Version       string                    `json:"version"`
	FIX           string                    `json:"fix"`
	URL           string                    `json:"url"`
	Started       bool                      `json:"started"`
	LeaderAddress string                    `json:"leader_address"`
	Members       []string                  `json:"members,omitzero"` // sent only by the leader
	Term          uint64                    `json:"term"`
	Applied       uint64                    `json:"applied"` // the last record applied
	Entry         uint64                    `json:"entry"`   // the journal's last entry
	Digests       []persistence.StateDigest `json:"audits"`
	Credentials   *credential.Set           `json:"credentials,omitzero"` // unless the poller has the same

	// A node of the first release sends none of these.
	Cluster  string    `json:"cluster"`
	Progress *progress `json:"age"`
	Gossip   gossip    `json:"hearsay"`
	Booked   *uint64   `json:"booked"` // the last entry applied to its core
	Stalled  bool      `json:"stalled"`

	// The poller sets these.
	heard  time.Time
	missed bool // The node did not answer the latest round of polls, so this status is an earlier one.
}

type statusRequest struct {
	Credentials []byte `json:"credentials"` // the digest of the poller's credentials
}

func (n *Node) ownStatus() *peerStatus {
	s := &peerStatus{
		Name:     n.config.Name,
		Version:  version.String(),
		FIX:      n.config.FIX,
		URL:      n.config.URL,
		Started:  n.started.Load(),
		Entry:    n.replica.Position().Entry,
		Digests:  n.replica.StateDigests(),
		Cluster:  n.folder.clusterID(),
		Progress: n.folder.ownProgress(),
		Gossip:   n.folder.copyGossip(),
		Booked:   new(n.booked()),
		Stalled:  n.stalled.Load(),
		heard:    time.Now(),
	}
	if s.Started && !s.Stalled {
		leader, _ := n.raft.LeaderWithID()
		s.LeaderAddress = string(leader)
		s.Term = n.raft.CurrentTerm()
		s.Applied = n.raft.AppliedIndex()
	}
	if s.LeaderAddress == n.config.Advertise {
		for _, member := range n.servers() {
			s.Members = append(s.Members, string(member.ID))
		}
	}
	return s
}

// booked returns the last entry of the journal that the node has applied to its core.
func (n *Node) booked() uint64 {
	entry := n.replica.Position().Entry
	if n.config.Booked != nil {
		return min(entry, n.config.Booked())
	}
	return entry
}

func (n *Node) onStatus(r statusRequest, w http.ResponseWriter) error {
	s := n.ownStatus()
	s.Credentials = n.credentialsUnless(r.Credentials)
	return json.NewEncoder(w).Encode(s)
}

// poll asks another node for its status, and merges any credentials that were created or revoked there.
func (n *Node) poll(address string) (*peerStatus, error) {
	status := new(peerStatus)
	if err := n.call(n.ctx, pollTimeout, address, "/status", statusRequest{n.credentialsDigest()}, status); err != nil {
		return nil, err
	}
	n.mergeCredentials(status.Credentials)
	status.Credentials = nil
	status.heard = time.Now()
	return status, nil
}

// pollAll polls the servers in parallel and records their answers. It returns each server's status, which is nil for
// this node and for a server that does not answer.
func (n *Node) pollAll(servers []raft.Server) []*peerStatus {
	answers := make([]*peerStatus, len(servers))
	var polls sync.WaitGroup
	for i, s := range servers {
		if s.ID == n.id {
			continue
		}
		polls.Go(func() {
			if status, err := n.poll(string(s.Address)); err == nil && status.Name == string(s.ID) {
				answers[i] = status
				n.checkProgress(status)
				n.peers.store(s.ID, status)
			}
		})
	}
	polls.Wait()
	return answers
}

var errRemoved = errors.New("this node has been removed from the cluster; to bring it back, start it on an empty " +
	"data folder")

// watchPeers polls the other nodes until this node ends. A leader promotes the learners that have caught up, and any
// other node stops if it finds that it has been removed.
func (n *Node) watchPeers() {
	// A learner is compared with where the leader was in the previous round, because under steady load every follower
	// is an entry or two behind the present.
	previouslyApplied := uint64(math.MaxUint64)
	for n.ctx.Err() == nil {
		applied := n.raft.AppliedIndex()
		servers := n.servers()
		answers := n.pollAll(servers)
		n.peers.endRound(servers, answers, n.replica.Position().Entry)
		for i, other := range answers {
			switch {
			case other == nil:
			case n.leads():
				n.promote(servers[i], other, previouslyApplied)
			case other.Members != nil && !slices.Contains(other.Members, n.config.Name):
				// Believe only a leader that is at least as up to date as this node.
				if other.Term >= n.raft.CurrentTerm() && other.Applied >= applied {
					n.cancel(errRemoved)
				}
			}
		}
		previouslyApplied = applied
		_ = sleep(n.ctx, pollInterval)
	}
}
