package persistence

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
)

// journalKind tells package logdb how to check a journal, and what to tell an operator if it is damaged.
var journalKind = &logdb.Kind{
	Name:    journalName,
	Measure: measureJournal,
	Remedy:  restoreABackup,
	Range:   "entries %d to %d",
	HeadRemedy: func(head string) string {
		return "That file only witnesses the journal's length. Delete " + head + ", then run riskgate verify"
	},
	TooShortRemedy: func(head string) string {
		return restoreABackup + ". To go on without those entries, losing trades that were acknowledged, delete " + head
	},
}

// measureJournal checks the journal's end and its format, and returns its number of entries.
func measureJournal(db *logdb.DB) (uint64, error) {
	s := newStore(db, nil)
	last, err := db.LastNumber(logdb.KeysFrom(entryPrefix, 0))
	if err = cmp.Or(err, s.checkWALs()); err != nil {
		return 0, s.damaged(err)
	}
	return last, s.checkFormat(entryNumber(last))
}

// checkWALs checks the chain of hashes through the entries that Pebble has only in write-ahead logs. Pebble knows which
// tables it should have, but would not notice that one of several write-ahead logs is gone.
func (s *store) checkWALs() error {
	inTables := logdb.KeysFrom(entryPrefix, 0)
	inTables.OnlyReadGuaranteedDurable = true
	flushed, err := s.db.LastNumber(inTables)
	if err != nil {
		return err
	}
	return s.scan(entryNumber(flushed+1), func(record) error { return nil })
}

// openStore locks a data folder and opens its journal for writing, creating both if need be. It also returns the
// position of the journal's end.
func openStore(dir logdb.Folder, log zerolog.Logger) (s *store, end Position, err error) {
	if err := dir.Create(); err != nil {
		return nil, end, fmt.Errorf("data folder %s: %w", dir, err)
	}
	lock, err := lockForWriting(dir)
	if err != nil {
		return nil, end, err
	}
	db, length, err := journalKind.Open(dir, logdb.NewFailure(), log)
	if err != nil {
		return nil, end, errors.Join(err, lock.Close())
	}
	opened := newStore(db, lock.Close)
	var chain hash
	err = db.Failure.Await(func() (err error) {
		if chain, _, err = opened.readEntry(entryNumber(length)); err != nil {
			return err
		}
		return cmp.Or(opened.raiseFormat(log), dir.Sub(checkpointsName).Create())
	})
	if err != nil {
		_ = db.Close()
		return nil, end, errors.Join(fmt.Errorf("data folder %s: %w", dir, err), lock.Close())
	}
	return opened, Position{length, chain[:]}, nil
}
