package gateway

import (
	"runtime/debug"
	"time"

	"github.com/riskgate/riskgate/internal/support/ticking"
)

const (
	// maintenanceInterval is how often each background task looks for work.
	maintenanceInterval = 200 * time.Millisecond
	// snapshotRetry is the pause after a snapshot fails. Trading goes on without one; only a restart gets slower.
	snapshotRetry = time.Minute
)

// startSnapshots writes snapshots as they fall due, and makes checkpoints for other processes that read the journal.
func (t *term) startSnapshots() (stop func()) {
	var retryAt time.Time
	audits := auditSchedule{last: time.Now()}
	return ticking.Every(maintenanceInterval, func() {
		if err := t.journal.ServeReaders(); err != nil {
			t.log.Error().Err(err).Msg("cannot make a checkpoint for a reader")
		}
		started := time.Now()
		if t.journal.Following() || t.journal.Err() != nil || started.Before(retryAt) {
			return
		}
		isDue := t.journal.Snapshots().Due()
		if !isDue && !audits.isDue(started, t.clusterStatus()) {
			return
		}
		if err := t.Sequencer.Snapshot(); err != nil {
			t.log.Error().Err(err).Msg("cannot write a snapshot")
			retryAt = time.Now().Add(snapshotRetry)
			return
		}
		audits.last = time.Now()
		audits.took = time.Since(started)
		if isDue { // Audits are too frequent to log.
			t.log.Info().Dur("took_ms", audits.took).Msg("wrote a snapshot")
		}
	})
}

// startWatchingMarket opens a session for each venue that a command adds. It also returns memory to the system after
// each close, because a close uses a few times as much memory as trading does.
func (t *term) startWatchingMarket() (stop func()) {
	date := t.Monitor.Latest().Date()
	return ticking.Every(maintenanceInterval, func() {
		latest := t.Monitor.Latest()
		if err := t.acceptor.Admit(latest.Market.VenueIDs()...); err != nil && t.journal.Err() == nil {
			t.log.Error().Err(err).Msg("cannot open a new venue's session")
		}
		if latest.Date() != date {
			date = latest.Date()
			debug.FreeOSMemory()
		}
	})
}
