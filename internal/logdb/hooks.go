package logdb

import (
	"fmt"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// This file catches Pebble's errors, wherever it reports them, and turns them into a Failure.

// WALSuffix ends the names of Pebble's write-ahead logs.
const WALSuffix = ".log"

func (f *Failure) eventListener() *pebble.EventListener {
	return &pebble.EventListener{
		BackgroundError: f.Set,
		WALCreated:      func(info pebble.WALCreateInfo) { f.HaltOn(info.Err) },
		DataCorruption: func(info pebble.DataCorruptionInfo) {
			f.Set(fmt.Errorf("%s is damaged: %w", info.Path, info.Details))
		},
	}
}

// pebbleLogger passes Pebble's messages to the program's log, and halts the goroutine that reports a fatal error.
type pebbleLogger struct {
	log     zerolog.Logger
	failure *Failure
}

func (l pebbleLogger) Infof(format string, args ...any) {
	l.log.Debug().Msgf("pebble: "+format, args...)
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.log.Error().Msgf("pebble: "+format, args...)
}

func (l pebbleLogger) Fatalf(format string, args ...any) {
	l.failure.HaltOn(fmt.Errorf(format, args...))
}

// haltingFS keeps Pebble from seeing an error in writing a write-ahead log, on which it would panic.
type haltingFS struct {
	vfs.FS
	failure *Failure
}

func (fs haltingFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := fs.FS.Create(name, category)
	return fs.wrap(name, file, err)
}

func (fs haltingFS) ReuseForWrite(oldName, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := fs.FS.ReuseForWrite(oldName, name, category)
	return fs.wrap(name, file, err)
}

func (fs haltingFS) wrap(name string, file vfs.File, err error) (vfs.File, error) {
	if err == nil && strings.HasSuffix(name, WALSuffix) {
		file = haltingFile{file, fs.failure}
	}
	return file, err
}

// haltingFile is a file whose writes either succeed or never return.
type haltingFile struct {
	vfs.File
	failure *Failure
}

func (f haltingFile) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	return n, f.haltOn(err)
}

func (f haltingFile) Sync() error     { return f.haltOn(f.File.Sync()) }
func (f haltingFile) SyncData() error { return f.haltOn(f.File.SyncData()) }
func (f haltingFile) Close() error    { return f.haltOn(f.File.Close()) }

// haltOn returns nil, or does not return at all.
func (f haltingFile) haltOn(err error) error {
	f.failure.HaltOn(err)
	return nil
}
