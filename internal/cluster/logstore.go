package cluster

import "github.com/riskgate/riskgate/internal/raftlog"

// logStore is the raft.LogStore that the library is given. It protects the log from one of the library's deletions.
type logStore struct {
	*raftlog.Log
	node *Node
}

// DeleteRange deletes records, but keeps those after the latest snapshot if the last of them is from the current term.
// The library empties the log whenever it installs a snapshot, even a snapshot that arrives after later records, and
// this node may have acknowledged those records. Keeping them is safe, since a leader never replaces its own records.
func (l logStore) DeleteRange(first, last uint64) error {
	snapshot, err := l.node.latestSnapshot()
	if err != nil {
		return err
	}
	if last > snapshot.Index && l.node.started.Load() && l.node.hasRecord(last, l.node.raft.CurrentTerm()) {
		last = snapshot.Index
	}
	if first > last {
		return nil
	}
	return l.Log.DeleteRange(first, last)
}
