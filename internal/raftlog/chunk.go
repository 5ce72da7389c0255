package raftlog

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/hashicorp/raft"
)

// ChunkBytes is the most of a journal's entry that goes in one of Raft's records. A close can be 100 MB.
const ChunkBytes = 512 << 10

// A chunk is one byte of these flags, followed by a part of the entry. The last of several chunks ends with a checksum
// of the whole entry, because Raft may refuse one chunk and accept the next, as when a hand-over fails.
const (
	firstChunk = 1
	lastChunk  = 2
)

// Chunks splits an entry of the journal into chunks, each to be the data of one of Raft's records.
func Chunks(entry []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for start := 0; start < len(entry); start += ChunkBytes {
			var flags byte
			var trailer []byte
			end := min(start+ChunkBytes, len(entry))
			if start == 0 {
				flags |= firstChunk
			}
			if end == len(entry) {
				flags |= lastChunk
			}
			if flags == lastChunk {
				trailer = entryChecksum(entry)
			}
			if !yield(slices.Concat([]byte{flags}, entry[start:end], trailer)) {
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
	partial []byte // the chunks of an entry that have come so far
	term    uint64 // Raft's term, which must be the same for all chunks of an entry
}

// Add takes the next record, and returns the entry that it completes, or nil. An error says that an entry lacks a
// chunk. Every node sees the same records, and so drops the same entry.
func (a *Assembler) Add(record *raft.Log) (entry []byte, err error) {
	flags, part := record.Data[0], record.Data[1:]
	switch {
	case flags == firstChunk|lastChunk:
		a.partial = nil
		return part, nil
	case flags&firstChunk != 0:
		*a = Assembler{term: record.Term}
	case a.partial == nil || a.term != record.Term:
		a.partial = nil
		return nil, errors.New("the entry's first chunks were lost in an election")
	}
	a.partial = append(a.partial, part...)
	if flags&lastChunk == 0 {
		return nil, nil
	}
	whole := a.partial
	a.partial = nil
	end := max(0, len(whole)-crc32.Size)
	if !bytes.Equal(whole[end:], entryChecksum(whole[:end])) {
		return nil, errors.New("some of the entry's chunks were refused")
	}
	return whole[:end], nil
}

// IsEmpty reports whether the Assembler is between entries.
func (a *Assembler) IsEmpty() bool { return a.partial == nil }

// EachEntry calls visit for each of the journal's entries that is whole in the records up to lastIndex.
func (l *Log) EachEntry(lastIndex uint64, visit func(entry []byte) error) error {
	var assembler Assembler
	return eachRecord(l.db, func(record *raft.Log) error {
		if record.Type != raft.LogCommand || record.Index > lastIndex {
			return nil
		}
		if entry, _ := assembler.Add(record); entry != nil {
			return visit(entry)
		}
		return nil
	})
}
