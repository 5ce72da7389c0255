package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/raftlog"
)

// This file detects a data folder that has been put back from an old copy, as when a virtual machine is restored.
//
// Raft trusts each node to keep its votes and the records that it has acknowledged. An old copy has lost some, yet
// looks whole. Only the other nodes can tell, so each node remembers how far the others had got, and tells them in its
// status.

// progress says how far a node's folder has got. For one node's name it only ever grows.
type progress struct {
	// Joined is how long Raft's log was when the folder joined. It is 0 for the founder's folder.
	Joined uint64 `json:"joined"`
	// Writes is how many writes Raft has made in the folder.
	Writes uint64 `json:"writes"`
}

func (p progress) isBefore(other progress) bool {
	return cmp.Or(cmp.Compare(p.Joined, other.Joined), cmp.Compare(p.Writes, other.Writes)) < 0
}

// identity is stored in a folder when it founds or joins a cluster.
type identity struct {
	// Cluster is an id that tells two clusters apart even if they have the same key and began with the same journal.
	Cluster string `json:"cluster"`
	Joined  uint64 `json:"joined"` // as in progress
	// Outdated is the node that has shown this folder to be an old copy, if any has.
	Outdated string `json:"outdated,omitempty"`
}

// gossip is what a node has heard from the others.
type gossip struct {
	// Progress has the furthest progress that each node has reported, by name.
	Progress map[string]progress `json:"ages"`
	// Committed is the last of Raft's records that any node has known to be committed.
	Committed uint64 `json:"committed"`
}

var identityKey, gossipKey = []byte("Identity"), []byte("Hearsay")

// folderState is a node's identity and its gossip, which are both stored beside Raft's log. It is safe for concurrent
// use, and never waits for the disk with its lock held.
type folderState struct {
	changed chan struct{} // holds a token while there is gossip to save

	mu       sync.Mutex
	log      *raftlog.Log // nil until the node has an identity
	identity identity
	gossip   gossip
}

// load reads the identity and the gossip. If the folder has no cluster id, it gets defaultCluster.
func (f *folderState) load(log *raftlog.Log, defaultCluster string) error {
	var self identity
	var heard gossip
	if err := cmp.Or(loadJSON(log, identityKey, &self), loadJSON(log, gossipKey, &heard)); err != nil {
		return err
	}
	if self.Outdated != "" {
		return outdatedError(self.Outdated)
	}
	self.Cluster = cmp.Or(self.Cluster, defaultCluster)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.log = log
	f.identity = self
	f.gossip = heard
	return nil
}

// loadJSON decodes the value that is stored under a key, if there is one.
func loadJSON(log *raftlog.Log, key []byte, into any) error {
	if text, _ := log.Get(key); text != nil {
		if err := json.Unmarshal(text, into); err != nil {
			return fmt.Errorf("reading the node's %s: %w", key, err)
		}
	}
	return nil
}

// clusterID returns the cluster's id, or "" until the node has an identity.
func (f *folderState) clusterID() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.identity.Cluster
}

// ownProgress returns this folder's progress, or nil until the node has an identity.
func (f *folderState) ownProgress() *progress {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.log == nil {
		return nil
	}
	return &progress{f.identity.Joined, f.log.Writes()}
}

// copyGossip returns a copy of the gossip. Its Committed includes what this node itself knows to be committed.
func (f *folderState) copyGossip() gossip {
	f.mu.Lock()
	defer f.mu.Unlock()
	heard := gossip{maps.Clone(f.gossip.Progress), f.gossip.Committed}
	if f.log != nil {
		heard.Committed = max(heard.Committed, f.log.Committed())
	}
	return heard
}

// update adds to the gossip another node's progress, which may be nil, and the last record that it knows to be
// committed.
func (f *folderState) update(name string, theirs *progress, committed uint64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	isNews := committed > f.gossip.Committed
	f.gossip.Committed = max(f.gossip.Committed, committed)
	if theirs != nil && f.gossip.Progress[name].isBefore(*theirs) {
		if f.gossip.Progress == nil {
			f.gossip.Progress = map[string]progress{}
		}
		f.gossip.Progress[name] = *theirs
		isNews = true
	}
	if isNews {
		select {
		case f.changed <- struct{}{}:
		default:
		}
	}
}

// saveGossip stores the gossip whenever it changes, at most once in a pollInterval, until the node ends.
func (n *Node) saveGossip() {
	for {
		select {
		case <-n.folder.changed:
			text, _ := json.Marshal(n.folder.copyGossip())
			n.log.SetUncounted(gossipKey, text)
			_ = sleep(n.ctx, pollInterval)
		case <-n.ctx.Done():
			return
		}
	}
}

var errOutdated = errors.New("this data folder is an old copy")

func outdatedError(seenBy string) error {
	return fmt.Errorf("%w: node %s has seen it further on. It has forgotten its votes, and may lack acknowledged "+
		"trades.\nStart the node on an empty data folder", errOutdated, seenBy)
}

// checkProgress adds another node's status to the gossip. If that node remembers more progress than this folder has,
// the folder is an old copy. It is then marked as such, and the node stops.
func (n *Node) checkProgress(other *peerStatus) {
	// This is read after the other node's answer, so a sound folder cannot be behind what that answer says.
	own := n.folder.ownProgress()
	if own == nil || other.Cluster != n.folder.clusterID() {
		return
	}
	n.folder.update(other.Name, other.Progress, other.Gossip.Committed)
	if own.isBefore(other.Gossip.Progress[n.config.Name]) {
		text, _ := json.Marshal(identity{Cluster: other.Cluster, Joined: own.Joined, Outdated: other.Name})
		n.cancel(outdatedError(other.Name))
		n.log.SetUncounted(identityKey, text)
	}
}

// peerCheckTimeout is how long a node that starts waits to hear from every other, unless it hears from a leader.
const peerCheckTimeout = 2 * time.Second

// checkWithPeers polls the other nodes before this one takes any part in Raft, so that an old copy is stopped in time.
func (n *Node) checkWithPeers(servers []raft.Server) error {
	deadline := time.Now().Add(peerCheckTimeout)
	for {
		allAnswered, leaderAnswered := true, false
		for i, other := range n.pollAll(servers) {
			if other == nil && servers[i].ID != n.id {
				allAnswered = false
			} else if other != nil && other.Members != nil {
				leaderAnswered = true
			}
		}
		if allAnswered || leaderAnswered || time.Now().After(deadline) || sleep(n.ctx, checkInterval) != nil {
			return context.Cause(n.ctx)
		}
	}
}
