// Package ticking runs work at an interval.
package ticking

import (
	"sync"
	"time"
)

// Every calls do at an interval, from one goroutine. stop returns once no call is under way.
func Every(interval time.Duration, do func()) (stop func()) {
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
