package gateway

import (
	"context"
	"fmt"
	"time"

	"github.com/riskgate/riskgate/internal/support/ticking"
)

// Ready reports whether venues can log on. In a cluster, only the leader is ready.
func (g *Gateway) Ready() bool {
	t := g.current.Load()
	if t == nil || !t.leading.Load() || g.stopping.Load() {
		return false
	}
	return t.journal.Err() == nil && g.checkDisk() == nil
}

// maxStall is how long a write may hang before the gateway says that it is not ready.
const maxStall = time.Second

// checkDisk returns an error while a write to the data folder hangs.
func (g *Gateway) checkDisk() error {
	var stall time.Duration
	if node := g.node.Load(); node != nil {
		stall = node.Replica().Stall()
	} else if t := g.current.Load(); t != nil {
		stall = t.journal.Stall()
	}
	if stall > maxStall {
		return fmt.Errorf("a write to the disk has not ended after %v, and nothing is acknowledged until it does",
			stall.Truncate(time.Second))
	}
	return nil
}

// startLoggingStalls logs when a single node's disk hangs, and when it answers again.
func (g *Gateway) startLoggingStalls() (stop func()) {
	wasStalled := false
	return ticking.Every(maintenanceInterval, func() {
		err := g.checkDisk()
		if err != nil && !wasStalled {
			g.log.Error().Err(err).Msg("the gateway is not ready")
		} else if err == nil && wasStalled {
			g.log.Warn().Msg("the disk has answered; the gateway is ready again")
		}
		wasStalled = err != nil
	})
}

// Failed returns a channel that is closed when the gateway fails or has shut down. Nothing is acknowledged from then
// on. After a failure, Shutdown must still be called.
func (g *Gateway) Failed() <-chan struct{} { return g.health.Done() }

// Err returns nil until the channel of Failed is closed, and the cause afterwards.
func (g *Gateway) Err() error { return context.Cause(g.health) }
