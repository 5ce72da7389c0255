package persistence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// Reader reads a data folder and changes nothing in it. It is not safe for concurrent use.
type Reader struct {
	*store
	source  folder // the data folder, which store's is a checkpoint of if a gateway is running
	release func() error
}

// OpenReader opens a data folder for reading. If a gateway is running on it, the Reader
// sees the journal as it stood at some moment during the call.
func OpenReader(ctx context.Context, dir string) (*Reader, error) {
	return OpenReaderOn(ctx, vfs.Default, dir)
}

// OpenReaderOn is OpenReader on another file system.
func OpenReaderOn(ctx context.Context, fs vfs.FS, dir string) (*Reader, error) {
	r := &Reader{source: folder{fs, dir}}
	noJournal := fmt.Errorf("%s is not a data folder: it has no journal", dir)
	if !r.source.has(journalName) && !r.source.has(headName) {
		return nil, noJournal
	}
	view := r.source
	switch lock, err := view.lock(); {
	case err == nil:
		r.release = lock.Close
	case errors.Is(err, errInUse):
		if view, r.release, err = r.source.requestCheckpoint(ctx); errors.Is(err, errFreed) {
			return OpenReaderOn(ctx, fs, dir)
		} else if err != nil {
			return nil, err
		}
	default:
		return nil, err
	}

	var err error
	if r.store, err = inspect(view, zerolog.Nop()); r.store == nil {
		return nil, errors.Join(cmp.Or(err, noJournal), r.release())
	}
	if last, err := r.lastEntry(); err == nil && last == 0 {
		return nil, errors.Join(fmt.Errorf("the journal in %s is empty: no market has seeded it yet", dir), r.Close())
	}
	return r, nil
}

// Close releases the folder.
func (r *Reader) Close() error { return errors.Join(r.db.Close(), r.release()) }

// Market returns the market that the journal was seeded with.
func (r *Reader) Market() (*market.Market, error) {
	opening, err := r.opening()
	if err != nil {
		return nil, err
	}
	return opening.Market, nil
}

// Changes returns every decision, amendment and opening of a day, in order. An error ends the sequence.
func (r *Reader) Changes() iter.Seq2[riskcore.Change, error] {
	return func(yield func(riskcore.Change, error) bool) {
		for change, err := range r.changesAfter(0, func(record) {}) {
			if !yield(change, r.damaged(err, restoreABackup)) {
				return
			}
		}
	}
}
