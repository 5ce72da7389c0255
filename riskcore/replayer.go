package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/book"
)

// replayer applies recorded decisions without deciding them again.
type replayer struct{ *state }

// Review returns the decision that a recorded report would get now, for comparison with the recorded decision. It then
// applies the recorded decision and not the new one, so that one difference does not cause others.
func Review(c *Core, rec Record) (now Decision, err error) {
	r := &rec.Report
	switch first := c.findEntry(r.key()); {
	case rec.Decision.Reason == DuplicateID && r.TradeDate <= c.market.LastClosed:
		now = rec.Decision // The id was first used on a closed day, which the core no longer holds.
	case first != nil:
		now = duplicateOutcome(r, new(first.record())).Decision
	default:
		now = checker{c.state}.decide(r, c.originalOf(r))
	}
	return now, c.replayValued(&rec)
}

// replayValued applies a recorded decision, and keeps every figure up to date.
func (c *Core) replayValued(rec *Record) error { return replayer{c.state}.replay(rec, c.bookAndValue) }

// replay appends a recorded decision to the tape. If it was an acceptance, replay first calls apply with the legs to
// book and the trade to undo, either of which may be nil. After an error nothing has changed.
func (r replayer) replay(rec *Record, apply func([]book.Trade, *tapeEntry)) error {
	report := &rec.Report
	fail := func(problem string) error { return fmt.Errorf("report %q of %s: %s", report.ID, report.Venue, problem) }
	if r.findEntry(report.key()) != nil && rec.Decision.Reason != DuplicateID {
		return fail("it is recorded twice")
	}
	original := r.originalOf(report)
	if rec.Decision.Accepted() {
		legs, fits := r.bookedLegs(rec)
		switch {
		case report.refersToTrade() && original == nil:
			return fail("it refers to no standing trade")
		case !fits:
			return fail("its terms do not fit the market")
		case report.Action.IsTransfer():
			apply(legs, nil)
		case report.Action != Annul && rec.Decision.Registration <= r.registered:
			return fail("its registration number was given before")
		default:
			apply(legs, original)
		}
	}
	r.appendToTape(rec, r.packer.pack(rec), original)
	return nil
}

// bookOnly books a trade's legs and undoes an earlier trade, and leaves the figures stale.
func (l *ledger) bookOnly(legs []book.Trade, undone *tapeEntry) {
	l.draftEntries(legs, undone)
	l.applyEntries()
}

// bookAndValue is like bookOnly, but keeps the figures up to date.
func (l *ledger) bookAndValue(legs []book.Trade, undone *tapeEntry) {
	l.openDraft(legs, undone)
	l.commitDraft()
}

// bookedLegs returns the legs that an accepted record booked, or false if they do not fit the market. An annulment
// books none. The legs are valid until the next report.
func (l *ledger) bookedLegs(rec *Record) (legs []book.Trade, ok bool) {
	if rec.Report.Action == Annul {
		return nil, true
	}
	legs = l.draft.legs[:0]
	for i := range rec.Report.legCount() {
		leg, ok := l.bookedLeg(rec, i)
		if !ok || i == MaxLegs {
			return nil, false
		}
		legs = append(legs, leg)
	}
	return legs, true
}

// bookedLeg returns leg i of an accepted record as it was booked, or false if it does not fit the market.
func (l *ledger) bookedLeg(rec *Record, i int) (book.Trade, bool) {
	expiry, hasExpiry := rec.Decision.expiryOf(i)
	trade, ok := l.resolveLeg(&rec.Report, i, expiry)
	return trade, ok && hasExpiry
}

// resolveLeg turns leg i of a report into a trade with the given expiry. It applies no trading rules, and returns
// false only if an id is unknown or a number cannot be booked.
func (l *ledger) resolveLeg(r *Report, i int, expiry Date) (book.Trade, bool) {
	leg := r.leg(i)
	contract, hasContract := l.book.Contract(leg.Symbol)
	buyer, hasBuyer := l.book.Account(r.Buyer.Account)
	seller, hasSeller := l.book.Account(r.Seller.Account)
	quantity, quantityErr := leg.Quantity.Quantity()
	price, priceErr := leg.Price.Price()
	trade := book.Trade{
		Contract: contract, Expiry: expiry, Quantity: quantity, Price: price, Buyer: buyer, Seller: seller,
	}
	idsKnown := hasContract && hasBuyer && hasSeller
	ok := idsKnown && quantityErr == nil && priceErr == nil && quantity > 0
	if ok && l.market.Contracts[contract].IsNonStandardOption() {
		trade.Strike, _ = leg.Strike.Price()
		ok = trade.Strike > 0
	}
	if leg.Sold {
		trade.Quantity = -quantity
	}
	if r.Action.IsTransfer() {
		trade.Transfer = book.Transfer{Bought: !r.Sold, Sold: r.Sold, Carried: r.Ref == ""}
	}
	// A position from earlier days is transferred at its basis, which may be zero or less.
	return trade, ok && (price > 0 || trade.Transfer.Carried)
}
