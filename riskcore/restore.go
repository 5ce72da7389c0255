package riskcore

import (
	"iter"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Change is something that a core has done, and that must be stored for the core to be rebuilt: a Record, an
// Amendment, or the Snapshot with which a day opened.
type Change interface{ isChange() }

// Records are consecutive decisions. They are quicker to restore together than one by one.
type Records []Record

func (Records) isChange()   {}
func (Record) isChange()    {}
func (Amendment) isChange() {}
func (Snapshot) isChange()  {}

// Restore applies recorded changes to a core in their order, and then values every account. changes may be nil.
// Restore does not decide reports again, so a change to a formula never rewrites what a venue was told. After an error
// the core must not be used.
func Restore(c *Core, changes iter.Seq2[Change, error]) error {
	if changes == nil {
		return c.valueAll()
	}
	validated := c.market
	r := restorer{replayer: replayer{c.state}}
	for change, err := range changes {
		if err == nil {
			err = r.apply(change)
		}
		if err != nil {
			return err
		}
	}
	err := r.applyPending()
	if err == nil && c.market != validated {
		err = c.market.Validate()
	}
	if err != nil {
		return err
	}
	return c.valueAll()
}

// restorer brings a core's market, book and tape up to date, but nothing that is derived from them.
//
// Booking a decision needs only the contract and the accounts that it names, and amendments cannot change how those
// are booked. So amendments are joined into one patch, which waits until a decision names a row that it adds. That
// saves copying the market's tables for each amendment.
type restorer struct {
	replayer
	pending *market.Patch // nil if no amendment is waiting
}

func (r *restorer) apply(change Change) error {
	switch change := change.(type) {
	case Record:
		return r.applyRecord(&change)
	case Records:
		for batch := range slices.Chunk(change, recordsPerPrefetch) {
			r.prefetchBookings(batch)
			for i := range batch {
				if err := r.applyRecord(&batch[i]); err != nil {
					return err
				}
			}
		}
	case Amendment:
		if r.pending == nil {
			r.pending = new(market.Patch)
		}
		r.pending.Join(&change.Patch)
	case Snapshot:
		r.pending = nil
		return r.load(change)
	}
	return nil
}

// applyRecord books a record. If that fails, it tries again with the pending amendments in force.
func (r *restorer) applyRecord(rec *Record) error {
	if r.replay(rec, r.bookOnly) == nil {
		return nil
	}
	if err := r.applyPending(); err != nil {
		return err
	}
	return r.replay(rec, r.bookOnly)
}

// applyPending puts the pending amendments in force.
func (r *restorer) applyPending() error {
	if r.pending == nil {
		return nil
	}
	next, err := r.market.With(r.pending)
	if err == nil && rowCounts(next) != rowCounts(r.market) {
		r.book, err = r.book.Extend(next)
	}
	if err != nil {
		return err
	}
	r.market = next
	r.pending = nil
	return nil
}

// rowCounts returns the lengths of the tables whose growth calls for a new book.
func rowCounts(m *Market) [4]int {
	return [...]int{len(m.Groups), len(m.Contracts), len(m.Members), len(m.Accounts)}
}
