package riskcore

import (
	"slices"
	"strconv"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// checker applies the rules to a new report. It changes nothing but the draft.
//
// Each step of the check returns nil if the report passes, and otherwise a pointer to the rejection, which is valid
// until the next step runs. The rejection lives in the draft, so that an accepted report copies no Decision from step
// to step and a rejected report allocates nothing.
type checker struct{ *state }

// subject is who or what a rejection is about.
type subject = rejection.Subject

// decide returns the decision on a report with a new id. original is the standing trade that the report refers to, or
// nil. If the report is accepted, c.draft holds its effect.
func (c checker) decide(r *Report, original *tapeEntry) Decision {
	if rejected := c.check(r, original); rejected != nil {
		return *rejected
	}
	if r.Action == Annul {
		return original.record().Decision
	}
	var number Registration // The transfer of a position has no number.
	if !r.Action.IsTransfer() {
		number = c.registered + 1
	} else if original != nil {
		number = original.record().Decision.Registration
	}
	return acceptance(number, c.draft.legs[:r.legCount()])
}

// check runs the checks in the order that docs/rules.md gives.
func (c checker) check(r *Report, original *tapeEntry) *Decision {
	settings := &c.market.Settings
	// Venues use their ids again each day, so an annulment for another day must not find today's trade.
	annulsOtherDay := r.Action == Annul && (r.TradeDate <= c.market.LastClosed || r.TradeDate > settings.BusinessDate)
	switch {
	case c.venues[r.Venue].Halted && !r.Action.IsTransfer():
		return c.reject(Halted, rejection.VenueHalted)
	case settings.Halted && r.Action != Annul:
		return c.reject(Halted, rejection.MarketHalted)
	case r.refersToTrade() && original == nil, annulsOtherDay:
		return c.reject(UnknownTrade, rejection.NoStandingTrade)
	case r.Action == Annul:
		// An annulment passes whatever it does to the limits (art. 2.2.3.1).
		c.openDraft(nil, original)
		return c.rejectIfOverflow(c.draft.positionOverflow)
	case len(r.Legs) == 1 || len(r.Legs) > MaxLegs:
		return c.rejectAbout(BadSpread, rejection.LegCount, subject{Value: strconv.Itoa(len(r.Legs))})
	}

	legs := c.draft.legs[:r.legCount()]
	if rejected := c.validate(r, original, legs); rejected != nil {
		return rejected
	}
	if r.Action.IsTransfer() {
		original = nil // A transfer does not undo its trade.
	}
	c.openDraft(legs, original)
	if rejected := c.checkReduceOnly(); rejected != nil {
		return rejected
	}
	if rejected := c.checkCollateral(legs); rejected != nil {
		return rejected
	}
	if overrun := c.draft.firstOverrun(); overrun != nil {
		return c.rejectAbout(Reason(overrun.limit.name), rejection.ClearingMember,
			subject{Member: overrun.limit.member})
	}
	return c.rejectIfOverflow(c.draft.positionOverflow || c.draft.amountOverflow)
}

// checkReduceOnly rejects a draft that opens, enlarges or reverses a position of a member that may only reduce.
func (c checker) checkReduceOnly() *Decision {
	for i := range c.draft.entries {
		entry := &c.draft.entries[i]
		rejected := c.rejectIfStatus(ReduceOnly, entry.Account, market.ReduceOnly)
		if rejected == nil {
			continue
		}
		before := c.book.Positions(entry.Account).Net(entry.Change.Key)
		after := before
		for _, other := range c.draft.entries {
			if other.Account == entry.Account && other.Change.SameSeries(entry.Change.Key) {
				after += other.Change.Quantity
			}
		}
		if after < min(before, 0) || after > max(before, 0) {
			return rejected
		}
	}
	return nil
}

// checkCollateral rejects a trade with an over-the-counter leg if the draft leaves either account with any risk
// (art. 2.7.2.20).
func (c checker) checkCollateral(legs []book.Trade) *Decision {
	if !slices.ContainsFunc(legs, func(leg book.Trade) bool { return c.contracts[leg.Contract].otc }) {
		return nil
	}
	for _, no := range [...]book.AccountNo{legs[0].Buyer, legs[0].Seller} {
		if c.riskAfter(no) > 0 {
			return c.rejectAbout(Collateral, rejection.Account, subject{Account: c.market.Accounts[no].ID})
		}
	}
	return nil
}

func (c checker) rejectIfOverflow(overflow bool) *Decision {
	if overflow {
		return c.reject(OutOfRange, rejection.TooLarge)
	}
	return nil
}

// reject is rejectAbout for a cause that has no subject.
func (c checker) reject(reason Reason, cause rejection.Cause) *Decision {
	return c.rejectAbout(reason, cause, subject{})
}

// rejectAbout stores a rejection in the draft, and returns its address.
func (c checker) rejectAbout(reason Reason, cause rejection.Cause, about subject) *Decision {
	c.draft.rejection = Decision{Reason: reason, Detail: Detail{Cause: cause, Subject: about}}
	return &c.draft.rejection
}
