package raftlog

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/cockroachdb/pebble/v2"
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/logdb"
)

// These are the offsets of a stored record's fields. Its checksum comes first.
const (
	termOffset = crc32.Size
	typeOffset = termOffset + 8
	dataOffset = typeOffset + 1
)

func decodeRecord(index uint64, value []byte, record *raft.Log) error {
	if len(value) < dataOffset || binary.BigEndian.Uint32(value) != crc32.ChecksumIEEE(value[termOffset:]) {
		return fmt.Errorf("record %d of Raft's log fails its checksum", index)
	}
	*record = raft.Log{
		Index: index,
		Term:  binary.BigEndian.Uint64(value[termOffset:]),
		Type:  raft.LogType(value[typeOffset]),
		Data:  value[dataOffset:],
	}
	return nil
}

// StoreLog adds one record.
func (l *Log) StoreLog(record *raft.Log) error { return l.StoreLogs([]*raft.Log{record}) }

// StoreLogs adds records in one write.
func (l *Log) StoreLogs(records []*raft.Log) error {
	return l.write(func(batch *pebble.Batch) (err error) {
		for _, record := range records {
			key := logdb.Key(recordPrefix, record.Index)
			op := batch.SetDeferred(len(key), dataOffset+len(record.Data))
			copy(op.Key, key)
			binary.BigEndian.PutUint64(op.Value[termOffset:], record.Term)
			op.Value[typeOffset] = byte(record.Type)
			copy(op.Value[dataOffset:], record.Data)
			binary.BigEndian.PutUint32(op.Value, crc32.ChecksumIEEE(op.Value[termOffset:]))
			err = cmp.Or(err, op.Finish())
		}
		return err
	})
}

// GetLog reads one record.
func (l *Log) GetLog(index uint64, record *raft.Log) error {
	value, found, err := l.db.Lookup(logdb.Key(recordPrefix, index))
	l.db.Failure.HaltOn(err)
	if !found {
		return raft.ErrLogNotFound
	}
	l.db.Failure.HaltOn(l.db.Dir.Damaged(decodeRecord(index, value, record), replaceTheNode))
	return nil
}

// FirstIndex returns the first record's index, or 0 if the log is empty.
func (l *Log) FirstIndex() (uint64, error) { return l.indexAt((*pebble.Iterator).First), nil }

// LastIndex returns the last record's index, or 0 if the log is empty.
func (l *Log) LastIndex() (uint64, error) { return l.indexAt((*pebble.Iterator).Last), nil }

// indexAt returns the index of the record that seek finds, or 0 if it finds none.
func (l *Log) indexAt(seek func(*pebble.Iterator) bool) (index uint64) {
	it, err := l.db.NewIter(allRecords)
	l.db.Failure.HaltOn(err)
	if seek(it) {
		index = logdb.TrailingNumber(it.Key())
	}
	l.db.Failure.HaltOn(it.Close())
	return index
}

// eachRecord calls visit for the records in order, until it fails. A record is valid only during its visit.
func eachRecord(db *logdb.DB, visit func(*raft.Log) error) error {
	var record raft.Log
	return db.Each(allRecords, func(it *pebble.Iterator) error {
		if err := decodeRecord(logdb.TrailingNumber(it.Key()), it.Value(), &record); err != nil {
			return err
		}
		return visit(&record)
	})
}

// measure returns the count of writes. It first checks every record, because Pebble would not notice that one of
// several write-ahead logs is gone.
func measure(db *logdb.DB) (uint64, error) {
	var previous uint64
	err := eachRecord(db, func(record *raft.Log) error {
		if previous != 0 && record.Index != previous+1 {
			return fmt.Errorf("records %d to %d of Raft's log are missing", previous+1, record.Index-1)
		}
		previous = record.Index
		return nil
	})
	writes, _, lookupErr := db.Lookup(writesKey)
	return logdb.TrailingNumber(writes), db.Dir.Damaged(cmp.Or(err, lookupErr), replaceTheNode)
}

// ErrDiverged says that a node has committed entries that its cluster's leader lacks.
var ErrDiverged = errors.New("this node has committed entries that differ from its leader's, " +
	"so another node has lost trades that were acknowledged.\n" +
	"Stop every node and keep this folder, which has them. " +
	"Compare riskgate journal on a backup of each folder, and found a new cluster on the one to keep")

// DeleteRange drops the log's beginning, once a snapshot covers it, or its end, if the leader has other records there.
// It refuses to drop a committed record from the end: a leader would ask for that only if another node had lost
// records that it had promised to keep.
func (l *Log) DeleteRange(first, last uint64) error {
	dropsBeginning := first <= l.indexAt((*pebble.Iterator).First)
	if !dropsBeginning && first <= l.Committed() {
		l.db.Failure.Stop(fmt.Errorf("the leader would replace record %d of Raft's log: %w", first, ErrDiverged))
		return ErrDiverged
	}
	return l.write(func(batch *pebble.Batch) error {
		if dropsBeginning {
			if err := batch.Set(truncatedKey, nil, nil); err != nil {
				return err
			}
		}
		return batch.DeleteRange(logdb.Key(recordPrefix, first), logdb.Key(recordPrefix, last+1), nil)
	})
}

// CheckSnapshot returns an error unless Raft's snapshot covers all the records that the log has dropped. index is the
// last record that the snapshot covers, or 0 if there is no snapshot. The check is needed because the library skips a
// snapshot that it cannot read.
func (l *Log) CheckSnapshot(index uint64) error {
	_, wasTruncated, err := l.db.Lookup(truncatedKey)
	if err != nil {
		return err
	}
	hasGap := l.indexAt((*pebble.Iterator).First) > index+1
	if hasGap || wasTruncated && index == 0 {
		cause := fmt.Errorf("the snapshot of Raft's log in %s is corrupt or gone", l.db.Dir.Path("snapshots"))
		return l.db.Dir.Damaged(cause, replaceTheNode)
	}
	return nil
}

// IsMonotonic tells the library to empty the log when it installs a snapshot, so that the log never has a gap.
func (*Log) IsMonotonic() bool { return true }
