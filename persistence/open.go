package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
)

var journalKind = &logdb.Kind{
	Name:    journalName,
	Measure: measureJournal,
	Remedy:  restoreABackup,
	HeadRemedy: func(dir logdb.Folder) string {
		return "That file only witnesses the journal's length. Delete " + dir.Path(logdb.HeadName) +
			", then run riskgate verify"
	},
	TooShort: func(dir logdb.Folder, last, head uint64) error {
		cause := fmt.Errorf("entries %d to %d were synced and cannot be read: "+
			"a file in %s is corrupt, cut short or gone", last+1, head, dir.Path(journalName))
		return dir.Damaged(cause, restoreABackup+
			". To go on without those entries, losing trades that were acknowledged, delete "+dir.Path(logdb.HeadName))
	},
}

// measureJournal checks the journal's end and its format, and returns its number of entries.
func measureJournal(db *logdb.DB) (uint64, error) {
	s := newStore(db, nil)
	last, err := s.lastEntry()
	if err := s.damaged(cmp.Or(err, s.checkWALs())); err != nil {
		return 0, err
	}
	return uint64(last), s.checkFormat(last)
}

// openStore locks a data folder and opens its journal for writing, creating both if need be. It returns the number and
// the hash of the last entry.
func openStore(dir logdb.Folder, log zerolog.Logger) (s *store, last entryNumber, chain hash, err error) {
	if err := dir.Create(); err != nil {
		return nil, 0, chain, fmt.Errorf("data folder %s: %w", dir, err)
	}
	lock, err := lockForWriting(dir)
	if err != nil {
		return nil, 0, chain, err
	}
	db, length, err := journalKind.Open(dir, logdb.NewFailure(), log)
	if err != nil {
		return nil, 0, chain, errors.Join(err, lock.Close())
	}
	opened := newStore(db, lock.Close)
	err = db.Failure.Await(func() error {
		if _, _, err := opened.entry(entryNumber(length)); err != nil {
			return err
		}
		return cmp.Or(opened.raiseFormat(log), dir.Sub(checkpointsName).Create())
	})
	if err == nil {
		chain, err = opened.hashAt(entryNumber(length))
	}
	if err != nil {
		_ = db.Close()
		return nil, 0, chain, errors.Join(fmt.Errorf("data folder %s: %w", dir, err), lock.Close())
	}
	return opened, entryNumber(length), chain, nil
}

var errClosed = errors.New("the journal is closed")

// handle is a Journal's or a Replica's use of a store. In a cluster's node the two share one store, and the Journal can
// stop while the Replica goes on.
type handle struct {
	*store
	log zerolog.Logger
	// stopped is set when the store fails, and when this user of it stops or is closed.
	stopped *logdb.Failure
	// reading is held for reading around each use of the database that Close must wait for.
	reading sync.RWMutex
}

func newHandle(s *store, log zerolog.Logger) *handle {
	return &handle{store: s, log: log, stopped: s.db.Failure.Child()}
}

// Failed is closed once nothing more can be written, after a failure or Close. Err then gives the cause.
func (h *handle) Failed() <-chan struct{} { return h.stopped.Done() }

// Err returns nil until Failed is closed, and then the cause.
func (h *handle) Err() error { return h.stopped.Err() }

// Stall returns how much longer a write under way, to the journal or to Raft's log, has taken than its size explains.
// It never waits.
func (h *handle) Stall() time.Duration {
	if l := h.raftLog.Load(); l != nil {
		return max(h.db.Timer.Stall(), l.Stall())
	}
	return h.db.Timer.Stall()
}

// closeStore closes the databases once nobody reads them, and releases the folder. It is called after stopped is set.
// wait returns once the caller's own goroutines have ended.
func (h *handle) closeStore(wait func()) error {
	err := h.db.Failure.Await(func() error {
		wait()
		h.reading.Lock()
		defer h.reading.Unlock()
		if l := h.raftLog.Load(); l != nil {
			return errors.Join(l.Close(), h.db.Close())
		}
		return h.db.Close()
	})
	return cmp.Or(err, h.unlock())
}
