package persistence

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"
)

// abandonAfter is how long a call into Pebble is waited for once the journal has failed.
const abandonAfter = 2 * time.Second

// failure is the first thing that went wrong with a journal. Pebble has four ways of saying
// so: an error, a panic, a call to its logger's Fatalf, and an event from a background job
// that it then retries for ever. All of them end up here.
type failure struct {
	once     sync.Once
	happened chan struct{}
	cause    error // written before happened is closed
}

func newFailure() *failure { return &failure{happened: make(chan struct{})} }

func (f *failure) set(cause error) { f.stop(fmt.Errorf("the journal has failed: %w", cause)) }

func (f *failure) stop(cause error) {
	f.once.Do(func() {
		f.cause = cause
		close(f.happened)
	})
}

func (f *failure) err() error {
	select {
	case <-f.happened:
		return f.cause
	default:
		return nil
	}
}

// await returns call's result, or the failure if call does not return soon after one.
func (f *failure) await(call func() error) error {
	done := make(chan error, 1)
	go func() { done <- survive(call) }()
	select {
	case err := <-done:
		return err
	case <-f.happened:
	}
	var giveUp <-chan time.Time
	if !errors.Is(f.cause, ErrClosed) {
		giveUp = time.After(abandonAfter)
	}
	select {
	case err := <-done:
		return err
	case <-giveUp:
		return f.cause
	}
}

// survive turns a panic, which is how Pebble reports a log file that it cannot create, into an error.
func survive(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if err, _ = cause.(error); err == nil {
				err = fmt.Errorf("%v", cause)
			}
		}
	}()
	return call()
}

func (f *failure) listener() *pebble.EventListener {
	return &pebble.EventListener{
		BackgroundError: f.set,
		DataCorruption:  func(info pebble.DataCorruptionInfo) { f.set(fmt.Errorf("%s is damaged: %w", info.Path, info.Details)) },
	}
}

type pebbleLogger struct {
	log     zerolog.Logger
	failure *failure
}

func (l pebbleLogger) Infof(format string, args ...any) {
	l.log.Debug().Msgf("pebble: "+format, args...)
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.log.Error().Msgf("pebble: "+format, args...)
}

// Fatalf must not return, since Pebble cannot go on safely. Its goroutine stops here, and the rest of the program ends in order.
func (l pebbleLogger) Fatalf(format string, args ...any) {
	l.failure.set(fmt.Errorf(format, args...))
	select {}
}
