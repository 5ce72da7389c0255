package persistence

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// formatVersion changes whenever an older program would misread what this one stores.
const formatVersion = 1

var formatKey = []byte("format")

// Open opens the journal of a data folder, and creates both if need be.
func Open(dir string, log zerolog.Logger) (*Journal, error) {
	return open(vfs.Default, dir, log)
}

func open(fs vfs.FS, dir string, log zerolog.Logger) (*Journal, error) {
	db, err := pebble.Open(filepath.Join(dir, "journal"), &pebble.Options{
		FS:     fs,
		Logger: pebbleLogger{log},
		// With any earlier format, damage in the write-ahead log looks like a torn tail, and replay stops there silently.
		FormatMajorVersion: pebble.FormatWALSyncChunks,
		// The default two memtables of 4 MB stall writes under load.
		MemTableSize:                32 << 20,
		MemTableStopWritesThreshold: 4,
	})
	if errors.Is(err, syscall.EAGAIN) {
		return nil, fmt.Errorf("data folder %s is in use by another process", dir)
	} else if err != nil {
		return nil, fmt.Errorf("data folder %s: %w", dir, err)
	}

	j := &Journal{db: db, failed: make(chan struct{}), open: new(entry), spare: new(entry)}
	j.committed.L = &j.mu
	if j.durable, err = j.lastEntry(); err == nil {
		err = j.checkFormat()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", dir, err), db.Close())
	}
	j.open.reset(j.durable + 1)
	return j, nil
}

func (j *Journal) checkFormat() error {
	stored, found, err := j.get(formatKey)
	switch {
	case err != nil:
		return err
	case !found && j.durable == 0:
		return j.db.Set(formatKey, []byte(strconv.Itoa(formatVersion)), pebble.Sync)
	case string(stored) != strconv.Itoa(formatVersion):
		return fmt.Errorf("its journal has format %q and this program reads format %d; use the release that wrote it, or a later one", stored, formatVersion)
	}
	return nil
}

// get returns a copy of a key's value.
func (j *Journal) get(key []byte) (value []byte, found bool, err error) {
	stored, closer, err := j.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, err
	}
	return append(value, stored...), true, closer.Close()
}

type pebbleLogger struct{ log zerolog.Logger }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.log.Debug().Msgf("pebble: "+format, args...)
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.log.Error().Msgf("pebble: "+format, args...)
}

// Fatalf must not return: Pebble calls it when it cannot go on safely.
func (l pebbleLogger) Fatalf(format string, args ...any) {
	panic(fmt.Sprintf("the journal cannot go on: "+format, args...))
}
