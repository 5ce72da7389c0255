package riskcore

import (
	"errors"
	"fmt"
	"iter"

	"github.com/riskgate/riskgate/book"
)

// Restore applies decisions that were taken before, in their order. It does not decide them
// again, so a change to a formula never rewrites what a venue was told. After an error the
// core must not be used.
func (c *Core) Restore(records iter.Seq2[Record, error]) error {
	for rec, err := range records {
		if err != nil {
			return err
		}
		if err := c.restore(rec); err != nil {
			return fmt.Errorf("report %q of %s: %w", rec.Report.ID, rec.Report.Venue, err)
		}
	}
	c.revalue()
	return nil
}

func (c *Core) restore(rec Record) error {
	switch {
	case rec.Decision.Reason == DuplicateID:
		return nil // the first report keeps the id
	case c.answers[rec.Report.key()] != nil:
		return errors.New("it is recorded twice")
	case rec.Decision.Accepted():
		if err := c.rebook(&rec); err != nil {
			return err
		}
	}
	c.remember(rec)
	return nil
}

func (c *Core) rebook(rec *Record) error {
	var original *answer
	if rec.Report.Action != Register {
		if original = c.original(&rec.Report); original == nil {
			return errors.New("it refers to no standing trade")
		}
	}
	var trade *book.Trade
	if rec.Report.Action != Annul {
		t, ok := c.resolve(rec)
		if !ok {
			return errors.New("its terms do not fit the market")
		}
		trade = &t
	}
	for _, e := range c.appendEntries(make([]book.Entry, 0, maxEntries), trade, original) {
		c.book.Apply(e)
	}
	return nil
}

// resolve returns the trade that an accepted record booked.
func (c *Core) resolve(rec *Record) (book.Trade, bool) {
	r := &rec.Report
	contract, hasContract := c.book.Contract(r.Symbol)
	buyer, hasBuyer := c.book.Account(r.Buyer.Account)
	seller, hasSeller := c.book.Account(r.Seller.Account)
	quantity, quantityErr := r.Quantity.Quantity()
	price, priceErr := r.Price.Price()
	t := book.Trade{Contract: contract, Expiry: rec.Decision.Expiry, Quantity: quantity, Price: price, Buyer: buyer, Seller: seller}
	return t, hasContract && hasBuyer && hasSeller && quantityErr == nil && priceErr == nil
}
