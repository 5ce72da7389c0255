package riskcore

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/riskgate/riskgate/book"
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

// Restore applies changes that were made before, in their order. It does not decide reports
// again, so a change to a formula never rewrites what a venue was told. After an error the
// core must not be used.
func (c *Core) Restore(changes iter.Seq2[Change, error]) error {
	valid := c.market
	r := restorer{core: c}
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
	return c.revalue()
}

// restorer brings a core's market, book and tape up to date, and nothing that is derived from them.
//
// Booking a decision needs only the rows that it names, whose terms are fixed. So amendments are joined and put off
// until a decision names a row that they add, and each costs what it holds instead of a copy of the tables it changes.
type restorer struct {
	core       *Core
	pending    market.Patch
	hasPending bool
}

func (r *restorer) apply(change Change) error {
	switch change := change.(type) {
	case Record:
		return r.book(&change)
	case Records:
		return r.bookAll(change)
	case Amendment:
		r.pending.Join(&change.Patch)
		r.hasPending = true
	case Snapshot:
		*r = restorer{core: r.core}
		return r.core.load(change)
	}
	return nil
}

func (r *restorer) bookAll(records Records) error {
	for some := range slices.Chunk(records, foreseenBookings) {
		r.core.foreseeBookings(some)
		for i := range some {
			if err := r.book(&some[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *restorer) book(rec *Record) error {
	c := r.core
	if err := c.restore(rec, c.rebook); err == nil || !r.hasPending {
		return err
	}
	if err := r.amend(); err != nil {
		return err
	}
	return c.restore(rec, c.rebook)
}

// amend puts the pending amendments in force.
func (r *restorer) amend() error {
	if !r.hasPending {
		return nil
	}
	c := r.core
	next, err := c.market.With(&r.pending)
	if err == nil && rowCounts(next) != rowCounts(c.market) {
		c.book, err = c.book.Extended(next)
	}
	if err != nil {
		return err
	}
	c.market = next
	*r = restorer{core: c}
	return nil
}

// Review decides a recorded report again, and returns what it would be answered now. It then applies
// the recorded decision, not the new one, so that one difference does not cause others.
func (c *Core) Review(rec Record) (Decision, error) {
	again, known := c.recall(&rec.Report)
	if rec.Decision.Reason == DuplicateID && rec.Report.TradeDate <= c.market.LastClosed {
		again.Decision = rec.Decision // the first report is no longer the core's to recall
	} else if !known {
		again.Decision = c.judge(&rec.Report)
	}
	return again.Decision, c.restore(&rec, c.rebookValued)
}

// restore files a recorded decision. If it was an acceptance, apply is given the legs to book
// and the original to undo, either of which may be nil. After an error nothing has changed.
func (c *Core) restore(rec *Record, apply func([]book.Trade, *answer)) error {
	legs, original, err := c.effectOf(rec)
	if err != nil {
		return fmt.Errorf("report %q of %s: %w", rec.Report.ID, rec.Report.Venue, err)
	}
	if rec.Decision.Accepted() {
		apply(legs, original)
	}
	c.remember(rec)
	return nil
}

// effectOf checks that a record can follow those before it, and returns what it booked and what it undid.
func (c *Core) effectOf(rec *Record) (legs []book.Trade, original *answer, err error) {
	if c.answerTo(rec.Report.key()) != nil && rec.Decision.Reason != DuplicateID {
		return nil, nil, errors.New("it is recorded twice")
	}
	if !rec.Decision.Accepted() {
		return nil, nil, nil
	}
	if original = c.referent(rec); original == nil && rec.refers() {
		return nil, nil, errors.New("it refers to no standing trade")
	}
	if rec.Report.Action == Annul {
		return nil, original, nil
	}
	legs, ok := c.resolve(rec)
	switch {
	case !ok:
		return nil, nil, errors.New("its terms do not fit the market")
	case rec.Report.Action.IsMove():
		original = nil // it stands
	case rec.Decision.Registration <= c.registered:
		return nil, nil, errors.New("its registration number was given before")
	}
	return legs, original, nil
}

func (c *Core) rebook(legs []book.Trade, original *answer) {
	c.draft.entries = c.appendEntries(c.draft.entries[:0], legs, original)
	for _, e := range c.draft.entries {
		c.book.Apply(e)
	}
}

// rebookValued is rebook that keeps the figures up to date.
func (c *Core) rebookValued(legs []book.Trade, original *answer) {
	c.openDraft(legs, original)
	c.commitDraft()
}

// resolve returns the legs that an accepted record booked. They are valid until the next report.
func (c *Core) resolve(rec *Record) (legs []book.Trade, ok bool) {
	if len(rec.Report.Legs) > MaxLegs {
		return nil, false
	}
	legs = c.draft.legs[:rec.Report.legCount()]
	for i := range legs {
		if legs[i], ok = c.resolveLeg(rec, i); !ok {
			return nil, false
		}
	}
	return legs, true
}

func (c *Core) resolveLeg(rec *Record, i int) (book.Trade, bool) {
	expiry, hasExpiry := rec.Decision.expiryOf(i)
	t, ok := c.tradeOf(&rec.Report, i, expiry)
	return t, ok && hasExpiry
}

// tradeOf returns a report's leg as it is booked under an expiry. It is false if the leg does not fit the market.
func (c *Core) tradeOf(r *Report, i int, expiry market.Date) (book.Trade, bool) {
	leg := r.leg(i)
	contract, hasContract := c.book.Contract(leg.Symbol)
	buyer, hasBuyer := c.book.Account(r.Buyer.Account)
	seller, hasSeller := c.book.Account(r.Seller.Account)
	quantity, quantityErr := leg.Quantity.Quantity()
	price, priceErr := leg.Price.Price()
	t := book.Trade{Contract: contract, Expiry: expiry, Quantity: quantity, Price: price, Buyer: buyer, Seller: seller}
	ok := hasContract && hasBuyer && hasSeller && quantityErr == nil && priceErr == nil && quantity > 0
	if ok && c.market.Contracts[contract].IsNonStandardOption() {
		t.Strike, _ = leg.Strike.Price()
		ok = t.Strike > 0
	}
	if leg.Sold {
		t.Quantity = -quantity
	}
	if r.Action.IsMove() {
		t.Move = book.Move{Bought: !r.Sold, Sold: r.Sold, Carried: r.Ref == ""}
	}
	return t, ok && (price > 0 || t.Move.Carried)
}
