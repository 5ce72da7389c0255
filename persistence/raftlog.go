package persistence

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/hashicorp/raft"
)

// What a cluster's node has in its data folder, beside the journal.
const (
	// RaftDir is the folder of all of it.
	RaftDir = "raft"
	// committedName witnesses the last of Raft's records that this node has known to be committed.
	committedName = "committed"
)

const replaceTheNode = "Keep the folder as it is, and start the node on an empty one"

var raftKind = &databaseKind{
	name:       "log",
	measure:    measureRaftLog,
	remedy:     replaceTheNode,
	headRemedy: func(folder) string { return replaceTheNode },
	shortfall: func(f folder, length, head uint64) error {
		return f.damaged(fmt.Errorf("writes %d to %d of Raft's log were synced and cannot be read: a file in %s is "+
			"corrupt, cut short or gone",
			length+1, head, f.path("log")), replaceTheNode)
	},
}

// RaftLog is a node's raft.LogStore and raft.StableStore. Every write is synced. It is safe for concurrent use.
//
//	'l' index → a CRC-32 of the rest, the term, the type and the data
//	'v' name  → the term, the last vote, or what the node remembers of itself and the others
//	'c'       → nothing; it is there once the log's beginning has been dropped
//	'w'       → how many writes Raft has made, which is the length that the head witnesses
//
// A call that fails never returns, and the Replica fails. The library would panic on some errors, and go on without its
// disk after others.
type RaftLog struct {
	*database
	// writing is held for each of Raft's writes. It is a channel so that a simulated clock runs while a write hangs.
	writing chan struct{}
	writes  atomic.Uint64

	committedFile  witness
	committedTimer writeTimer
	committed      atomic.Uint64
}

const raftRecordHeadBytes = 4 + 8 + 1

var raftWritesKey, raftCutKey = []byte{'w'}, []byte{'c'}

func raftRecordKey(index uint64) []byte { return binary.BigEndian.AppendUint64([]byte{'l'}, index) }

func raftValueKey(name []byte) []byte { return append([]byte{'v'}, name...) }

// OpenRaftLog opens the folder's log for Raft, and creates it if need be. The journal is written without a sync, so it
// is first given any entries that it has lost. The log is closed with the Replica.
func (r *Replica) OpenRaftLog() (*RaftLog, error) {
	dir := r.base.sub(RaftDir)
	if err := dir.create(); err != nil {
		return nil, err
	}
	committed, err := dir.readWitness(committedName, replaceTheNode)
	if err != nil {
		return nil, err
	}
	d, writes, err := dir.openForWriting(raftKind, r.base.failure, r.base.log)
	if err != nil {
		return nil, err
	}
	l := &RaftLog{database: d, writing: make(chan struct{}, 1)}
	l.writes.Store(writes)
	l.committed.Store(committed)
	r.base.raftLog.Store(l)
	if l.committedFile, err = dir.openWitness(committedName, committed); err != nil {
		return nil, err
	}
	// If entries are missing before the log's first, Raft's snapshot will have them fetched from another node.
	if err := r.applyFrom(d, committed); !errors.Is(err, ErrBehind) && err != nil {
		return nil, err
	}
	return l, nil
}

func (l *RaftLog) close() error {
	return errors.Join(l.failure.await(l.committedFile.close), l.database.close())
}

// measureRaftLog checks every record. Pebble would not miss one of several write-ahead logs.
func measureRaftLog(d *database) (uint64, error) {
	var previous uint64
	err := d.eachRaftRecord(func(record *raft.Log) error {
		if previous != 0 && record.Index != previous+1 {
			return fmt.Errorf("records %d to %d of Raft's log are missing", previous+1, record.Index-1)
		}
		previous = record.Index
		return nil
	})
	writes, _, getErr := d.get(raftWritesKey)
	return uint64(numberOf(writes)), d.damaged(cmp.Or(err, getErr), replaceTheNode)
}

