package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// checker applies the rules to a new report. It changes nothing but the draft.
type checker struct{ *state }

// judge decides a new report without changing the state. If it accepts, c.draft holds the change.
func (c checker) judge(r *Report) Decision {
	switch {
	case c.venues[r.Venue].Halted && !r.Action.IsMove():
		return reject(Halted, rejection.VenueHalted)
	case c.market.Settings.Halted && r.Action != Annul:
		return reject(Halted, rejection.MarketHalted)
	}
	var original *answer
	if r.Action.undoes() || r.Action.IsMove() && r.Ref != "" {
		// Venues use their ids again each day, so an annulment of a day that has closed, or is yet to open, must not
		// find today's trade.
		otherDay := r.TradeDate <= c.market.LastClosed || r.TradeDate > c.market.Settings.BusinessDate
		if original = c.original(r); original == nil || r.Action == Annul && otherDay {
			return reject(UnknownTrade, rejection.NoStandingTrade)
		}
	}
	if r.Action == Annul {
		return c.judgeAnnulment(original)
	}

	legs, d := c.admit(r, original)
	if !d.Accepted() {
		return d
	}
	number := c.registered + 1
	if r.Action.IsMove() {
		number = 0
		if original != nil {
			number, original = original.record().Decision.Registration, nil
		}
	}
	c.openDraft(legs, original)
	if d := c.checkReduceOnly(); !d.Accepted() {
		return d
	}
	if short := c.unfunded(legs); short != "" {
		return rejectAbout(Collateral, rejection.Account, subject{Account: short})
	}
	if overrun, found := c.draft.firstOverrun(); found {
		b := overrun.bound
		return rejectAbout(Reason(b.limit), rejection.ClearingMember, subject{Member: b.member})
	}
	if c.draft.positionOverflow || c.draft.amountOverflow {
		return tooLarge
	}
	return acceptance(number, legs)
}

var tooLarge = reject(OutOfRange, rejection.TooLarge)

// judgeAnnulment lets an annulment through whatever it does to the limits (art. 2.2.3.1).
func (c checker) judgeAnnulment(original *answer) Decision {
	c.openDraft(nil, original)
	if c.draft.positionOverflow {
		return tooLarge
	}
	return original.record().Decision
}

// checkReduceOnly rejects a draft that opens or adds to a position of a member that may only reduce.
func (c checker) checkReduceOnly() Decision {
	entries := c.draft.entries
	for _, e := range entries {
		d := c.rejectIfStatus(ReduceOnly, e.Account, market.ReduceOnly)
		if d.Accepted() {
			continue
		}
		before := c.book.Positions(e.Account).Net(e.Change.Key)
		after := before
		for _, other := range entries {
			if other.Account == e.Account {
				after += book.Positions{other.Change}.Net(e.Change.Key)
			}
		}
		if after < min(before, 0) || after > max(before, 0) {
			return d
		}
	}
	return Decision{}
}

// unfunded returns the first account of a trade with an over-the-counter leg that the draft leaves with any risk
// (art. 2.7.2.20).
func (c checker) unfunded(legs []book.Trade) market.AccountID {
	if !slices.ContainsFunc(legs, func(t book.Trade) bool { return c.rules[t.Contract].otc }) {
		return ""
	}
	for _, no := range [...]book.AccountNo{legs[0].Buyer, legs[0].Seller} {
		if c.figuresAfter(no).Risk > 0 {
			return c.market.Accounts[no].ID
		}
	}
	return ""
}
