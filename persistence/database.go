package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	crdberrors "github.com/cockroachdb/errors"
	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// database is a Pebble database that holds a log: the journal, or Raft's. It has two defences against
// Pebble, which takes damage for a write that a crash tore, and drops the rest of its log without a word.
//
//   - That happens in the last 32 KiB of a write-ahead log, and if one is cut short or gone. So the file head, beside
//     the database, witnesses the log's length, and a start refuses a log that is shorter.
//   - It happens anywhere in a new database's first write-ahead log, which has an older format. So that one is never used.
type database struct {
	folder  // has the database and its head
	kind    *databaseKind
	db      *pebble.DB
	failure *failure
	head    witness // only if it is open for writing
	writeTimer
}

// databaseKind is what differs between the two logs.
type databaseKind struct {
	name string // of the database's folder
	// measure checks a log as far as a start needs, and returns its length.
	measure func(*database) (uint64, error)
	// These say what is wrong, and what to do: if the database cannot be opened, if its head is damaged, and if it is
	// too short.
	remedy     string
	headRemedy func(folder) string
	shortfall  func(f folder, length, head uint64) error
}

func (f folder) openDatabase(kind *databaseKind, readOnly bool, fails *failure, log zerolog.Logger) (*database, error) {
	d := &database{folder: f, kind: kind, failure: fails}
	options := tuning.Pebble(haltingFS{f.fs, fails})
	options.ReadOnly = readOnly
	options.Logger = pebbleLogger{log, fails}
	options.EventListener = fails.listener()
	err := fails.await(func() (err error) {
		d.db, err = pebble.Open(f.path(kind.name), options)
		return err
	})
	if place := crdberrors.FlattenDetails(err); place != "" {
		return nil, fmt.Errorf("%w (%s)", err, place)
	} else if err != nil {
		return nil, err
	}
	return d, nil
}

// inspect opens a log without changing it, and checks it against its head. It returns nil if there is none.
func (f folder) inspect(kind *databaseKind, log zerolog.Logger) (_ *database, length uint64, _ error) {
	head, err := f.readWitness(headName, kind.headRemedy(f))
	if err != nil {
		return nil, 0, err
	}
	d, err := f.openDatabase(kind, true, newFailure(), log)
	switch {
	case err == nil:
		length, err = kind.measure(d)
	case !f.has(kind.name) || errors.Is(err, pebble.ErrDBDoesNotExist):
		err = nil
	default:
		err = f.damaged(err, kind.remedy+". If a later release wrote it, use that release")
	}
	if err == nil && length < head {
		err = kind.shortfall(f, length, head)
	}
	if err != nil && d != nil {
		_ = d.db.Close()
		d = nil
	}
	return d, length, err
}

// openForWriting opens a log, and creates it if need be. It looks first, since to open Pebble for writing
// discards a torn tail, and with it what might be saved of a damaged one.
func (f folder) openForWriting(
	kind *databaseKind, fails *failure, log zerolog.Logger,
) (_ *database, length uint64, _ error) {
	d, length, err := f.inspect(kind, log)
	isNew := d == nil || d.db.FormatMajorVersion() < tuning.PebbleFormat
	if d != nil {
		err = d.db.Close()
	}
	if err != nil {
		return nil, 0, err
	}
	if length > 0 && !f.has(headName) {
		log.Warn().Uint64("length", length).Msgf("%s has no head file, so its length is taken on trust",
			f.path(kind.name))
	}
	if isNew {
		if d, err = f.openDatabase(kind, false, fails, log); err == nil {
			err = d.close()
		}
	}
	if err == nil {
		d, err = f.openDatabase(kind, false, fails, log)
	}
	if err == nil {
		if d.head, err = f.openWitness(headName, length); err != nil {
			_ = d.close()
		}
	}
	if err != nil {
		return nil, 0, fmt.Errorf("data folder %s: %w", f.dir, err)
	}
	return d, length, nil
}

func (d *database) close() error {
	return d.failure.await(func() error { return errors.Join(d.head.close(), d.db.Close()) })
}

// get returns a copy of a key's value.
func (d *database) get(key []byte) (value []byte, found bool, err error) {
	stored, closer, err := d.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, err
	}
	return append(value, stored...), true, closer.Close()
}

// slowestDisk, in bytes a second, gives a large write more time before it counts as stalled.
const slowestDisk = 10 << 20

// writeTimer tells when a write hangs. The zero value is ready to use.
type writeTimer struct {
	// due is when the write that is under way should have ended, or nil.
	due atomic.Pointer[time.Time]
}

// timed does a write of so many bytes, on which an acknowledgement may wait. Calls must not overlap.
func (t *writeTimer) timed(bytes int, write func() error) error {
	t.due.Store(new(time.Now().Add(time.Duration(bytes) * time.Second / slowestDisk)))
	defer t.due.Store(nil)
	return write()
}

// Stall returns for how long a write has been under way, beyond what its size explains. It never waits.
func (t *writeTimer) Stall() time.Duration {
	if due := t.due.Load(); due != nil {
		return max(0, time.Since(*due))
	}
	return 0
}

// checkpoint puts in a folder a copy, made of hard links, of a log that has at least the given length.
func (d *database) checkpoint(to folder, length uint64) error {
	// With everything flushed to tables, the copy can do without the write-ahead log. One that is copied
	// while it is being written could look damaged.
	if err := cmp.Or(to.create(), d.db.Flush()); err != nil {
		return err
	}
	if err := d.db.Checkpoint(to.path(d.kind.name)); err != nil {
		return err
	}
	names, err := to.sub(d.kind.name).list()
	for _, name := range names {
		if strings.HasSuffix(name, logSuffix) {
			err = errors.Join(err, d.fs.Remove(to.path(d.kind.name, name)))
		}
	}
	return errors.Join(err, to.writeBytes(headName, encodeWitness(length)))
}
