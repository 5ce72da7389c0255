package cluster

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/gateway/credential"
	"github.com/riskgate/riskgate/internal/persistence"
	"github.com/riskgate/riskgate/internal/support/version"
	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	pollInterval = 250 * time.Millisecond
	pollTimeout  = time.Second
	// A node that has not answered for so long is out of reach.
	silence = 2 * time.Second
)

// status is what a node says of itself.
type status struct {
	Name          string              `json:"name"`
	Version       string              `json:"version"`
	FIX           string              `json:"fix"`
	URL           string              `json:"url"`
	Started       bool                `json:"started"`
	LeaderAddress string              `json:"leader_address"`
	Members       []string            `json:"members,omitzero"` // if it leads
	Term          uint64              `json:"term"`
	Applied       uint64              `json:"applied"` // of Raft's log
	Entry         uint64              `json:"entry"`   // of the journal
	Audits        []persistence.Audit `json:"audits"`
	Credentials   *credential.Set     `json:"credentials,omitzero"` // if they differ from the asker's

	heard time.Time
}

type statusRequest struct {
	Credentials []byte `json:"credentials"` // the digest of the asker's
}

// view is what this node has last heard from each of the others.
type view struct {
	mu    sync.Mutex
	nodes map[raft.ServerID]*status
}

func (n *Node) ownStatus() *status {
	s := &status{
		Name: n.config.Name, Version: version.String(), FIX: n.config.FIX, URL: n.config.URL, Started: n.started.Load(),
		Entry: n.replica.Position().Entry, Audits: n.replica.Audits(), heard: time.Now(),
	}
	if s.Started {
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

func (n *Node) onStatus(r statusRequest, w http.ResponseWriter) error {
	s := n.ownStatus()
	s.Credentials = n.credentialsUnless(r.Credentials)
	return json.NewEncoder(w).Encode(s)
}

// poll asks another node how it is, and takes any credentials that were created or revoked there.
func (n *Node) poll(ctx context.Context, address string) (*status, error) {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	s := new(status)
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

var errRemoved = errors.New("this node has been removed from the cluster; to bring it back, start it on an empty data folder")

// watch keeps the view, and acts on it.
func (n *Node) watch() {
	// A learner is held against the round before: under steady load, any follower is an entry or two behind the present.
	earlier := uint64(math.MaxUint64)
	for n.ctx.Err() == nil {
		applied, servers := n.raft.AppliedIndex(), n.servers()
		heard := make([]*status, len(servers))
		var polls sync.WaitGroup
		for i, s := range servers {
			polls.Go(func() {
				if string(s.ID) == n.config.Name {
					return
				} else if status, err := n.poll(n.ctx, string(s.Address)); err == nil && status.Name == string(s.ID) {
					heard[i] = status
					n.view.hear(s.ID, status)
				}
			})
		}
		polls.Wait()
		for i, s := range servers {
			if other := heard[i]; n.raft.State() == raft.Leader {
				n.promote(s, other, earlier)
			} else if other != nil && other.Members != nil && other.Term >= n.raft.CurrentTerm() && other.Applied >= applied && !slices.Contains(other.Members, n.config.Name) {
				n.fail(errRemoved)
			}
		}
		earlier = applied
		_ = pause(n.ctx, pollInterval)
	}
}

func (v *view) hear(id raft.ServerID, s *status) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.nodes == nil {
		v.nodes = map[raft.ServerID]*status{}
	}
	v.nodes[id] = s
}

func (v *view) of(id raft.ServerID) *status {
	v.mu.Lock()
	defer v.mu.Unlock()
	if s := v.nodes[id]; s != nil {
		return s
	}
	return new(status)
}

// Status returns the cluster as this node sees it.
func (n *Node) Status() api.Cluster {
	c, own := api.Cluster{Node: n.config.Name, Nodes: []api.Node{}}, n.ownStatus()
	voters, alive := 0, 0
	for _, server := range n.servers() {
		s := own
		if string(server.ID) != n.config.Name {
			s = n.view.of(server.ID)
		}
		node := api.Node{
			Name: string(server.ID), Address: string(server.Address), Role: api.Follower, Reachable: s.Started && time.Since(s.heard) < silence,
			Heard: s.heard.UTC(), FIX: s.FIX, URL: s.URL, Version: s.Version, Entry: s.Entry,
		}
		node.State, node.ComparedAt, node.Hash = compare(own.Audits, s.Audits)
		switch {
		case server.Suffrage != raft.Voter:
			node.Role = api.Learner
		case node.Address == own.LeaderAddress:
			node.Role, c.Leader, c.LeaderURL = api.Leader, node.Name, node.URL
		}
		if node.Role != api.Learner {
			if voters++; node.Reachable {
				alive++
			}
		}
		c.Nodes = append(c.Nodes, node)
	}
	c.Spare = alive - (voters/2 + 1)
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
