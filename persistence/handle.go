package persistence

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
)

var errClosed = errors.New("the journal is closed")

// handle is a store together with the state of one of its users, a Journal or a Replica. In a cluster's node the two
// share one store, and each has its own handle, because the Journal can stop while the Replica goes on.
type handle struct {
	*store
	log zerolog.Logger
	// stopped is set when the store fails, and when this user of it stops or is closed.
	stopped *logdb.Failure
	// inUse is read-locked around each use of the database that Close must wait for.
	inUse sync.RWMutex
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
	if raftLog := h.raftLog.Load(); raftLog != nil {
		return max(h.db.Timer.Stall(), raftLog.Stall())
	}
	return h.db.Timer.Stall()
}

// closeStore closes the databases once nobody reads them, and releases the folder. It is called after stopped is set.
// It first calls wait, which must return once the caller's own goroutines have ended.
func (h *handle) closeStore(wait func()) error {
	err := h.db.Failure.Await(func() error {
		wait()
		h.inUse.Lock()
		defer h.inUse.Unlock()
		if raftLog := h.raftLog.Load(); raftLog != nil {
			return errors.Join(raftLog.Close(), h.db.Close())
		}
		return h.db.Close()
	})
	return cmp.Or(err, h.unlock())
}
