package riskcore

import (
	"errors"
	"fmt"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// replayer applies decisions that were made before, without deciding them again.
type replayer struct{ *state }

// Review decides a recorded report again, and returns what it would be answered now. It then applies
// the recorded decision, not the new one, so that one difference does not cause others.
func Review(c *Core, rec Record) (Decision, error) {
	again, known := c.recall(&rec.Report)
	if rec.Decision.Reason == DuplicateID && rec.Report.TradeDate <= c.market.LastClosed {
		again.Decision = rec.Decision // the first report is no longer the core's to recall
	} else if !known {
		again.Decision = checker{c.state}.judge(&rec.Report)
	}
	return again.Decision, replayer{c.state}.replay(&rec, c.rebookValued)
}

// replay files a recorded decision. If it was an acceptance, apply is given the legs to book
// and the original to undo, either of which may be nil. After an error nothing has changed.
func (r replayer) replay(rec *Record, apply func([]book.Trade, *answer)) error {
	legs, original, err := r.effectOf(rec)
	if err != nil {
		return fmt.Errorf("report %q of %s: %w", rec.Report.ID, rec.Report.Venue, err)
	}
	if rec.Decision.Accepted() {
		apply(legs, original)
	}
	r.remember(rec)
	return nil
}

// effectOf checks that a record can follow those before it, and returns what it booked and what it undid.
func (r replayer) effectOf(rec *Record) (legs []book.Trade, original *answer, err error) {
	if r.answerTo(rec.Report.key()) != nil && rec.Decision.Reason != DuplicateID {
		return nil, nil, errors.New("it is recorded twice")
	}
	if !rec.Decision.Accepted() {
		return nil, nil, nil
	}
	if original = r.referent(rec); original == nil && rec.refers() {
		return nil, nil, errors.New("it refers to no standing trade")
	}
	if rec.Report.Action == Annul {
		return nil, original, nil
	}
	legs, ok := r.resolve(rec)
	switch {
	case !ok:
		return nil, nil, errors.New("its terms do not fit the market")
	case rec.Report.Action.IsMove():
		original = nil // it stands
	case rec.Decision.Registration <= r.registered:
		return nil, nil, errors.New("its registration number was given before")
	}
	return legs, original, nil
}

func (l *ledger) rebook(legs []book.Trade, original *answer) {
	l.draft.entries = l.appendEntries(l.draft.entries[:0], legs, original)
	for _, e := range l.draft.entries {
		l.book.Apply(e)
	}
}

// rebookValued is rebook that keeps the figures up to date.
func (l *ledger) rebookValued(legs []book.Trade, original *answer) {
	l.openDraft(legs, original)
	l.commitDraft()
}

// resolve returns the legs that an accepted record booked. They are valid until the next report.
func (l *ledger) resolve(rec *Record) (legs []book.Trade, ok bool) {
	if len(rec.Report.Legs) > MaxLegs {
		return nil, false
	}
	legs = l.draft.legs[:rec.Report.legCount()]
	for i := range legs {
		if legs[i], ok = l.resolveLeg(rec, i); !ok {
			return nil, false
		}
	}
	return legs, true
}

func (l *ledger) resolveLeg(rec *Record, i int) (book.Trade, bool) {
	expiry, hasExpiry := rec.Decision.expiryOf(i)
	t, ok := l.tradeOf(&rec.Report, i, expiry)
	return t, ok && hasExpiry
}

// tradeOf returns a report's leg as it is booked under an expiry. It is false if the leg does not fit the market.
func (l *ledger) tradeOf(r *Report, i int, expiry market.Date) (book.Trade, bool) {
	leg := r.leg(i)
	contract, hasContract := l.book.Contract(leg.Symbol)
	buyer, hasBuyer := l.book.Account(r.Buyer.Account)
	seller, hasSeller := l.book.Account(r.Seller.Account)
	quantity, quantityErr := leg.Quantity.Quantity()
	price, priceErr := leg.Price.Price()
	t := book.Trade{Contract: contract, Expiry: expiry, Quantity: quantity, Price: price, Buyer: buyer, Seller: seller}
	ok := hasContract && hasBuyer && hasSeller && quantityErr == nil && priceErr == nil && quantity > 0
	if ok && l.market.Contracts[contract].IsNonStandardOption() {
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
