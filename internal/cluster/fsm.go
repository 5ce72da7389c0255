package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/raftlog"
	"github.com/riskgate/riskgate/persistence"
)

// Commit returns once a majority has an entry of the journal, and this node's replica has applied it. Calls must not
// overlap.
func (n *Node) Commit(entry []byte) error {
	term := n.raft.CurrentTerm()
	var futures []raft.ApplyFuture
	for chunk := range raftlog.Chunks(entry) {
		futures = append(futures, n.raft.Apply(chunk, 0))
		if !n.leadsIn(term) {
			return ErrDeposed
		}
	}
	var skipped error
	for _, future := range futures {
		if err := future.Error(); err != nil {
			return fmt.Errorf("%w: %w", ErrDeposed, err)
		}
		skipped, _ = future.Response().(error)
	}
	if skipped != nil {
		return fmt.Errorf("%w: %w", ErrDeposed, skipped)
	}
	return nil
}

// fsm is the raft.FSM, the state machine that Raft gives committed records to. Its state is the replica's journal,
// which outlives the process, so after a restart it is given some entries that it already has.
type fsm struct {
	node      *Node
	assembler raftlog.Assembler
	stopped   bool
}

// Apply handles one committed record. It returns nil, or an error that says why the record's entry was not applied.
func (f *fsm) Apply(record *raft.Log) any {
	if f.stopped {
		return context.Cause(f.node.ctx)
	}
	entry, skipped := f.assembler.Add(record)
	if entry != nil {
		var err error
		if skipped, err = f.applyEntry(entry); err != nil {
			f.stop(err)
			return err
		}
	}
	f.node.log.SetCommitted(record.Index)
	return skipped
}

// applyEntry gives a committed entry to the journal. skipped is the reason why every node skips the entry, and err
// says that this node cannot go on.
func (f *fsm) applyEntry(entry []byte) (skipped, err error) {
	replica := f.node.replica
	position := persistence.PositionOf(entry)
	// The entries from before the cluster was founded are not in Raft's log, so they may have to be fetched.
	if err := f.node.fetchUntil(max(position.Entry, 1) - 1); err != nil {
		return nil, err
	}
	if err := replica.Apply(entry); !errors.Is(err, persistence.ErrOtherJournal) {
		return nil, err
	}
	if position.Entry <= replica.Position().Entry {
		if stale, err := f.node.isStale(position); stale || err != nil {
			return errors.New("a later leader has given that number to another entry"), err
		}
	}
	return nil, fmt.Errorf("at entry %d of the journal %w", position.Entry, raftlog.ErrDiverged)
}

// isStale reports whether the leader's journal also has a different entry under a committed entry's number. If so, this
// node has not diverged. The entry came from a term that had ended, such as that of a leader whose disk hung and came
// back. isStale keeps asking until a leader answers.
func (n *Node) isStale(entry persistence.Position) (bool, error) {
	for {
		if n.started.Load() {
			address, id := n.raft.LeaderWithID()
			if id == n.id {
				return true, nil
			}
			err := n.call(n.ctx, pollTimeout, string(address), "/journal", entry, nil)
			if address != "" && (err == nil || isFinal(err)) {
				return err != nil, nil
			}
		}
		if err := sleep(n.ctx, checkInterval); err != nil {
			return false, err
		}
	}
}

// stop ends the node. Nothing more is applied, and no snapshot lets Raft drop what was not.
func (f *fsm) stop(cause error) {
	f.node.cancel(cause)
	f.stopped = true
}

// Snapshot gives Raft only the journal's position. The journal is never pruned, so it is itself the state up to there.
func (f *fsm) Snapshot() (raft.FSMSnapshot, error) {
	if !f.assembler.IsEmpty() || f.node.ctx.Err() != nil {
		return nil, raft.ErrNothingNewToSnapshot
	}
	return fsmSnapshot{f.node.replica, f.node.replica.Position()}, nil
}

// Restore fetches from the other nodes whatever the journal lacks up to a snapshot's position.
func (f *fsm) Restore(snapshot io.ReadCloser) error {
	var wanted persistence.Position
	f.assembler = raftlog.Assembler{}
	err := json.NewDecoder(snapshot).Decode(&wanted)
	if err == nil {
		err = f.node.fetchUntil(wanted.Entry)
	}
	if err == nil {
		err = f.node.replica.CheckPrefix(wanted)
	}
	if errors.Is(err, persistence.ErrOtherJournal) {
		err = raftlog.ErrDiverged
	}
	if err != nil {
		f.stop(fmt.Errorf("catching up with the cluster: %w", err))
	}
	return err
}

// fsmSnapshot is the raft.FSMSnapshot. It is only a position in the journal.
type fsmSnapshot struct {
	replica  *persistence.Replica
	position persistence.Position
}

// Persist stores the position. Raft may then drop its log up to there, so the journal is synced first.
func (s fsmSnapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.replica.Flush(); err != nil {
		return err
	}
	text, _ := json.Marshal(s.position)
	_, err := sink.Write(text)
	return err
}

func (fsmSnapshot) Release() {}
