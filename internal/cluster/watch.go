package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"io"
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

const (
	pollInterval = 250 * time.Millisecond
	pollTimeout  = time.Second
)

// peerStatus is what a node says of itself.
type peerStatus struct {
	Name          string                    `json:"name"`
	Version       string                    `json:"version"`
	FIX           string                    `json:"fix"`
	URL           string                    `json:"url"`
	Started       bool                      `json:"started"`
	LeaderAddress string                    `json:"leader_address"`
	Members       []string                  `json:"members,omitzero"` // if it leads
	Term          uint64                    `json:"term"`
	Applied       uint64                    `json:"applied"` // of Raft's log
	Entry         uint64                    `json:"entry"`   // of the journal
	Audits        []persistence.StateDigest `json:"audits"`
	Credentials   *credential.Set           `json:"credentials,omitzero"` // if they differ from the asker's

	// A node of the first release sends none of these.
	Cluster string  `json:"cluster"`
	Age     *age    `json:"age"`
	Hearsay hearsay `json:"hearsay"`
	Booked  *uint64 `json:"booked"` // the last entry that its core has taken
	Stalled bool    `json:"stalled"`

	heard time.Time
}

type statusRequest struct {
	Credentials []byte `json:"credentials"` // the digest of the asker's
}

func (n *Node) ownStatus() *peerStatus {
	s := &peerStatus{
		Name: n.config.Name, Version: version.String(), FIX: n.config.FIX, URL: n.config.URL, Started: n.started.Load(),
		Entry: n.replica.Position().Entry, Audits: n.replica.StateDigests(), heard: time.Now(),
		Cluster: n.memory.cluster(), Age: n.memory.ownAge(), Hearsay: n.memory.heard(), Booked: new(n.booked()),
		Stalled: n.stalled.Load(),
	}
	if s.Started && !s.Stalled {
		leader, _ := n.raft.LeaderWithID()
		s.LeaderAddress, s.Term, s.Applied = string(leader), n.raft.CurrentTerm(), n.raft.AppliedIndex()
	}
	for _, member := range n.servers() {
		if s.LeaderAddress == n.config.Advertise {
			s.Members = append(s.Members, string(member.ID))
		}
	}
	return s
}

// booked returns the last entry of the journal that the node could serve on at once.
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

// poll asks another node how it is, and takes any credentials that were created or revoked there.
func (n *Node) poll(ctx context.Context, address string) (*peerStatus, error) {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	s := new(peerStatus)
	err := n.ask(ctx, address, "/status", statusRequest{n.credentialsDigest()}, func(body io.Reader) error {
		return json.NewDecoder(io.LimitReader(body, maxRequestBytes)).Decode(s)
	})
	if err != nil {
		return nil, err
	}
	n.takeCredentials(s.Credentials)
	s.Credentials, s.heard = nil, time.Now()
	return s, nil
}

// pollAll returns the status of each server, or nil for this node and for one that does not answer.
func (n *Node) pollAll(servers []raft.Server) []*peerStatus {
	heard := make([]*peerStatus, len(servers))
	var polls sync.WaitGroup
	for i, s := range servers {
		if string(s.ID) == n.config.Name {
			continue
		}
		polls.Go(func() {
			if status, err := n.poll(n.ctx, string(s.Address)); err == nil && status.Name == string(s.ID) {
				heard[i] = status
				n.compareMemories(status)
				n.view.hear(s.ID, status)
			}
		})
	}
	polls.Wait()
	return heard
}

var errRemoved = errors.New("this node has been removed from the cluster; to bring it back, start it on an empty " +
	"data folder")

// watch keeps the view, and acts on it.
func (n *Node) watch() {
	// A learner is held against the round before: under steady load, any follower is an entry or two behind the
	// present.
	earlier := uint64(math.MaxUint64)
	for n.ctx.Err() == nil {
		applied, servers := n.raft.AppliedIndex(), n.servers()
		heard := n.pollAll(servers)
		n.view.update(servers, heard, n.replica.Position().Entry)
		for i, s := range servers {
			if other := heard[i]; n.leads() {
				n.promote(s, other, earlier)
			} else if other != nil && other.Members != nil && other.Term >= n.raft.CurrentTerm() &&
				other.Applied >= applied && !slices.Contains(other.Members, n.config.Name) {
				n.fail(errRemoved)
			}
		}
		earlier = applied
		_ = pause(n.ctx, pollInterval)
	}
}
