package logdb

import (
	"sync/atomic"
	"time"
)

// slowestDisk is the slowest rate, in bytes a second, at which a large write does not count as stalled.
const slowestDisk = 10 << 20

// WriteTimer detects a write that hangs. The zero value is ready to use.
type WriteTimer struct {
	// due is when the write under way should have ended. It is nil between writes.
	due atomic.Pointer[time.Time]
}

// Time calls write, which writes the given number of bytes. Calls must not overlap.
func (t *WriteTimer) Time(bytes int, write func() error) error {
	t.due.Store(new(time.Now().Add(time.Duration(bytes) * time.Second / slowestDisk)))
	defer t.due.Store(nil)
	return write()
}

// Stall returns how much longer the write under way has taken than its size explains. It never waits.
func (t *WriteTimer) Stall() time.Duration {
	if due := t.due.Load(); due != nil {
		return max(0, time.Since(*due))
	}
	return 0
}
