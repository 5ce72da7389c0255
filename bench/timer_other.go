//go:build !linux

package bench

import "time"

// timer sleeps with time.Sleep. Only Linux needs something more precise; see timer_linux.go.
type timer struct{}

func newTimer() (timer, error) { return timer{}, nil }

func (timer) sleepUntil(due time.Time) error {
	time.Sleep(time.Until(due))
	return nil
}

func (timer) close() {}