func (d *database) newRaftIter() (*pebble.Iterator, error) {
	return d.db.NewIter(&pebble.IterOptions{LowerBound: raftRecordKey(0), UpperBound: raftRecordKey(math.MaxUint64)})
}

// eachRaftRecord calls visit for the records in order, until it fails. Each is valid until the next.
func (d *database) eachRaftRecord(visit func(*raft.Log) error) error {
	it, err := d.newRaftIter()
	if err != nil {
		return err
	}
	var record raft.Log
	for valid := it.First(); valid && err == nil; valid = it.Next() {
		if err = decodeRaftRecord(uint64(numberOf(it.Key())), it.Value(), &record); err == nil {
			err = visit(&record)
		}
	}
	return cmp.Or(err, it.Close())
}

func decodeRaftRecord(index uint64, value []byte, record *raft.Log) error {
	if len(value) < raftRecordHeadBytes || binary.BigEndian.Uint32(value) != crc32.ChecksumIEEE(value[4:]) {
		return fmt.Errorf("record %d of Raft's log fails its checksum", index)
	}
	*record = raft.Log{
		Index: index, Term: binary.BigEndian.Uint64(value[4:]), Type: raft.LogType(value[12]),
		Data: value[raftRecordHeadBytes:],
	}
	return nil
}

func (l *RaftLog) end(seek func(*pebble.Iterator) bool) (index uint64, _ error) {
	it, err := l.newRaftIter()
	_ = l.failure.haltOn(err)
	if seek(it) {
		index = uint64(numberOf(it.Key()))
	}
	return index, l.failure.haltOn(it.Close())
}

// FirstIndex returns 0 if the log is empty.
func (l *RaftLog) FirstIndex() (uint64, error) { return l.end((*pebble.Iterator).First) }

// LastIndex returns 0 if the log is empty.
func (l *RaftLog) LastIndex() (uint64, error) { return l.end((*pebble.Iterator).Last) }

// GetLog reads one record.
func (l *RaftLog) GetLog(index uint64, record *raft.Log) error {
	value, found, err := l.get(raftRecordKey(index))
	if l.failure.haltOn(err) == nil && !found {
		return raft.ErrLogNotFound
	}
	return l.failure.haltOn(l.damaged(decodeRaftRecord(index, value, record), replaceTheNode))
}

// write commits a batch, and has the head witness it.
func (l *RaftLog) write(fill func(*pebble.Batch) error) error {
	batch := l.db.NewBatch()
	_ = l.failure.haltOn(fill(batch))
	l.writing <- struct{}{}
	defer func() { <-l.writing }()
	writes := l.writes.Load() + 1
	_ = l.failure.haltOn(l.timed(batch.Len(), func() error {
		if err := cmp.Or(batch.Set(raftWritesKey, binary.BigEndian.AppendUint64(nil, writes), nil),
			batch.Commit(pebble.Sync)); err != nil {
			return err
		}
		return cmp.Or(l.head.move(writes), batch.Close())
	}))
	l.writes.Store(writes)
	return nil
}

// StoreLog adds one record.
func (l *RaftLog) StoreLog(record *raft.Log) error { return l.StoreLogs([]*raft.Log{record}) }

// StoreLogs adds records in one write.
func (l *RaftLog) StoreLogs(records []*raft.Log) error {
	return l.write(func(batch *pebble.Batch) (err error) {
		for _, record := range records {
			key := raftRecordKey(record.Index)
			op := batch.SetDeferred(len(key), raftRecordHeadBytes+len(record.Data))
			copy(op.Key, key)
			binary.BigEndian.PutUint64(op.Value[4:], record.Term)
			op.Value[12] = byte(record.Type)
			copy(op.Value[raftRecordHeadBytes:], record.Data)
			binary.BigEndian.PutUint32(op.Value, crc32.ChecksumIEEE(op.Value[4:]))
			err = cmp.Or(err, op.Finish())
		}
		return err
	})
}

