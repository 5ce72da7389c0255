package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/hashicorp/raft"
)

// This file gives a node its place in the cluster when it starts: it resumes, founds the cluster, or joins it.

// clusterIDBytes is the length of a cluster's id, which is shown in hexadecimal.
const clusterIDBytes = 8

var nameKey, addressKey = []byte("Name"), []byte("Address")

// openLog opens Raft's part of the data folder, and loads the node's identity if it has run before.
func (n *Node) openLog() (err error) {
	if n.log, err = n.replica.OpenRaftLog(); err != nil {
		return err
	}
	n.snapshots, err = n.config.host.openSnapshots(filepath.Join(n.config.DataDir, raftDir), raftLogger(n.config.Log))
	if err != nil {
		return err
	}
	snapshot, err := n.latestSnapshot()
	if err != nil {
		return err
	}
	if err := n.log.CheckSnapshot(snapshot.Index); err != nil {
		return err
	}
	if hasState, err := raft.HasExistingState(n.log, n.log, n.snapshots); err != nil || !hasState {
		return err
	}
	return n.loadIdentity()
}

// latestSnapshot describes Raft's snapshot. The index is 0 if there is none.
func (n *Node) latestSnapshot() (*raft.SnapshotMeta, error) {
	snapshots, err := n.snapshots.List()
	if err != nil || len(snapshots) == 0 {
		return new(raft.SnapshotMeta), err
	}
	return snapshots[0], nil
}

// loadIdentity loads the node's identity and gossip. A cluster that the first release founded has no stored id, and
// uses the start of its journal's first hash.
func (n *Node) loadIdentity() error {
	first, err := n.replica.PositionAt(1)
	if err != nil {
		return err
	}
	return n.folder.load(n.log, hex.EncodeToString(first.Hash[:clusterIDBytes]))
}

// enrol checks that a node which has run before may go on, or makes a new node a member.
func (n *Node) enrol(config *raft.Config) error {
	founding := filepath.Join(n.config.DataDir, raftDir, foundingFile)
	var err error
	switch {
	case n.folder.ownProgress() != nil:
		err = n.resume(config)
	case n.config.host.has(founding):
		err = n.bootstrap(config)
	default:
		err = n.joinAsNew()
	}
	if err != nil {
		return err
	}
	return n.config.host.fs.RemoveAll(founding)
}

// resume checks that a folder is this node's, and that it is not an old copy.
func (n *Node) resume(config *raft.Config) error {
	name, _ := n.log.Get(nameKey)
	address, _ := n.log.Get(addressKey)
	if string(name) != n.config.Name {
		return fmt.Errorf("data folder %s is that of the node %s, not of %s", n.config.DataDir, name, n.config.Name)
	}
	if string(address) != n.config.Advertise {
		return fmt.Errorf("the cluster knows this node at %s, not at %s; to move it, start it on an empty data "+
			"folder or, if it is the only node, found a cluster on a backup", address, n.config.Advertise)
	}
	// The library can read the members without starting, but writes its term as it does so. That write goes to a store
	// in memory, because the folder's count of writes must not grow before the other nodes have checked it.
	readOnly := *config
	readOnly.NoSnapshotRestoreOnStart = true
	_, unused := raft.NewInmemTransport(raft.ServerAddress(address))
	members, err := raft.GetConfiguration(&readOnly, new(raft.MockFSM), n.log, raft.NewInmemStore(), n.snapshots,
		unused)
	if err != nil {
		return err
	}
	if err := n.checkWithPeers(members.Servers); err != nil {
		return err
	}
	if err := n.finishInstall(); err != nil {
		return err
	}
	// One more write sets the folder apart from any copy that was made while it was stopped.
	return n.log.Set(nameKey, name)
}

// finishInstall completes the installation of a leader's snapshot, if the node was stopped in the middle of one.
// The library would keep the records from before it, and append after a gap.
func (n *Node) finishInstall() error {
	snapshot, err := n.latestSnapshot()
	if err != nil {
		return err
	}
	first, _ := n.log.FirstIndex()
	last, _ := n.log.LastIndex()
	if last == 0 || first > snapshot.Index || n.hasRecord(snapshot.Index, snapshot.Term) {
		return nil
	}
	_, content, err := n.snapshots.Open(snapshot.ID)
	if err != nil {
		return err
	}
	defer content.Close()
	// The records may be dropped only once the journal has all that the snapshot stands for.
	if err := (&fsm{node: n}).Restore(content); err != nil {
		return context.Cause(n.ctx)
	}
	if err := n.replica.Flush(); err != nil {
		return err
	}
	return n.log.DeleteRange(first, last)
}

// hasRecord reports whether Raft's log has a record with an index and a term.
func (n *Node) hasRecord(index, term uint64) bool {
	var record raft.Log
	return n.log.GetLog(index, &record) == nil && record.Term == term
}

// storeIdentity writes the node's name, address and identity to its folder.
func (n *Node) storeIdentity(self identity) error {
	text, _ := json.Marshal(self)
	return cmp.Or(
		n.log.Set(nameKey, []byte(n.config.Name)),
		n.log.Set(addressKey, []byte(n.config.Advertise)),
		n.log.Set(identityKey, text),
	)
}

// bootstrap starts a new cluster, with a random id and this node as its only member.
func (n *Node) bootstrap(config *raft.Config) error {
	id := make([]byte, clusterIDBytes)
	rand.Read(id)
	if err := n.storeIdentity(identity{Cluster: hex.EncodeToString(id)}); err != nil {
		return err
	}
	members := raft.Configuration{Servers: []raft.Server{{ID: n.id, Address: n.transport.LocalAddr()}}}
	if err := raft.BootstrapCluster(config, n.log, n.log, n.snapshots, n.transport, members); err != nil {
		return err
	}
	return n.loadIdentity()
}

// joinAsNew has the leader add this node, and stores the identity that follows from that.
func (n *Node) joinAsNew() error {
	leader, err := n.join()
	if err != nil {
		return err
	}
	// Joined must exceed that of any earlier folder of this name. The leader's Applied usually does, but a leader that
	// has just been elected may not yet have applied the records of this join.
	joined := max(leader.Applied, leader.Gossip.Progress[n.config.Name].Joined+1)
	if err := n.storeIdentity(identity{Cluster: leader.Cluster, Joined: joined}); err != nil {
		return err
	}
	return n.loadIdentity()
}
