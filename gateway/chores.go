package gateway

import (
	"runtime/debug"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/monitor"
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

// followMarket gives a session to each venue that a command adds. After a close, which takes a few
// times the memory that trading does, it hands that back to the system.
func (g *Gateway) followMarket(acceptor *fix.Acceptor, m *monitor.Monitor) (stop func()) {
	date := m.Frame().Date()
	return ticking.Every(choreInterval, func() {
		f := m.Frame()
		if err := acceptor.Admit(f.Market.VenueIDs()...); err != nil {
			g.log.Error().Err(err).Msg("cannot open a new venue's session")
		}
		if f.Date() != date {
			date = f.Date()
			debug.FreeOSMemory()
		}
	})
}
