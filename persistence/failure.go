package persistence

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// abandonAfter is how long a call into Pebble is waited for once the journal has failed.
const abandonAfter = 2 * time.Second

// failure is the first thing that went wrong with a journal.
//
// Pebble seldom returns an error from a write. It calls its logger's Fatalf, or retries a background job
// for ever, or panics in a way that cannot be recovered from. So each of those paths is caught
// before it is taken: the cause is recorded, that goroutine stops where it is, and the rest of the
// program ends in order.
type failure struct {
	once     sync.Once
	happened chan struct{}
	cause    error // written before happened is closed
}

func newFailure() *failure { return &failure{happened: make(chan struct{})} }

func (f *failure) set(cause error) { f.stop(journalFailure(cause)) }

func journalFailure(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the journal has failed: %w", cause)
}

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

// haltOn returns only if err is nil.
func (f *failure) haltOn(err error) error {
	if err != nil {
		f.set(err)
		select {}
	}
	return nil
}

// await returns call's result, or the failure if call does not return soon after one.
func (f *failure) await(call func() error) error {
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		return err
	case <-f.happened:
	}
	select {
	case err := <-done:
		return err
	case <-time.After(abandonAfter):
		return f.cause
	}
}

func (f *failure) listener() *pebble.EventListener {
	return &pebble.EventListener{
		BackgroundError: f.set,
		WALCreated:      func(info pebble.WALCreateInfo) { _ = f.haltOn(info.Err) },
		DataCorruption: func(info pebble.DataCorruptionInfo) {
			f.set(fmt.Errorf("%s is damaged: %w", info.Path, info.Details))
		},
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

func (l pebbleLogger) Fatalf(format string, args ...any) {
	_ = l.failure.haltOn(fmt.Errorf(format, args...))
}

// haltingFS keeps from Pebble any error in writing its log.
type haltingFS struct {
	vfs.FS
	failure *failure
}

func (fs haltingFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := fs.FS.Create(name, category)
	return fs.watch(name, file, err)
}

func (fs haltingFS) ReuseForWrite(oldName, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := fs.FS.ReuseForWrite(oldName, name, category)
	return fs.watch(name, file, err)
}

func (fs haltingFS) watch(name string, file vfs.File, err error) (vfs.File, error) {
	if err == nil && strings.HasSuffix(name, logSuffix) {
		file = haltingFile{file, fs.failure}
	}
	return file, err
}

type haltingFile struct {
	vfs.File
	failure *failure
}

func (f haltingFile) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	return n, f.failure.haltOn(err)
}

func (f haltingFile) Sync() error     { return f.failure.haltOn(f.File.Sync()) }
func (f haltingFile) SyncData() error { return f.failure.haltOn(f.File.SyncData()) }
func (f haltingFile) Close() error    { return f.failure.haltOn(f.File.Close()) }
