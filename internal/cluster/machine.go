package cluster

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"slices"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/persistence"
)

// A journal's entry goes through Raft in pieces, since a close can be 100 MB. Each is one byte of flags and then its part.
// The last of several ends with a checksum of the whole: Raft may refuse one piece and take the next, as when a hand-over fails.
const (
	pieceBytes = 512 << 10

	firstPiece = 1
	lastPiece  = 2
)

func pieces(entry []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := 0; at < len(entry); at += pieceBytes {
			var flags byte
			var trailer []byte
			end := min(at+pieceBytes, len(entry))
			if at == 0 {
				flags |= firstPiece
			}
			if end == len(entry) {
				flags |= lastPiece
			}
			if flags == lastPiece {
				trailer = checksum(entry)
			}
			if !yield(slices.Concat([]byte{flags}, entry[at:end], trailer)) {
				return
			}
		}
	}
}

func checksum(entry []byte) []byte {
	return binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(entry))
}

// Commit returns once a majority has an entry of the journal, and this node's replica has applied it. Calls must not overlap.
func (n *Node) Commit(entry []byte) error {
	term := n.raft.CurrentTerm()
	var futures []raft.ApplyFuture
	for piece := range pieces(entry) {
		if futures = append(futures, n.raft.Apply(piece, 0)); n.raft.CurrentTerm() != term {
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

// machine is raft.FSM. Its state is the replica's journal, which outlives the process, so it is given some entries again after a restart.
type machine struct {
	node *Node
	// partial is the pieces so far of one entry, which all have one term.
	partial []byte
	term    uint64
}

func (m *machine) Apply(log *raft.Log) any {
	flags, entry := log.Data[0], log.Data[1:]
	switch {
	case flags&firstPiece != 0:
		m.partial, m.term = nil, log.Term
	case m.partial == nil || m.term != log.Term:
		m.partial = nil
		return errors.New("the entry's first pieces were lost in an election")
	}
	if flags != firstPiece|lastPiece {
		if m.partial = append(m.partial, entry...); flags&lastPiece == 0 {
			return nil
		}
		whole, end := m.partial, max(0, len(m.partial)-crc32.Size)
		if entry, m.partial = whole[:end], nil; !bytes.Equal(whole[end:], checksum(entry)) {
			return errors.New("some of the entry's pieces were refused")
		}
	}
	replica := m.node.replica
	err := replica.Apply(entry)
	// What a first node had journalled alone is in no log.
	for errors.Is(err, persistence.ErrBehind) {
		if err = m.node.fetchUntil(replica.Position().Entry + 1); err == nil {
			err = replica.Apply(entry)
		}
	}
	if err != nil && !errors.Is(err, persistence.ErrSuperseded) {
		m.stop(err)
	}
	return err
}

// stop keeps Raft from counting as applied what was not.
func (m *machine) stop(cause error) {
	if m.node.ctx.Err() == nil {
		m.node.fail(cause)
	}
	m.partial = []byte{} // which refuses any snapshot
	<-m.node.ctx.Done()
}

// Snapshot gives Raft only the journal's position. The journal is never pruned, so it is itself the state up to there.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	if m.partial != nil || m.node.ctx.Err() != nil {
		return nil, raft.ErrNothingNewToSnapshot
	}
	return bookmark{m.node.replica, m.node.replica.Position()}, nil
}

// Restore fetches from the other nodes whatever the journal lacks up to a snapshot's position.
func (m *machine) Restore(snapshot io.ReadCloser) error {
	var wanted persistence.Position
	m.partial = nil
	err := json.NewDecoder(snapshot).Decode(&wanted)
	if err == nil {
		err = m.node.fetchUntil(wanted.Entry)
	}
	if err == nil {
		err = m.node.replica.CheckPrefix(wanted)
	}
	if err != nil && m.node.ctx.Err() == nil {
		m.node.fail(fmt.Errorf("catching up with the cluster: %w", err))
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
