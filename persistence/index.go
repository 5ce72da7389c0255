package persistence

import (
	"cmp"
	"errors"
	"runtime"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
)

// Index is the part of a Journal that finds the reports of closed days. segment.go describes its keys.
//
// The index is built in the background and not with each commit, so a trade pays nothing for it, and a journal that was
// written without an index gets one in the same way. It needs no sync, since whatever a crash loses is built again.
type Index struct{ journal *Journal }

// Index returns the journal's index of reports.
func (j *Journal) Index() Index { return Index{j} }

// Extend indexes the entries that have been written, about a segment of them at most. It should be called several times
// a second. It stops the journal if it finds damage.
func (x Index) Extend() {
	j := x.journal
	j.inUse.RLock()
	defer j.inUse.RUnlock()
	if j.Err() != nil {
		return
	}
	if _, err := j.extendIndex(); err != nil {
		j.db.Failure.Set(j.damaged(err))
	}
}

// indexThrough extends the index until it covers an entry that closed a day. Such an entry always ends a segment.
func (h *handle) indexThrough(closing entryNumber) error {
	more := true
	for {
		indexed, err := h.lastIndexed()
		if err = cmp.Or(err, h.Err()); err != nil || indexed >= closing {
			return err
		}
		if !more {
			return atEntry(closing, errors.New("it should close a day, and does not"))
		}
		if more, err = h.extendIndex(); err != nil {
			return err
		}
	}
}

// extendIndex reads about segmentBytes of the entries that are not yet indexed, and stores each segment that becomes
// full. It reports whether it stopped before the end of the log.
func (s *store) extendIndex() (more bool, err error) {
	s.indexMu.Lock()
	defer s.indexMu.Unlock()
	if s.indexer == nil {
		indexed, err := s.lastIndexed()
		if err != nil {
			return false, err
		}
		s.indexer = &indexer{segmentAfter(indexed), s.storeSegment}
	}
	read := 0
	err = s.scan(s.indexer.open.last+1, func(r record) error {
		if r.entry != s.indexer.open.last {
			if read >= segmentBytes {
				return errStopped
			}
			runtime.Gosched() // On few cores, a trade should not have to wait for the scheduler to preempt this.
		}
		read += len(r.body.Rest)
		return s.indexer.add(r)
	})
	more = errors.Is(err, errStopped)
	if more || err == nil {
		err = s.indexer.finishIfFull()
	}
	if err != nil {
		s.indexer = nil
	}
	return more, err
}

func (s *store) storeSegment(full *segment) error {
	return s.db.Failure.Await(func() error {
		batch := s.db.NewBatch()
		for key, value := range full.encode() {
			if err := batch.Set([]byte(key), value, nil); err != nil {
				return err
			}
		}
		return cmp.Or(batch.Commit(pebble.NoSync), batch.Close())
	})
}

// lastIndexed returns the last entry that the index covers.
func (s *store) lastIndexed() (entryNumber, error) {
	last, err := s.db.LastNumber(logdb.KeysFrom(segmentPrefix, 0))
	return entryNumber(last), err
}

// indexer divides the log's records into segments.
type indexer struct {
	open   *segment
	finish func(*segment) error // is called with each segment that is full
}

// add must be given every record, in order. It does not consume the record's body.
func (x *indexer) add(r record) error {
	if r.entry != x.open.last {
		if err := x.finishIfFull(); err != nil {
			return err
		}
	}
	return x.open.add(r)
}

// finishIfFull begins a new segment if the open one is full. It must be called only between two entries.
func (x *indexer) finishIfFull() error {
	full := x.open
	if !full.isFull() {
		return nil
	}
	x.open = segmentAfter(full.last)
	return x.finish(full)
}
