package riskcore

import (
	"iter"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Change is something that a core has done, and that must be kept for the core to be rebuilt: a Record, an
// Amendment, or the Snapshot with which a day opened.
type Change interface{ isChange() }

// Records are decisions that follow each other. They are quicker to restore together.
type Records []Record

func (Records) isChange()   {}
func (Record) isChange()    {}
func (Amendment) isChange() {}
func (Snapshot) isChange()  {}

// Restore applies to a core changes that were made before, in their order. It does not decide reports
// again, so a change to a formula never rewrites what a venue was told. After an error the
// core must not be used.
func Restore(c *Core, changes iter.Seq2[Change, error]) error {
	valid := c.market
	r := restorer{replayer: replayer{c.state}}
	for change, err := range changes {
		if err != nil {
			return err
		}
		if err := r.apply(change); err != nil {
			return err
		}
	}
	if err := r.amend(); err != nil {
		return err
	}
	if c.market != valid {
		if err := c.market.Validate(); err != nil {
			return err
		}
	}
	return c.valueAll()
}

// restorer brings a core's market, book and tape up to date, and nothing that is derived from them.
//
// Booking a decision needs only the rows that it names, whose terms are fixed. So amendments are joined and put off
// until a decision names a row that they add, and each costs what it holds instead of a copy of the tables it changes.
type restorer struct {
	replayer
	pending    market.Patch
	hasPending bool
}

func (r *restorer) apply(change Change) error {
	switch change := change.(type) {
	case Record:
		return r.bookOne(&change)
	case Records:
		return r.bookAll(change)
	case Amendment:
		r.pending.Join(&change.Patch)
		r.hasPending = true
	case Snapshot:
		*r = restorer{replayer: r.replayer}
		return r.load(change)
	}
	return nil
}

func (r *restorer) bookAll(records Records) error {
	for some := range slices.Chunk(records, prefetchedBookings) {
		r.prefetchBookings(some)
		for i := range some {
			if err := r.bookOne(&some[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *restorer) bookOne(rec *Record) error {
	if err := r.replay(rec, r.rebook); err == nil || !r.hasPending {
		return err
	}
	if err := r.amend(); err != nil {
		return err
	}
	return r.replay(rec, r.rebook)
}

// amend puts the pending amendments in force.
func (r *restorer) amend() error {
	if !r.hasPending {
		return nil
	}
	next, err := r.market.With(&r.pending)
	if err == nil && rowCounts(next) != rowCounts(r.market) {
		r.book, err = r.book.Extended(next)
	}
	if err != nil {
		return err
	}
	r.market = next
	*r = restorer{replayer: r.replayer}
	return nil
}

// rowCounts counts the rows of the tables that the book numbers.
func rowCounts(m *market.Market) [4]int {
	return [...]int{len(m.Groups), len(m.Contracts), len(m.Members), len(m.Accounts)}
}