// ErrDiverged says that a node has committed entries that its cluster's leader lacks.
var ErrDiverged = errors.New("this node has committed entries that differ from its leader's, so another node has " +
	"lost trades that were acknowledged.\n" +
	"Stop every node and keep this folder, which has them. Compare riskgate journal on a backup of each folder, and " +
	"found a new cluster on the one to keep")

// DeleteRange drops the log's beginning, once a snapshot covers it, or its end, if a leader has other records there.
// A leader never has others in place of those that were committed, unless a node has lost what it had promised to keep.
func (l *RaftLog) DeleteRange(first, last uint64) error {
	begins, _ := l.FirstIndex()
	if first > begins && first <= l.Committed() {
		l.failure.stop(fmt.Errorf("the leader would replace record %d of Raft's log: %w", first, ErrDiverged))
		return ErrDiverged
	}
	return l.write(func(batch *pebble.Batch) error {
		if first <= begins {
			if err := batch.Set(raftCutKey, nil, nil); err != nil {
				return err
			}
		}
		return batch.DeleteRange(raftRecordKey(first), raftRecordKey(last+1), nil)
	})
}

// CheckSnapshot requires that Raft's snapshot, which ends at an index, covers what the log has dropped. The index
// is 0 if there is no snapshot. The library passes over one that it cannot read.
func (l *RaftLog) CheckSnapshot(index uint64) error {
	first, _ := l.FirstIndex()
	_, wasCut, err := l.get(raftCutKey)
	if err != nil {
		return err
	}
	if first > index+1 || wasCut && index == 0 {
		return l.damaged(fmt.Errorf("the snapshot of Raft's log in %s is corrupt or gone", l.path("snapshots")),
			replaceTheNode)
	}
	return nil
}

// IsMonotonic has the library empty the log once it installs a snapshot, so that the log never has a gap.
func (*RaftLog) IsMonotonic() bool { return true }

// Set stores a value, and counts as one of Raft's writes.
func (l *RaftLog) Set(name, value []byte) error {
	return l.write(func(batch *pebble.Batch) error { return batch.Set(raftValueKey(name), value, nil) })
}

// Remember stores a value that it does no harm to lose. Unlike Set, it does not change Writes.
func (l *RaftLog) Remember(name, value []byte) {
	_ = l.failure.haltOn(l.db.Set(raftValueKey(name), value, pebble.Sync))
}

// Get returns nil for a value that is not there.
func (l *RaftLog) Get(name []byte) ([]byte, error) {
	value, _, err := l.get(raftValueKey(name))
	return value, l.failure.haltOn(err)
}

// SetUint64 is Set for a number.
func (l *RaftLog) SetUint64(name []byte, n uint64) error {
	return l.Set(name, binary.BigEndian.AppendUint64(nil, n))
}

// GetUint64 returns 0 for a number that is not there.
func (l *RaftLog) GetUint64(name []byte) (uint64, error) {
	value, err := l.Get(name)
	return uint64(numberOf(value)), err
}

// Writes returns how many writes are on disk. It never goes down, unless the folder is put back from an older copy.
func (l *RaftLog) Writes() uint64 { return l.writes.Load() }

// Stall returns for how long a write to the log, or that of MarkCommitted, has been under way beyond what its size
// explains.
func (l *RaftLog) Stall() time.Duration { return max(l.database.Stall(), l.committedTimer.Stall()) }

// Committed returns the last record that MarkCommitted was told of, in this process or an earlier one.
func (l *RaftLog) Committed() uint64 { return l.committed.Load() }

// MarkCommitted records that a majority has the log up to an index. Calls must not overlap.
func (l *RaftLog) MarkCommitted(index uint64) {
	if index > l.committed.Load() {
		_ = l.failure.haltOn(l.committedTimer.timed(0, func() error { return l.committedFile.move(index) }))
		l.committed.Store(index)
	}
}
