package gateway

import (
	"time"

	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/ticking"
)

const (
	choreInterval = 200 * time.Millisecond
	// snapshotRetry is the pause after a snapshot fails. Trading goes on without one; only a restart gets slower.
	snapshotRetry = time.Minute
)

// startChores takes snapshots, and serves the commands that read a running gateway's journal.
func (g *Gateway) startChores(s *sequencer.Sequencer) (stop func()) {
	var notBefore time.Time
	return ticking.Every(choreInterval, func() {
		if err := g.journal.ServeReaders(); err != nil {
			g.log.Error().Err(err).Msg("cannot make a checkpoint for a reader")
		}
		started := time.Now()
		if !g.journal.SnapshotDue() || started.Before(notBefore) {
			return
		}
		if err := s.Snapshot(); err != nil {
			g.log.Error().Err(err).Msg("cannot write a snapshot")
			notBefore = time.Now().Add(snapshotRetry)
			return
		}
		g.log.Info().Dur("took_ms", time.Since(started)).Msg("wrote a snapshot")
	})
}
