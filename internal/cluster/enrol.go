package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"path/filepath"

	"github.com/hashicorp/raft"
)

// clusterIDBytes is the length of a cluster's id, which is shown in hexadecimal.
const clusterIDBytes = 8

var nameKey, addressKey = []byte("Name"), []byte("Address")

// openLog opens Raft's part of the data folder, and recalls who the node is if it has run before.
func (n *Node) openLog() (err error) {
	if n.log, err = n.replica.OpenRaftLog(); err != nil {
		return err
	}
	if n.snapshots, err = n.config.host.openSnapshots(filepath.Join(n.config.DataDir, raftDir),
		raftLogger(n.config.Log)); err != nil {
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
	return n.recall()
}

// latestSnapshot describes Raft's snapshot. The index is 0 if there is none.
func (n *Node) latestSnapshot() (*raft.SnapshotMeta, error) {
	snapshots, err := n.snapshots.List()
	if err != nil || len(snapshots) == 0 {
		return new(raft.SnapshotMeta), err
	}
	return snapshots[0], nil
}

// recall loads the node's memory. A cluster that was founded with no id takes the start of its journal's first hash for
// one.
func (n *Node) recall() error {
	first, err := n.replica.PositionAt(1)
	if err != nil {
		return err
	}
	return n.memory.load(n.log, hex.EncodeToString(first.Hash[:clusterIDBytes]))
}

// enrol checks that a node which has run before may go on, and makes any other a member.
func (n *Node) enrol(config *raft.Config) error {
	founding := filepath.Join(n.config.DataDir, raftDir, foundingFile)
	var err error
	switch {
	case n.memory.ownAge() != nil:
		err = n.resume(config)
	case n.config.host.has(founding):
		err = n.bootstrap(config)
	default:
		err = n.joinAnew()
	}
	if err != nil {
		return err
	}
	return n.config.host.fs.RemoveAll(founding)
}

func (n *Node) resume(config *raft.Config) error {
	name, _ := n.log.Get(nameKey)
	address, _ := n.log.Get(addressKey)
	if string(name) != n.config.Name {
		return fmt.Errorf("data folder %s is that of the node %s, not of %s", n.config.DataDir, name, n.config.Name)
	}
	if string(address) != n.config.Advertise {
		return fmt.Errorf(
			"the cluster knows this node at %s, not at %s; to move it, start it on an empty data folder or, "+
				"if it is the only node, found a cluster on a backup", address, n.config.Advertise)
	}
	// The library reads the members without starting. It also writes its term, which must not age the folder before the
	// roll call.
	reading := *config
	reading.NoSnapshotRestoreOnStart = true
	_, unused := raft.NewInmemTransport(raft.ServerAddress(address))
	members, err := raft.GetConfiguration(&reading, new(raft.MockFSM), n.log, raft.NewInmemStore(), n.snapshots, unused)
	if err != nil {
		return err
	}
	if err := n.rollCall(members.Servers); err != nil {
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
	if last == 0 || first > snapshot.Index {
		return nil
	}
	var record raft.Log
	if n.log.GetLog(snapshot.Index, &record) == nil && record.Term == snapshot.Term {
		return nil
	}
	_, content, err := n.snapshots.Open(snapshot.ID)
	if err != nil {
		return err
	}
	defer content.Close()
	// The records may be dropped only once the journal has all that the snapshot stands for.
	if err := (&machine{node: n}).Restore(content); err != nil {
		return context.Cause(n.ctx)
	}
	if err := n.replica.Flush(); err != nil {
		return err
	}
	return n.log.DeleteRange(first, last)
}

// sign writes into the folder who the node is.
func (n *Node) sign(self identity) error {
	return cmp.Or(n.log.Set(nameKey, []byte(n.config.Name)), n.log.Set(addressKey, []byte(n.config.Advertise)),
		storeIdentity(n.log, self))
}

func (n *Node) bootstrap(config *raft.Config) error {
	id := make([]byte, clusterIDBytes)
	rand.Read(id)
	if err := n.sign(identity{Cluster: hex.EncodeToString(id)}); err != nil {
		return err
	}
	self := raft.Server{ID: config.LocalID, Address: n.transport.LocalAddr()}
	if err := raft.BootstrapCluster(config, n.log, n.log, n.snapshots, n.transport,
		raft.Configuration{Servers: []raft.Server{self}}); err != nil {
		return err
	}
	return n.recall()
}

func (n *Node) joinAnew() error {
	leader, err := n.join()
	if err != nil {
		return err
	}
	// A leader that has just been elected may not yet have applied the records of this join.
	joined := max(leader.Applied, leader.Hearsay.Ages[n.config.Name].Joined+1)
	if err := n.sign(identity{Cluster: leader.Cluster, Joined: joined}); err != nil {
		return err
	}
	return n.recall()
}
