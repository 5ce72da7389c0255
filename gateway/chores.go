package gateway

import (
	"runtime/debug"
	"time"

	"github.com/riskgate/riskgate/internal/support/ticking"
)

const (
	choreInterval = 200 * time.Millisecond
	// snapshotRetry is the pause after a snapshot fails. Trading goes on without one; only a restart gets slower.
	snapshotRetry = time.Minute
)

// startChores takes snapshots, and serves the commands that read a running gateway's journal.
func (t *term) startChores() (stop func()) {
	var notBefore time.Time
	audits := auditSchedule{last: time.Now()}
	return ticking.Every(choreInterval, func() {
		if err := t.journal.ServeReaders(); err != nil {
			t.log.Error().Err(err).Msg("cannot make a checkpoint for a reader")
		}
		started, isDue := time.Now(), t.journal.SnapshotDue()
		if t.journal.Following() || t.journal.Err() != nil || started.Before(notBefore) ||
			!isDue && !audits.isDue(started, t.clusterStatus()) {
			return
		}
		if err := t.Sequencer.Snapshot(); err != nil {
			t.log.Error().Err(err).Msg("cannot write a snapshot")
			notBefore = time.Now().Add(snapshotRetry)
			return
		}
		if audits.last, audits.took = time.Now(), time.Since(started); isDue {
			t.log.Info().Dur("took_ms", audits.took).Msg("wrote a snapshot")
		}
	})
}

// followMarket gives a session to each venue that a command adds. After a close, which takes a few
// times the memory that trading does, it hands that back to the system.
func (t *term) followMarket() (stop func()) {
	date := t.Monitor.Latest().Date()
	return ticking.Every(choreInterval, func() {
		f := t.Monitor.Latest()
		if err := t.acceptor.Admit(f.Market.VenueIDs()...); err != nil && t.journal.Err() == nil {
			t.log.Error().Err(err).Msg("cannot open a new venue's session")
		}
		if f.Date() != date {
			date = f.Date()
			debug.FreeOSMemory()
		}
	})
}
