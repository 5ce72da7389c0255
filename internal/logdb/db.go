// Package logdb keeps a log in a Pebble database so that neither a failed write nor a lost one can go unnoticed. The
// journal and Raft's log are both built on it.
//
// Pebble mistakes some damage for a write that a crash left incomplete, and silently drops the rest of its write-ahead
// log. There are two such cases, each with its defence:
//
//   - The damage is in the last 32 KiB of a write-ahead log, or the log is cut short or gone. The file "head", beside
//     the database, records the log's length, and a shorter log is refused.
//   - The damage is anywhere in a new database's first write-ahead log, which has an older format. A new database is
//     closed and opened again before its first write, so that log is never used.
package logdb

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	crdberrors "github.com/cockroachdb/errors"
	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// HeadName is the file, beside a database, that records its log's length.
const HeadName = "head"

// DB is an open database.
type DB struct {
	*pebble.DB
	Dir     Folder // holds the database's own folder and the head file
	Failure *Failure
	Head    CounterFile // open only if the database is open for writing
	Timer   WriteTimer
	kind    *Kind
}

// Kind describes one kind of log: the journal, or Raft's log.
type Kind struct {
	Name string // of the database's folder
	// Measure makes the checks that are needed at every start, and returns the log's length.
	Measure func(*DB) (uint64, error)
	// Range is the format in which a message names a part of the log, given its first and last numbers.
	Range string

	// Remedy tells an operator what to do if the database cannot be opened.
	Remedy string
	// HeadRemedy tells an operator what to do if the head file, whose path it is given, is damaged.
	HeadRemedy func(head string) string
	// TooShortRemedy tells an operator what to do if the log is shorter than its head file says.
	TooShortRemedy func(head string) string
}

func (k *Kind) open(dir Folder, readOnly bool, failure *Failure, log zerolog.Logger) (*DB, error) {
	db := &DB{Dir: dir, Failure: failure, kind: k}
	options := tuning.Pebble(haltingFS{dir.FS, failure})
	options.ReadOnly = readOnly
	options.Logger = pebbleLogger{log, failure}
	options.EventListener = failure.eventListener()
	err := failure.Await(func() (err error) {
		db.DB, err = pebble.Open(dir.Path(k.Name), options)
		return err
	})
	if details := crdberrors.FlattenDetails(err); details != "" {
		err = fmt.Errorf("%w (%s)", err, details)
	}
	if err != nil {
		return nil, err
	}
	return db, nil
}

// OpenReadOnly opens the log in a folder, checks it against its head file and returns its length. The DB is nil if
// the folder has no log, or if there is an error.
func (k *Kind) OpenReadOnly(dir Folder, log zerolog.Logger) (db *DB, length uint64, err error) {
	head, err := ReadCounterFile(dir, HeadName, k.HeadRemedy(dir.Path(HeadName)))
	if err != nil {
		return nil, 0, err
	}
	db, err = k.open(dir, true, NewFailure(), log)
	switch {
	case err == nil:
		length, err = k.Measure(db)
	case !dir.Has(k.Name) || errors.Is(err, pebble.ErrDBDoesNotExist):
		err = nil
	default:
		err = dir.Damaged(err, k.Remedy+". If a later release wrote it, use that release")
	}
	if err == nil && length < head {
		cause := fmt.Errorf(k.Range+" were synced and cannot be read: a file in %s is corrupt, cut short or gone",
			length+1, head, dir.Path(k.Name))
		err = dir.Damaged(cause, k.TooShortRemedy(dir.Path(HeadName)))
	}
	if err != nil && db != nil {
		_ = db.DB.Close()
		db = nil
	}
	return db, length, err
}

// Open opens the log in a folder for writing, creating it if need be, and returns its length. It checks the log
// read-only first, because opening Pebble for writing discards a tail that looks incomplete. If that tail is
// damaged instead, part of it might still be saved.
func (k *Kind) Open(dir Folder, failure *Failure, log zerolog.Logger) (db *DB, length uint64, err error) {
	db, length, err = k.OpenReadOnly(dir, log)
	isNew := db == nil || db.FormatMajorVersion() < tuning.PebbleFormat
	if db != nil {
		err = db.DB.Close()
	}
	if err != nil {
		return nil, 0, err
	}
	if length > 0 && !dir.Has(HeadName) {
		log.Warn().Uint64("length", length).
			Msgf("%s has no head file, so its length is taken on trust", dir.Path(k.Name))
	}
	if isNew { // Leave the first write-ahead log unused, as the package's comment explains.
		if db, err = k.open(dir, false, failure, log); err == nil {
			err = db.Close()
		}
	}
	if err == nil {
		db, err = k.open(dir, false, failure, log)
	}
	if err == nil {
		if db.Head, err = OpenCounterFile(dir, HeadName, length); err != nil {
			_ = db.Close()
		}
	}
	if err != nil {
		return nil, 0, fmt.Errorf("data folder %s: %w", dir, err)
	}
	return db, length, nil
}

// Close closes the head file and the database. After a failure it does not wait long for them.
func (db *DB) Close() error {
	return db.Failure.Await(func() error { return errors.Join(db.Head.Close(), db.DB.Close()) })
}

// LinkInto makes a copy of the database out of hard links. The log must have at least the given length, which goes in
// the copy's head file.
func (db *DB) LinkInto(to Folder, length uint64) error {
	// Once everything is flushed to tables, the copy needs no write-ahead log. One that was copied while it was being
	// written could look damaged.
	if err := cmp.Or(to.Create(), db.Flush()); err != nil {
		return err
	}
	copied := to.Sub(db.kind.Name)
	if err := db.Checkpoint(copied.Dir); err != nil {
		return err
	}
	names, err := copied.List()
	for _, name := range names {
		if strings.HasSuffix(name, WALSuffix) {
			err = errors.Join(err, to.FS.Remove(copied.Path(name)))
		}
	}
	return errors.Join(err, to.WriteBytes(HeadName, encodeCounter(length)))
}
