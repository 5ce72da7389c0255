package riskcore

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
)

// SnapshotReader reads a core's state as it stood at one moment, while the core goes on deciding. The reader must
// finish by calling Accounts.Close under the core's lock. Nothing else needs the lock.
type SnapshotReader struct {
	Market     *Market
	Registered Registration // the last registration number given
	Accounts   *book.Copy
	Tape       Tape
}

// OpenSnapshot begins to read the present state. It copies no positions, so it is quick even for a large market.
func (v View) OpenSnapshot() SnapshotReader {
	return SnapshotReader{Market: v.market, Registered: v.registered, Accounts: v.book.OpenCopy(), Tape: v.tape}
}

// Snapshot is a stored state, as read from a [SnapshotReader]. A Snapshot with only a Market is the open of that
// market's day.
type Snapshot struct {
	Market     *Market
	Registered Registration     // the last registration number given
	Accounts   []book.Positions // indexed like Market.Accounts
	Tape       []Packed         // the tape, oldest first
}

// Resume rebuilds a core from a snapshot and the changes made since, which may be nil.
func Resume(snapshot Snapshot, since iter.Seq2[Change, error]) (*Core, error) {
	c := &Core{View{new(state)}}
	if err := c.load(snapshot); err != nil {
		return nil, err
	}
	if err := Restore(c, since); err != nil {
		return nil, err
	}
	return c, nil
}

// load replaces the state with a snapshot's market, book and tape. The caller must then call valueAll.
func (s *state) load(snapshot Snapshot) error {
	*s = state{}
	s.market = new(*snapshot.Market)
	s.market.Positions = nil // The book takes them over.

	// The tape needs only the market's date, so it is indexed while the book is made.
	var indexing errgroup.Group
	indexing.Go(func() error { return s.loadTape(snapshot.Tape) })
	err := snapshot.Market.Validate()
	if err == nil {
		s.book, err = book.New(snapshot.Market)
	}
	if err == nil && snapshot.Accounts != nil {
		err = s.book.Load(snapshot.Accounts)
	}
	err = cmp.Or(err, indexing.Wait())
	s.registered = snapshot.Registered
	return err
}

// loadTape fills the tape and its index. It works in batches, so that a batch's index slots are prefetched together.
func (s *state) loadTape(tape []Packed) error {
	s.index = rowindex.New[Serial](len(tape))
	var records [recordsPerPrefetch]Record
	for batch := range slices.Chunk(tape, len(records)) {
		for i, packed := range batch {
			if err := packed.Unpack(&records[i]); err != nil {
				return err
			}
			s.index.Prefetch(records[i].Report.key().hash())
		}
		for i, packed := range batch {
			rec := &records[i]
			original := s.originalOf(&rec.Report)
			if rec.Decision.Accepted() && rec.Report.refersToTrade() && original == nil {
				return errors.New("an answer refers to no standing trade")
			}
			s.appendToTape(rec, packed, original)
		}
	}
	return nil
}
