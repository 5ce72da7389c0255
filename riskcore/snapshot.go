package riskcore

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// Capture is a core's state at one instant, to be read while the core goes on deciding.
// Accounts.Close is a call on the core, and must not overlap its others. The rest may be done meanwhile.
type Capture struct {
	Market     *market.Market
	Registered Registration
	Accounts   *book.Copy
	Tape       Tape
}

// Capture takes no time to speak of, however large the state.
func (v View) Capture() Capture {
	return Capture{Market: v.Market(), Registered: v.registered, Accounts: v.book.OpenCopy(), Tape: v.tape}
}

// Snapshot is what was read from a Capture. With only its Market, it is the open of that market's day.
type Snapshot struct {
	Market     *market.Market
	Registered Registration
	Accounts   []book.Positions
	Answers    []Packed // the tape, oldest first
}

// Resume rebuilds a core from a snapshot and the changes made since, which are nil if there are none.
func Resume(s Snapshot, since iter.Seq2[Change, error]) (*Core, error) {
	c := &Core{View{new(state)}}
	if err := c.load(s); err != nil {
		return nil, err
	}
	if since == nil {
		since = func(func(Change, error) bool) {}
	}
	if err := Restore(c, since); err != nil {
		return nil, err
	}
	return c, nil
}

// load replaces the state, and leaves it to be valued.
func (s *state) load(from Snapshot) error {
	// The tape needs only the market's date, and is filed while the book is made.
	fresh := &state{ledger: ledger{terms: terms{market: from.Market}}}
	var filing errgroup.Group
	filing.Go(func() error { return fresh.loadTape(from.Answers) })
	booked, err := newState(from.Market)
	if err == nil && from.Accounts != nil {
		err = booked.book.Load(from.Accounts)
	}
	if err = cmp.Or(err, filing.Wait()); err != nil {
		return err
	}
	fresh.ledger, fresh.registered = booked.ledger, from.Registered
	*s = *fresh
	return nil
}

// loadTape files a few answers at a time, so that their places in the index are fetched together.
func (s *state) loadTape(answers []Packed) error {
	s.index = rowindex.New[Serial](len(answers))
	var records [16]Record
	for some := range slices.Chunk(answers, len(records)) {
		for i, packed := range some {
			if err := packed.Unpack(&records[i]); err != nil {
				return err
			}
			s.index.Prefetch(records[i].Report.key().hash())
		}
		for i, packed := range some {
			if rec := &records[i]; rec.refers() && s.referent(rec) == nil {
				return errors.New("an answer refers to no standing trade")
			}
			s.rememberPacked(&records[i], packed)
		}
	}
	return nil
}
