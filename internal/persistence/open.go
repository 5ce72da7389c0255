package persistence

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fast/tuning"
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

	// Opening for writing discards a torn log, and with it what might be saved of a damaged one. So look first.
	s, err := inspect(f, log)
	isNew := s == nil || s.db.FormatMajorVersion() < tuning.PebbleFormat
	if s != nil {
		err = s.db.Close()
	}
	if err == nil {
		if err = j.attach(f, isNew, log); err != nil {
			err = fmt.Errorf("data folder %s: %w", dir, err)
		}
	}
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	j.startCommitter()
	return j, nil
}

// inspect opens a journal without changing it, and checks its format and its length. It returns nil if there is none.
func inspect(f folder, log zerolog.Logger) (*store, error) {
	head, err := f.readHead()
	if err != nil {
		return nil, err
	}
	s, err := openStore(f, true, log)
	switch {
	case err == nil:
	case !f.has(journalName) || errors.Is(err, pebble.ErrDBDoesNotExist):
		return nil, f.checkLength(0, head)
	default:
		return nil, f.damaged(err, restoreABackup+". If a later release wrote it, use that release")
	}
	last, err := s.lastEntry()
	if err = f.damaged(cmp.Or(err, s.checkLogs()), restoreABackup); err == nil {
		err = cmp.Or(f.checkLength(last, head), s.checkFormat(last))
	}
	if err != nil {
		_ = s.db.Close()
		return nil, err
	}
	return s, nil
}

func (f folder) checkLength(last, head entryNumber) error {
	if last >= head {
		return nil
	}
	return f.damaged(fmt.Errorf("entries %d to %d were synced and cannot be read: a file in %s is corrupt, cut short or gone", last+1, head, f.path(journalName)),
		restoreABackup+". To go on without those entries, losing trades that were acknowledged, delete "+f.path(headName))
}

// attach opens an inspected folder for writing.
func (j *Journal) attach(f folder, isNew bool, log zerolog.Logger) (err error) {
	// Pebble makes its first log before it takes on the format asked for, so that log must not be used.
	if isNew {
		s, err := openStore(f, false, log)
		if err == nil {
			err = s.failure.await(s.db.Close)
		}
		if err != nil {
			return err
		}
	}
	if j.store, err = openStore(f, false, log); err != nil {
		return err
	}
	if err = j.failure.await(func() error { return j.findEnd(log) }); err != nil {
		_ = j.failure.await(j.db.Close)
	}
	return err
}

func (j *Journal) findEnd(log zerolog.Logger) (err error) {
	if j.durable, err = j.lastEntry(); err != nil {
		return err
	}
	j.open.reset(j.durable + 1)
	if j.chain, _, err = j.entry(j.durable); err != nil {
		return err
	}
	if j.durable > 0 && !j.has(headName) {
		log.Warn().Uint64("entries", uint64(j.durable)).Msg("the data folder has no head file, so the journal's length is taken on trust")
	}
	if err = cmp.Or(j.raiseFormat(log), j.createHead(j.durable), j.sub(checkpointsName).create()); err != nil {
		return err
	}
	j.head, err = j.fs.OpenReadWrite(j.path(headName), vfs.WriteCategoryUnspecified)
	return err
}
