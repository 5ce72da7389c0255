package persistence

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// Index is the part of a Journal that finds the reports of closed days. segment.go describes its keys.
//
// It is built behind the log and not with each commit, so a trade pays nothing for it, and a journal that was written
// without an index gets one in the same way. It needs no sync, since what a crash takes is built again.
type Index struct{ journal *Journal }

// Index returns the journal's index of reports.
func (j *Journal) Index() Index { return Index{j} }

// indexer is a store's place in building its index.
type indexer struct {
	mu   sync.Mutex
	open *segment // nil until the first use, and after an error
}

// Extend indexes up to about a segment of what has been written. It should be called several times a second.
// It stops the journal if it finds damage.
func (x Index) Extend() {
	j := x.journal
	j.reading.RLock()
	defer j.reading.RUnlock()
	if j.Err() != nil {
		return
	}
	if _, err := j.extendIndex(); err != nil {
		j.db.Failure.Set(j.damaged(err))
	}
}

// indexThrough returns once the index has an entry that closed a day.
func (h *handle) indexThrough(closing entryNumber) error {
	for more := true; ; {
		indexed, err := h.lastIndexed()
		if err = cmp.Or(err, h.Err()); err != nil || indexed >= closing {
			return err
		} else if !more {
			return atEntry(closing, errors.New("it should close a day, and does not"))
		}
		if more, err = h.extendIndex(); err != nil {
			return err
		}
	}
}

// extendIndex reports whether it stopped before the end of the log.
func (s *store) extendIndex() (more bool, err error) {
	x := &s.indexer
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.open == nil {
		indexed, err := s.lastIndexed()
		if err != nil {
			return false, err
		}
		x.open = segmentAfter(indexed)
	}
	read := 0
	err = s.scan(x.open.last+1, func(r record) error {
		if r.entry != x.open.last {
			if err := s.storeIfFull(); err != nil {
				return err
			} else if read >= segmentBytes {
				return errStopped
			}
			runtime.Gosched() // on few cores, a trade should not wait for the scheduler to preempt this
		}
		read += len(r.body.Rest)
		return x.open.add(r)
	})
	if errors.Is(err, errStopped) {
		return true, nil
	} else if err == nil {
		err = s.storeIfFull()
	}
	if err != nil {
		x.open = nil
	}
	return false, err
}

// storeIfFull needs the indexer locked, and the open segment at the end of an entry.
func (s *store) storeIfFull() error {
	full := s.indexer.open
	if !full.isFull() {
		return nil
	}
	s.indexer.open = segmentAfter(full.last)
	return s.db.Failure.Await(func() error {
		batch := s.db.NewBatch()
		for key, value := range full.keys() {
			if err := batch.Set(key, value, nil); err != nil {
				return err
			}
		}
		return cmp.Or(batch.Commit(pebble.NoSync), batch.Close())
	})
}

// lastIndexed returns the entry up to which the index goes.
func (s *store) lastIndexed() (last entryNumber, err error) {
	it, err := s.db.NewIter(segmentsFrom(segmentPrefix, 0))
	if err != nil {
		return 0, err
	}
	if it.Last() {
		last = numberOf(it.Key())
	}
	return last, it.Close()
}

// segmentsFrom bounds an iterator to the keys under a prefix, of the segments that end at an entry or later.
func segmentsFrom(prefix string, from entryNumber) *pebble.IterOptions {
	return &pebble.IterOptions{LowerBound: segmentKey(prefix, from), UpperBound: segmentKey(prefix, endOfLog)}
}

// indexCheck builds the index again, and holds the stored one against it.
type indexCheck struct {
	*store
	indexed entryNumber
	open    *segment
	keys    int // how many have been found as they should be
}

func (s *store) newIndexCheck() (*indexCheck, error) {
	indexed, err := s.lastIndexed()
	return &indexCheck{store: s, indexed: indexed, open: segmentAfter(0)}, err
}

// visit must be given every record, in order. It leaves the record unread.
func (c *indexCheck) visit(r record) error {
	if r.entry > c.indexed {
		return nil
	}
	if r.entry != c.open.last {
		if err := c.compareIfFull(); err != nil {
			return err
		}
	}
	return c.open.add(r)
}

func (c *indexCheck) compareIfFull() error {
	if !c.open.isFull() {
		return nil
	}
	for key, want := range c.open.keys() {
		stored, found, err := c.db.Lookup(key)
		if err != nil {
			return err
		} else if !found || !bytes.Equal(stored, want) {
			return fmt.Errorf("the index of reports does not match the log before entry %d", c.open.last+1)
		}
		c.keys++
	}
	c.open = segmentAfter(c.open.last)
	return nil
}

// end checks the last segment, and that the index has nothing more.
func (c *indexCheck) end() error {
	if err := c.compareIfFull(); err != nil {
		return err
	}
	it, err := c.db.Range([]byte(indexPrefix), []byte(indexPrefix+"\xff"))
	if err != nil {
		return err
	}
	stored := 0
	for valid := it.First(); valid; valid = it.Next() {
		stored++
	}
	if err = it.Close(); err == nil && stored != c.keys {
		err = fmt.Errorf("the index of reports has %d keys, and the log gives %d", stored, c.keys)
	}
	return err
}
