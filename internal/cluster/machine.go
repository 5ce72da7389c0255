package cluster

import (
	"bytes"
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
	for piece := range raftlog.Chunks(entry) {
		futures = append(futures, n.raft.Apply(piece, 0))
		if !n.leadsIn(term) {
			return ErrDeposed
		}
	}
	var refusal error
	for _, f := range futures {
		if err := f.Error(); err != nil {
			return fmt.Errorf("%w: %w", ErrDeposed, err)
		}
		refusal, _ = f.Response().(error)
	}
	if refusal != nil {
		return fmt.Errorf("%w: %w", ErrDeposed, refusal)
	}
	return nil
}

// machine is raft.FSM. Its state is the replica's journal, which outlives the process, so it is given some entries
// again after a restart.
type machine struct {
	node    *Node
	pieces  raftlog.Assembler
	stopped bool
}

func (m *machine) Apply(record *raft.Log) any {
	if m.stopped {
		return context.Cause(m.node.ctx)
	}
	entry, refusal := m.pieces.Add(record)
	if entry != nil {
		var err error
		if refusal, err = m.take(entry); err != nil {
			m.stop(err)
			return err
		}
	}
	m.node.log.SetCommitted(record.Index)
	return refusal
}

// take gives a committed entry to the journal. refusal says that every node passes over it, and err that this one
// cannot go on.
func (m *machine) take(entry []byte) (refusal, err error) {
	replica, position := m.node.replica, persistence.PositionOf(entry)
	// What a first node had journalled alone is in no log.
	if err := m.node.fetchUntil(max(position.Entry, 1) - 1); err != nil {
		return nil, err
	}
	if err := replica.Apply(entry); !errors.Is(err, persistence.ErrOtherJournal) {
		return nil, err
	}
	if position.Entry <= replica.Position().Entry {
		if stale, err := m.node.isStale(position); stale || err != nil {
			return errors.New("a later leader has given that number to another entry"), err
		}
	}
	return nil, fmt.Errorf("at entry %d of the journal %w", position.Entry, raftlog.ErrDiverged)
}

// isStale asks whether the leader's journal too has another entry in a place. Raft then committed one from a term
// of office that had ended, such as that of a leader whose disk hung and came back.
func (n *Node) isStale(entry persistence.Position) (bool, error) {
	for {
		if n.started.Load() {
			address, id := n.raft.LeaderWithID()
			if string(id) == n.config.Name {
				return true, nil
			}
			ctx, cancel := context.WithTimeout(n.ctx, pollTimeout)
			err := n.ask(ctx, string(address), "/journal", entry, func(io.Reader) error { return nil })
			cancel()
			if address != "" && (err == nil || isFinal(err)) {
				return err != nil, nil
			}
		}
		if err := pause(n.ctx, lookInterval); err != nil {
			return false, err
		}
	}
}

// stop ends the node. Nothing more is applied, and no snapshot lets Raft drop what was not.
func (m *machine) stop(cause error) {
	m.node.fail(cause)
	m.stopped = true
}

// Snapshot gives Raft only the journal's position. The journal is never pruned, so it is itself the state up to there.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	if !m.pieces.IsEmpty() || m.node.ctx.Err() != nil {
		return nil, raft.ErrNothingNewToSnapshot
	}
	return bookmark{m.node.replica, m.node.replica.Position()}, nil
}

// Restore fetches from the other nodes whatever the journal lacks up to a snapshot's position.
func (m *machine) Restore(snapshot io.ReadCloser) error {
	var wanted persistence.Position
	m.pieces = raftlog.Assembler{}
	err := json.NewDecoder(snapshot).Decode(&wanted)
	if err == nil {
		err = m.node.fetchUntil(wanted.Entry)
	}
	if err == nil {
		err = m.node.replica.CheckPrefix(wanted)
	}
	if errors.Is(err, persistence.ErrOtherJournal) {
		err = raftlog.ErrDiverged
	}
	if err != nil {
		m.stop(fmt.Errorf("catching up with the cluster: %w", err))
	}
	return err
}

type bookmark struct {
	replica  *persistence.Replica
	position persistence.Position
}

// Persist lets Raft drop its log up to the position, so the journal must first be on disk.
func (b bookmark) Persist(sink raft.SnapshotSink) error {
	if err := b.replica.Flush(); err != nil {
		return err
	}
	text, _ := json.Marshal(b.position)
	_, err := io.Copy(sink, bytes.NewReader(text))
	return err
}

func (bookmark) Release() {}
