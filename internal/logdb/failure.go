package logdb

import (
	"context"
	"fmt"
	"time"
)

// abandonAfter is how long Await waits for a call once there has been a failure.
const abandonAfter = 2 * time.Second

// Failure records the first thing that went wrong with a data folder. It is safe for concurrent use.
//
// Pebble seldom returns an error from a write. It calls its logger's Fatalf, or retries a background job for ever,
// or panics in a way that cannot be recovered from. Each of those paths is caught before it is taken (see hooks.go):
// the cause is recorded here, that goroutine blocks for good, and the rest of the program shuts down in order.
type Failure struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
}

// NewFailure returns a Failure that has not happened.
func NewFailure() *Failure { return (&Failure{ctx: context.Background()}).Child() }

// Child returns a Failure that happens when f does, and that can also be set by itself.
func (f *Failure) Child() *Failure {
	ctx, cancel := context.WithCancelCause(f.ctx)
	return &Failure{ctx, cancel}
}

// Set records that the journal has failed with the given cause, unless there is an earlier cause.
func (f *Failure) Set(cause error) { f.Stop(Failed(cause)) }

// Stop is like Set, but records the cause as it is, without saying that the journal has failed.
func (f *Failure) Stop(cause error) { f.cancel(cause) }

// Failed wraps an error to say that the journal has failed. It returns nil for nil.
func Failed(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the journal has failed: %w", cause)
}

// Done is closed once there is a cause.
func (f *Failure) Done() <-chan struct{} { return f.ctx.Done() }

// Err returns the cause, or nil.
func (f *Failure) Err() error { return context.Cause(f.ctx) }

// HaltOn returns only if err is nil. Otherwise it records err and blocks the calling goroutine for good.
func (f *Failure) HaltOn(err error) {
	if err != nil {
		f.Set(err)
		select {}
	}
}

// Await runs a call that HaltOn could block. It returns the call's result, or the failure's cause if the call has not
// returned soon after a failure.
func (f *Failure) Await(call func() error) error {
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		return err
	case <-f.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(abandonAfter):
		return f.Err()
	}
}
