package persistence

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/hashicorp/raft"
)

// RaftPieceBytes is the most of a journal's entry that goes in one of Raft's records. A close can be 100 MB.
const RaftPieceBytes = 512 << 10

// Each piece is one byte of these flags and then its part. The last of several ends with a checksum of the
// whole: Raft may refuse one piece and take the next, as when a hand-over fails.
const (
	firstRaftPiece = 1
	lastRaftPiece  = 2
)

// RaftPieces cuts an entry into the data of Raft's records.
func RaftPieces(entry []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := 0; at < len(entry); at += RaftPieceBytes {
			var flags byte
			var trailer []byte
			end := min(at+RaftPieceBytes, len(entry))
			if at == 0 {
				flags |= firstRaftPiece
			}
			if end == len(entry) {
				flags |= lastRaftPiece
			}
			if flags == lastRaftPiece {
				trailer = entryChecksum(entry)
			}
			if !yield(slices.Concat([]byte{flags}, entry[at:end], trailer)) {
				return
			}
		}
	}
}

func entryChecksum(entry []byte) []byte {
	return binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(entry))
}

// Assembler joins Raft's records into entries. The zero value is ready to use.
type Assembler struct {
	// partial is the pieces so far of one entry, which all have one term.
	partial []byte
	term    uint64
}

// Add returns the entry that a record completes, or nil. An error says that an entry lacks a piece, and is dropped by
// every node alike.
func (a *Assembler) Add(record *raft.Log) (entry []byte, err error) {
	flags, piece := record.Data[0], record.Data[1:]
	switch {
	case flags == firstRaftPiece|lastRaftPiece:
		a.partial = nil
		return piece, nil
	case flags&firstRaftPiece != 0:
		*a = Assembler{term: record.Term}
	case a.partial == nil || a.term != record.Term:
		a.partial = nil
		return nil, errors.New("the entry's first pieces were lost in an election")
	}
	a.partial = append(a.partial, piece...)
	if flags&lastRaftPiece == 0 {
		return nil, nil
	}
	whole := a.partial
	a.partial = nil
	end := max(0, len(whole)-crc32.Size)
	if !bytes.Equal(whole[end:], entryChecksum(whole[:end])) {
		return nil, errors.New("some of the entry's pieces were refused")
	}
	return whole[:end], nil
}

// IsEmpty reports whether no entry has been begun.
func (a *Assembler) IsEmpty() bool { return a.partial == nil }

// eachRaftEntry calls visit for the whole entries in Raft's log, up to one of its records.
func (d *database) eachRaftEntry(lastIndex uint64, visit func(entry []byte) error) error {
	var pieces Assembler
	return d.eachRaftRecord(func(record *raft.Log) error {
		if record.Type != raft.LogCommand || record.Index > lastIndex {
			return nil
		}
		if entry, _ := pieces.Add(record); entry != nil {
			return visit(entry)
		}
		return nil
	})
}

// applyFrom adds the entries in Raft's log, up to one of its records, that go beyond the journal.
func (r *Replica) applyFrom(raftLog *database, lastIndex uint64) error {
	return raftLog.eachRaftEntry(lastIndex, func(entry []byte) error {
		// Raft gives the earlier entries again, and they are compared then.
		if PositionOf(entry).Entry <= r.Position().Entry {
			return nil
		}
		return r.Apply(entry)
	})
}
