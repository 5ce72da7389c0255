// Package ticking runs work at an interval.
package ticking

import (
	"sync"
	"time"
)

// Every calls do at an interval, from one goroutine, until stop is called. stop waits for any call under way.
func Every(interval time.Duration, do func()) (stop func()) {
	stopping := make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		ticks := time.NewTicker(interval).C
		for {
			select {
			case <-ticks:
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
