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
	source logdb.Folder // the data folder, which store's is a checkpoint of if a gateway is running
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
	switch lock, err := view.Lock(lockName); {
	case err == nil:
		release = lock.Close
	case errors.Is(err, logdb.ErrInUse):
		if view, release, err = requestCheckpoint(ctx, source); errors.Is(err, errFreed) {
			return OpenReaderOn(ctx, fs, dir)
		} else if err != nil {
			return nil, err
		}
	default:
		return nil, err
	}

	db, length, err := journalKind.OpenReadOnly(view, zerolog.Nop())
	if db == nil {
		return nil, errors.Join(cmp.Or(err, noJournal), release())
	}
	r := &Reader{newStore(db, release), source}
	if length == 0 {
		return nil, errors.Join(fmt.Errorf("the journal in %s is empty: no market has seeded it yet", dir), r.Close())
	}
	return r, nil
}

// Close releases the folder.
func (r *Reader) Close() error { return errors.Join(r.db.Close(), r.unlock()) }

// seedMarket returns the market that the journal was seeded with.
func (r *Reader) seedMarket() (*market.Market, error) {
	opening, err := r.opening()
	if err != nil {
		return nil, err
	}
	return opening.Market, nil
}

// Selection picks decisions. A zero field picks all.
type Selection struct {
	TradeDate market.Date
	// IDs picks the reports that have one of them, or refer to one.
	IDs []riskcore.ReportID
}

func (s Selection) picks(r *riskcore.Report) bool {
	if s.TradeDate != 0 && r.TradeDate != s.TradeDate {
		return false
	}
	return len(s.IDs) == 0 || slices.Contains(s.IDs, r.ID) || slices.Contains(s.IDs, r.Ref)
}

// Records returns the selected decisions in the order in which they were taken. An error ends the sequence.
// It reads the parts of the log that the index points to, and the end that the index does not yet have.
func (r *Reader) Records(ctx context.Context, selection Selection) iter.Seq2[*riskcore.Record, error] {
	return func(yield func(*riskcore.Record, error) bool) {
		err := r.eachDecision(ctx, selection, func(rec *riskcore.Record) error {
			if selection.picks(&rec.Report) && !yield(rec, nil) {
				return errStopped
			}
			return nil
		})
		switch {
		case err == nil || errors.Is(err, errStopped):
		case ctx.Err() != nil:
			yield(nil, ctx.Err())
		default:
			yield(nil, r.damaged(err))
		}
	}
}

// eachDecision visits the selected decisions, and some that lie near them, until visit fails.
func (s *store) eachDecision(ctx context.Context, selection Selection, visit func(*riskcore.Record) error) error {
	visitRecord := func(r record) error {
		if r.kind != decisionRecord {
			return ctx.Err()
		}
		rec, err := decodeDecision(r.body)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		return visit(&rec)
	}
	visitSegment := func(last entryNumber, _ []byte) error {
		found, err := s.locate(last, selection.IDs...)
		for _, at := range found {
			if at.carried {
				continue
			}
			rec, err := s.reportAt(at)
			if err != nil {
				return err
			} else if err := visit(rec); err != nil {
				return err
			}
		}
		return cmp.Or(err, ctx.Err())
	}

	indexed, err := s.lastIndexed()
	switch hasDate, hasIDs := selection.TradeDate != 0, len(selection.IDs) > 0; {
	case err != nil:
	case hasDate && hasIDs:
		err = s.eachSegment(prefixOfDate(selection.TradeDate), 0, visitSegment)
	case hasIDs:
		err = s.eachSegment(segmentPrefix, 0, visitSegment)
	case hasDate:
		err = s.scanSpans(prefixOfDate(selection.TradeDate), 0, visitRecord)
	default:
		indexed = 0
	}
	if err != nil {
		return err
	}
	return s.scan(indexed+1, visitRecord)
}
