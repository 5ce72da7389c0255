package persistence

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// Open opens the journal of a data folder for writing, and creates both if need be.
func Open(dir string, log zerolog.Logger) (*Journal, error) { return OpenOn(vfs.Default, dir, log) }

// OpenOn is Open on another file system, such as one that simulates faults.
func OpenOn(fs vfs.FS, dir string, log zerolog.Logger) (*Journal, error) {
	f := folder{fs, dir}
	if err := f.create(); err != nil {
		return nil, fmt.Errorf("data folder %s: %w", dir, err)
	}
	lock, err := f.lockForWriting()
	if err != nil {
		return nil, err
	}
	j := newJournal(log)
	j.lock = lock
	d, length, err := f.openForWriting(journalKind, newFailure(), log)
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	j.store = &store{database: d}
	j.durable = entryNumber(length)
	if err := j.failure.await(func() error { return j.prepare(log) }); err != nil {
		_ = d.close()
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", dir, err), lock.Close())
	}
	j.startCommitter()
	return j, nil
}

var journalKind = &databaseKind{
	name:    journalName,
	measure: measureJournal,
	remedy:  restoreABackup,
	headRemedy: func(f folder) string {
		return "That file only witnesses the journal's length. Delete " + f.path(headName) +
			", then run riskgate verify"
	},
	shortfall: func(f folder, last, head uint64) error {
		return f.damaged(fmt.Errorf("entries %d to %d were synced and cannot be read: a file in %s is corrupt, cut "+
			"short or gone", last+1, head, f.path(journalName)),
			restoreABackup+". To go on without those entries, losing trades that were acknowledged, delete "+
				f.path(headName))
	},
}

func measureJournal(d *database) (uint64, error) {
	s := &store{database: d}
	last, err := s.lastEntry()
	if err := s.damaged(cmp.Or(err, s.checkLogs()), restoreABackup); err != nil {
		return 0, err
	}
	return uint64(last), s.checkFormat(last)
}

// prepare makes a journal that has just been opened ready for appends.
func (j *Journal) prepare(log zerolog.Logger) (err error) {
	j.open.reset(j.durable + 1)
	if j.chain, _, err = j.entry(j.durable); err != nil {
		return err
	}
	return cmp.Or(j.raiseFormat(log), j.sub(checkpointsName).create())
}
