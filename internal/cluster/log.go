package cluster

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// raftLog is raft.LogStore and raft.StableStore on Pebble. Every write is synced.
//
//	'l' index → a CRC-32 of the rest, the term, the type and the data
//	'v' name  → the term, or the last vote
type raftLog struct {
	db   *pebble.DB
	halt func(error) // never returns
}

const logHeadBytes = 4 + 8 + 1

func logKey(index uint64) []byte { return binary.BigEndian.AppendUint64([]byte{'l'}, index) }

// openLog takes what to call on a failure. The library would panic on some, and go on without its disk after others.
func openLog(dir string, fail func(error)) (l *raftLog, err error) {
	report := func(err error) { fail(fmt.Errorf("the cluster's log in %s has failed: %w", dir, err)) }
	l = &raftLog{halt: func(err error) {
		report(err)
		select {}
	}}
	options := tuning.Pebble(vfs.Default)
	options.Logger, options.EventListener = haltingLogger(l.halt), &pebble.EventListener{BackgroundError: report}
	if l.db, err = pebble.Open(dir, options); err != nil {
		return nil, fmt.Errorf("the cluster's log in %s: %w; if it is damaged, replace the node", dir, err)
	}
	return l, nil
}

type haltingLogger func(error)

func (haltingLogger) Infof(string, ...any)                   {}
func (haltingLogger) Errorf(string, ...any)                  {}
func (halt haltingLogger) Fatalf(format string, args ...any) { halt(fmt.Errorf(format, args...)) }

func (l *raftLog) check(err error) error {
	if err != nil {
		l.halt(err)
	}
	return nil
}

func (l *raftLog) end(seek func(*pebble.Iterator) bool) (index uint64, _ error) {
	it, err := l.db.NewIter(&pebble.IterOptions{LowerBound: logKey(0), UpperBound: logKey(math.MaxUint64)})
	if _ = l.check(err); seek(it) {
		index = binary.BigEndian.Uint64(it.Key()[1:])
	}
	return index, l.check(it.Close())
}

func (l *raftLog) FirstIndex() (uint64, error) { return l.end((*pebble.Iterator).First) }
func (l *raftLog) LastIndex() (uint64, error)  { return l.end((*pebble.Iterator).Last) }

// get returns nil for a key that is not there.
func (l *raftLog) get(key []byte) []byte {
	stored, closer, err := l.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil
	}
	_ = l.check(err)
	defer closer.Close()
	return append([]byte{}, stored...)
}

func (l *raftLog) GetLog(index uint64, log *raft.Log) error {
	value := l.get(logKey(index))
	if value == nil {
		return raft.ErrLogNotFound
	} else if len(value) < logHeadBytes || binary.BigEndian.Uint32(value) != crc32.ChecksumIEEE(value[4:]) {
		l.halt(fmt.Errorf("its record %d is damaged; replace the node", index))
	}
	*log = raft.Log{Index: index, Term: binary.BigEndian.Uint64(value[4:]), Type: raft.LogType(value[12]), Data: value[logHeadBytes:]}
	return nil
}

func (l *raftLog) StoreLog(log *raft.Log) error { return l.StoreLogs([]*raft.Log{log}) }

func (l *raftLog) StoreLogs(logs []*raft.Log) (err error) {
	batch := l.db.NewBatch()
	for _, log := range logs {
		op := batch.SetDeferred(len(logKey(0)), logHeadBytes+len(log.Data))
		copy(op.Key, logKey(log.Index))
		binary.BigEndian.PutUint64(op.Value[4:], log.Term)
		op.Value[12] = byte(log.Type)
		copy(op.Value[logHeadBytes:], log.Data)
		binary.BigEndian.PutUint32(op.Value, crc32.ChecksumIEEE(op.Value[4:]))
		err = cmp.Or(err, op.Finish())
	}
	return l.check(cmp.Or(err, batch.Commit(pebble.Sync), batch.Close()))
}

func (l *raftLog) DeleteRange(first, last uint64) error {
	return l.check(l.db.DeleteRange(logKey(first), logKey(last+1), pebble.Sync))
}

// IsMonotonic has the library empty the log once it installs a snapshot, so that the log never has a gap.
func (*raftLog) IsMonotonic() bool { return true }

func (l *raftLog) Set(key, value []byte) error {
	return l.check(l.db.Set(append([]byte{'v'}, key...), value, pebble.Sync))
}

func (l *raftLog) Get(key []byte) ([]byte, error) { return l.get(append([]byte{'v'}, key...)), nil }

func (l *raftLog) SetUint64(key []byte, n uint64) error {
	return l.Set(key, binary.BigEndian.AppendUint64(nil, n))
}

func (l *raftLog) GetUint64(key []byte) (uint64, error) {
	if value, _ := l.Get(key); len(value) == 8 {
		return binary.BigEndian.Uint64(value), nil
	}
	return 0, nil
}
