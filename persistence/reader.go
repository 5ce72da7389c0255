package persistence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Reader reads a data folder and changes nothing in it. It is not safe for concurrent use.
type Reader struct {
	*store
	source logdb.Folder // the data folder itself; store.dir is a checkpoint of it if a gateway is running
	length uint64       // the number of entries
}

// OpenReader opens a data folder for reading. If a gateway is running on it, the Reader
// sees the journal as it stood at some moment during the call.
func OpenReader(ctx context.Context, dir string) (*Reader, error) {
	return OpenReaderOn(ctx, vfs.Default, dir)
}

// OpenReaderOn is OpenReader on another file system.
func OpenReaderOn(ctx context.Context, fs vfs.FS, dir string) (*Reader, error) {
	source := logdb.FolderAt(fs, dir)
	noJournal := fmt.Errorf("%s is not a data folder: it has no journal", dir)
	if !source.Has(journalName) && !source.Has(logdb.HeadName) {
		return nil, noJournal
	}
	view := source
	var release func() error
	lock, err := source.Lock(lockName)
	if err == nil {
		release = lock.Close
	} else if errors.Is(err, logdb.ErrInUse) {
		view, release, err = requestCheckpoint(ctx, source)
	}
	if errors.Is(err, errFreed) {
		return OpenReaderOn(ctx, fs, dir)
	}
	if err != nil {
		return nil, err
	}

	db, length, err := journalKind.OpenReadOnly(view, zerolog.Nop())
	if db == nil {
		return nil, errors.Join(cmp.Or(err, noJournal), release())
	}
	r := &Reader{newStore(db, release), source, length}
	if length == 0 {
		return nil, errors.Join(fmt.Errorf("the journal in %s is empty: no market has seeded it yet", dir), r.Close())
	}
	return r, nil
}

// Close releases the folder.
func (r *Reader) Close() error { return errors.Join(r.db.Close(), r.unlock()) }

// damagedUnlessCancelled returns the context's error if it has ended, and otherwise wraps err in ErrDamaged.
func (r *Reader) damagedUnlessCancelled(ctx context.Context, err error) error {
	return cmp.Or(ctx.Err(), r.damaged(err))
}

// Selection selects decisions. A zero field selects all.
type Selection struct {
	TradeDate market.Date
	// IDs selects the reports that have one of these ids, or refer to one.
	IDs []riskcore.ReportID
}

func (s Selection) matches(r *riskcore.Report) bool {
	if s.TradeDate != 0 && r.TradeDate != s.TradeDate {
		return false
	}
	return len(s.IDs) == 0 || slices.Contains(s.IDs, r.ID) || slices.Contains(s.IDs, r.Ref)
}

// Records returns the selected decisions in the order in which they were taken. An error ends the sequence.
// It reads the parts of the log that the index points to, and the last entries, which are not yet indexed.
func (r *Reader) Records(ctx context.Context, selection Selection) iter.Seq2[*riskcore.Record, error] {
	return func(yield func(*riskcore.Record, error) bool) {
		err := r.eachDecision(ctx, selection, func(rec *riskcore.Record) error {
			if selection.matches(&rec.Report) && !yield(rec, nil) {
				return errStopped
			}
			return nil
		})
		if unlessStopped(err) != nil {
			yield(nil, r.damagedUnlessCancelled(ctx, err))
		}
	}
}

// eachDecision visits the selected decisions until visit returns an error. It also visits some others that the index
// cannot tell from them.
func (s *store) eachDecision(ctx context.Context, selection Selection, visit func(*riskcore.Record) error) error {
	visitRecord := func(r record) error {
		if err := ctx.Err(); err != nil || r.kind != decisionRecord {
			return err
		}
		rec, err := decodeDecision(r.body.Rest)
		if err != nil {
			return err
		}
		return visit(&rec)
	}
	prefix := segmentPrefix
	if selection.TradeDate != 0 {
		prefix = prefixOfDate(selection.TradeDate)
	}

	indexed, err := s.lastIndexed()
	switch {
	case err != nil:
	case len(selection.IDs) > 0:
		search := idSearch{ids: selection.IDs, skip: func(at location) bool { return at.carried }}
		err = s.eachWithID(prefix, span{0, endOfLog}, search, visit)
	case selection.TradeDate != 0:
		err = s.scanSpans(prefix, 0, visitRecord)
	default:
		indexed = 0 // Every entry has to be read.
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	return s.scan(indexed+1, visitRecord)
}
