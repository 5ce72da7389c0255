package gateway

import (
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/sequencer"
)

const (
	choreInterval = 200 * time.Millisecond
	// snapshotRetry is the pause after a snapshot fails. Trading goes on without one; only a restart gets slower.
	snapshotRetry = time.Minute
)

// every calls do at an interval, from one goroutine. stop returns once no call is under way.
func every(interval time.Duration, do func()) (stop func()) {
	stopping := make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				do()
			case <-stopping:
				return
			}
		}
	})
	return func() {
		close(stopping)
		running.Wait()
	}
}

// startChores takes snapshots, and serves the commands that read a running gateway's journal.
func (g *Gateway) startChores(s *sequencer.Sequencer) (stop func()) {
	var notBefore time.Time
	return every(choreInterval, func() {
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
