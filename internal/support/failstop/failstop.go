// Package failstop ends the process when a panic may have left its state half changed.
//
// An ordinary panic is not enough. It runs deferred unlocks on its way up, which lets other goroutines act on that
// state, and a caller such as net/http may then recover from it.
package failstop

import (
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"time"
)

const (
	// exitCode is the status with which a gateway exits on any other failure too.
	exitCode = 1
	// reportTimeout keeps a standard error that nobody reads from holding up the exit.
	reportTimeout = time.Second
)

// Mutex is a lock that a panic never releases: a deferred Unlock ends the process instead.
type Mutex struct{ sync.Mutex }

// Unlock releases the lock. It sees a panic only if it is itself the deferred call, as in defer mu.Unlock().
func (m *Mutex) Unlock() {
	if cause := recover(); cause != nil {
		exit(cause)
	}
	m.Mutex.Unlock()
}

// OnPanic ends the process if the function that deferred it panics.
func OnPanic() {
	if cause := recover(); cause != nil {
		exit(cause)
	}
}

func exit(cause any) {
	time.AfterFunc(reportTimeout, func() { os.Exit(exitCode) })
	fmt.Fprintf(os.Stderr, "riskgate: stopping, as memory may differ from the journal after a panic: %v\n\n%s",
		cause, debug.Stack())
	os.Exit(exitCode)
}
