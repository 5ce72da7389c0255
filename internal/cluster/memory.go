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

// Raft trusts each node to keep what it has promised. A folder that is put back from an old copy, as when a virtual
// machine is restored, has not, and looks whole. Only the other nodes can tell, so each remembers how far the others
// had got.

// age says how far a node's folder has got. For one name it only ever grows.
type age struct {
	// Joined is how long Raft's log was when the folder joined. It is 0 for the founder's.
	Joined uint64 `json:"joined"`
	// Writes is how many writes Raft has made in the folder.
	Writes uint64 `json:"writes"`
}

func (a age) isBefore(other age) bool {
	return cmp.Or(cmp.Compare(a.Joined, other.Joined), cmp.Compare(a.Writes, other.Writes)) < 0
}

// identity is what a folder is, from the moment that it founds or joins a cluster.
type identity struct {
	// Cluster tells two clusters apart even if they have one key and began with one journal.
	Cluster string `json:"cluster"`
	Joined  uint64 `json:"joined"`
	// Outdated is the node that has shown this folder to be an old copy, if one has.
	Outdated string `json:"outdated,omitempty"`
}

// hearsay is what a node has heard from the others.
type hearsay struct {
	Ages map[string]age `json:"ages"`
	// Committed is the last of Raft's records that any node has known to be committed.
	Committed uint64 `json:"committed"`
}

var identityKey, hearsayKey = []byte("Identity"), []byte("Hearsay")

// memory is a node's identity and its hearsay. It is safe for concurrent use, and never waits for the disk with its
// lock held.
type memory struct {
	changed chan struct{} // holds a token while there is hearsay to save

	mu       sync.Mutex
	log      *raftlog.Log // nil until the node has an identity
	identity identity
	hearsay  hearsay
}

// load reads what a folder remembers. One from before clusters had ids gets the given one, which all its cluster's
// nodes share.
func (m *memory) load(log *raftlog.Log, defaultCluster string) error {
	var self identity
	var heard hearsay
	for key, into := range map[string]any{string(identityKey): &self, string(hearsayKey): &heard} {
		if text, _ := log.Get([]byte(key)); text != nil {
			if err := json.Unmarshal(text, into); err != nil {
				return fmt.Errorf("reading the node's %s: %w", key, err)
			}
		}
	}
	if self.Outdated != "" {
		return outdatedError(self.Outdated)
	}
	self.Cluster = cmp.Or(self.Cluster, defaultCluster)
	m.mu.Lock()
	m.log = log
	m.identity = self
	m.mu.Unlock()
	for name, remembered := range heard.Ages {
		m.hear(name, &remembered, 0)
	}
	m.hear("", nil, heard.Committed)
	return nil
}

func storeIdentity(log *raftlog.Log, self identity) error {
	text, _ := json.Marshal(self)
	return log.Set(identityKey, text)
}

// cluster returns the cluster's id, or "" until the node has an identity.
func (m *memory) cluster() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.identity.Cluster
}

// ownAge returns nil until the node has an identity.
func (m *memory) ownAge() *age {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.log == nil {
		return nil
	}
	return &age{m.identity.Joined, m.log.Writes()}
}

// heard returns a copy of the hearsay, in which what this node knows to be committed counts too.
func (m *memory) heard() hearsay {
	m.mu.Lock()
	defer m.mu.Unlock()
	heard := hearsay{maps.Clone(m.hearsay.Ages), m.hearsay.Committed}
	if m.log != nil {
		heard.Committed = max(heard.Committed, m.log.Committed())
	}
	return heard
}

// hear takes note of another node's age, which may be nil, and of what it knows to be committed.
func (m *memory) hear(name string, theirs *age, committed uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	isNews := committed > m.hearsay.Committed
	m.hearsay.Committed = max(m.hearsay.Committed, committed)
	if theirs != nil && m.hearsay.Ages[name].isBefore(*theirs) {
		if m.hearsay.Ages == nil {
			m.hearsay.Ages = map[string]age{}
		}
		m.hearsay.Ages[name] = *theirs
		isNews = true
	}
	if isNews {
		select {
		case m.changed <- struct{}{}:
		default:
		}
	}
}

// saveHearsay keeps the hearsay on disk until the node ends.
func (n *Node) saveHearsay() {
	for {
		select {
		case <-n.memory.changed:
			text, _ := json.Marshal(n.memory.heard())
			n.log.SetUncounted(hearsayKey, text)
			_ = pause(n.ctx, pollInterval)
		case <-n.ctx.Done():
			return
		}
	}
}

var errOutdated = errors.New("this data folder is an old copy")

func outdatedError(witness string) error {
	return fmt.Errorf(
		"%w: node %s has seen it further on. It has forgotten its votes, and may lack acknowledged trades.\n"+
			"Start the node on an empty data folder", errOutdated, witness)
}

// compareMemories takes note of another node's status, and stops this node for good if that one has seen it further on.
func (n *Node) compareMemories(other *peerStatus) {
	own := n.memory.ownAge() // It is read after the other node's answer, so it cannot just be late.
	if own == nil || other.Cluster != n.memory.cluster() {
		return
	}
	n.memory.hear(other.Name, other.Age, other.Hearsay.Committed)
	if own.isBefore(other.Hearsay.Ages[n.config.Name]) {
		text, _ := json.Marshal(identity{Cluster: other.Cluster, Joined: own.Joined, Outdated: other.Name})
		n.fail(outdatedError(other.Name))
		n.log.SetUncounted(identityKey, text)
	}
}

// rollCallTimeout is how long a node that starts waits to hear from every other, unless it hears from a leader.
const rollCallTimeout = 2 * time.Second

// rollCall asks the other nodes what they remember, before this one takes any part.
func (n *Node) rollCall(servers []raft.Server) error {
	deadline := time.Now().Add(rollCallTimeout)
	for {
		waiting, isLed := false, false
		for i, other := range n.pollAll(servers) {
			isLed = isLed || other != nil && other.Members != nil
			waiting = waiting || other == nil && string(servers[i].ID) != n.config.Name
		}
		if n.ctx.Err() != nil || !waiting || isLed || time.Now().After(deadline) {
			return context.Cause(n.ctx)
		}
		_ = pause(n.ctx, lookInterval)
	}
}
