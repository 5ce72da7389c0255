package gateway

import (
	"runtime/debug"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	choreInterval = 200 * time.Millisecond
	// snapshotRetry is the pause after a snapshot fails. Trading goes on without one; only a restart gets slower.
	snapshotRetry = time.Minute
	// A cluster's nodes compare their state at each snapshot. So its leader also takes one this often, if
	// anything has happened, or less often where that would take over a hundredth of its time.
	auditInterval, auditShare = 5 * time.Second, 100
)

// startChores takes snapshots, and serves the commands that read a running gateway's journal.
func (t *tenure) startChores() (stop func()) {
	var notBefore time.Time
	nextAudit := time.Now().Add(auditInterval)
	return ticking.Every(choreInterval, func() {
		if err := t.journal.ServeReaders(); err != nil {
			t.log.Error().Err(err).Msg("cannot make a checkpoint for a reader")
		}
		started, isDue := time.Now(), t.journal.SnapshotDue()
		if t.journal.Following() || t.journal.Err() != nil || started.Before(notBefore) || !isDue && (started.Before(nextAudit) || !t.needsAudit()) {
			return
		}
		if err := t.Sequencer.Snapshot(); err != nil {
			t.log.Error().Err(err).Msg("cannot write a snapshot")
			notBefore = time.Now().Add(snapshotRetry)
			return
		}
		took := time.Since(started)
		if nextAudit = time.Now().Add(max(auditInterval, auditShare*took)); isDue {
			t.log.Info().Dur("took_ms", took).Msg("wrote a snapshot")
		}
	})
}

// needsAudit reports whether some node has not been compared at the journal's end.
func (t *tenure) needsAudit() bool {
	c := t.clusterStatus()
	return c != nil && slices.ContainsFunc(c.Nodes, func(n api.Node) bool { return n.Reachable && n.ComparedAt < n.Entry })
}

// followMarket gives a session to each venue that a command adds. After a close, which takes a few
// times the memory that trading does, it hands that back to the system.
func (t *tenure) followMarket() (stop func()) {
	date := t.Monitor.Frame().Date()
	return ticking.Every(choreInterval, func() {
		f := t.Monitor.Frame()
		if err := t.acceptor.Admit(f.Market.VenueIDs()...); err != nil && t.journal.Err() == nil {
			t.log.Error().Err(err).Msg("cannot open a new venue's session")
		}
		if f.Date() != date {
			date = f.Date()
			debug.FreeOSMemory()
		}
	})
}
