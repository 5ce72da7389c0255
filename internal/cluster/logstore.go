package cluster

import (
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/raftlog"
)

// logStore is the node's log as the library gets it.
type logStore struct {
	*raftlog.Log
	node *Node
}

// DeleteRange spares the records after the latest snapshot if they end in one from the present leader, who never
// replaces its own. The library empties the log whenever it installs a snapshot, even one that arrives after later
// records.
func (l logStore) DeleteRange(first, last uint64) error {
	snapshot, err := l.node.latestSnapshot()
	if err != nil {
		return err
	}
	var record raft.Log
	if last > snapshot.Index && l.node.started.Load() && l.GetLog(last, &record) == nil &&
		record.Term == l.node.raft.CurrentTerm() {
		last = snapshot.Index
	}
	if first > last {
		return nil
	}
	return l.Log.DeleteRange(first, last)
}
