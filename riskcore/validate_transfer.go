package riskcore

import (
	"cmp"
	"strconv"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// maxTransfers is how often one trade may be transferred. Its annulment has to undo them all within one check.
const maxTransfers = 200

// validateTransfer checks leg i of a transfer, and resolves it into trade. original is the trade that is transferred,
// or nil if the transfer is of a position from earlier days.
func (c checker) validateTransfer(r *Report, i int, original *tapeEntry, trade *book.Trade) *Decision {
	leg := r.leg(i)
	contract, known := c.book.Contract(leg.Symbol)
	if !known {
		return r.blameLeg(i, c.reject(UnknownContract, rejection.UnknownSymbol))
	}
	if r.TradeDate != c.market.Settings.BusinessDate || !r.receivedWithin(c.transfersOpen) {
		return c.reject(SessionClosed, rejection.ManagementHours)
	}
	trade.Contract = contract
	if rejected := c.validateParties(r, trade); rejected != nil {
		return rejected
	}

	expiry := cmp.Or(c.contracts[contract].Expiry, leg.Maturity)
	if original != nil {
		rec := original.record()
		expiry, _ = rec.Decision.expiryOf(rec.Report.indexOf(leg)) // checkTradeHeld rejects a leg that the trade lacks.
	}
	*trade, known = c.resolveLeg(r, i, expiry)
	if !known {
		return c.reject(BadQuantity, rejection.NotACount)
	}

	from, to := trade.Seller, trade.Buyer
	if r.Sold {
		from, to = to, from
	}
	cause := checkAccountKinds(r.Action, &c.market.Accounts[from], &c.market.Accounts[to])
	if cause != "" {
		return c.rejectTransfer(r, cause)
	}
	if original == nil {
		cause = c.checkPositionHeld(r, trade, from)
	} else {
		cause = c.checkTradeHeld(r, leg, trade, original)
	}
	if cause != "" {
		return r.blameLeg(i, c.rejectTransfer(r, cause))
	}
	return nil
}

// rejectTransfer rejects a transfer, with the subject that the cause calls for.
func (c checker) rejectTransfer(r *Report, cause rejection.Cause) *Decision {
	about := subject{Account: r.accountAtFault(cause)}
	if cause == rejection.TooManyTransfers {
		about.Value = strconv.Itoa(maxTransfers)
	}
	return c.rejectAbout(BadTransfer, cause, about)
}

// accountAtFault returns the account of a transfer that a cause reveals something about, or "" if there is none.
func (r *Report) accountAtFault(cause rejection.Cause) AccountID {
	from, to := r.direction(r.Sold)
	if cause == rejection.BadDestination {
		return to
	}
	if cause == rejection.HoldsLess || cause == rejection.RepoWithItself {
		return from
	}
	return ""
}

// checkAccountKinds returns why the action is not allowed between two accounts, or "" if it is (art. 1.1.1.2).
func checkAccountKinds(action Action, from, to *market.Account) rejection.Cause {
	changesMember := from.Member != to.Member
	isFromDaily := from.Kind == market.DailyAccount
	switch {
	case to.Kind != market.OwnAccount && to.Kind != market.ClientAccount:
		return rejection.BadDestination
	case from == to:
		return rejection.SameAccount
	case changesMember != (action == GiveUp):
		return rejection.WrongMember
	case action == Allocate && !isFromDaily, action == Transfer && isFromDaily:
		return rejection.WrongSource
	}
	return ""
}

// checkPositionHeld returns why an account's position from earlier days cannot supply a transfer, or "" if it can.
func (c checker) checkPositionHeld(r *Report, transfer *book.Trade, from book.AccountNo) rejection.Cause {
	// A repo's position is its return leg, so the buyer of a repo is short.
	isShort := r.Sold != c.contracts[transfer.Contract].Kind.IsRepo()
	held := c.transferable(from, c.book.Series(*transfer), isShort)
	if r.Action != Transfer || r.IsSpread() || transfer.Quantity > held.FromEarlierDays() {
		return rejection.NotCarried
	}
	return ""
}

// checkTradeHeld returns why the source account's share of the original trade cannot supply one leg of a transfer, or
// "" if it can. transfer is that leg, resolved.
func (c checker) checkTradeHeld(r *Report, leg Leg, transfer *book.Trade, original *tapeEntry) rejection.Cause {
	rec := original.record()
	index := rec.Report.indexOf(leg)
	if index < 0 {
		return rejection.OtherTerms
	}
	traded, _ := c.bookedLeg(&rec, index)
	history := original.history()
	from, _ := r.direction(r.Sold)
	held := history.ofLeg(index).heldBy(from, r.Sold != leg.Sold)
	switch {
	case c.book.Series(traded) != c.book.Series(*transfer) || traded.Price != transfer.Price:
		return rejection.OtherTerms
	case max(transfer.Quantity, -transfer.Quantity) > held:
		return rejection.HoldsLess
	case c.contracts[traded.Contract].Kind.IsRepo() && traded.Buyer == traded.Seller:
		return rejection.RepoWithItself
	case len(history) > maxTransfers:
		return rejection.TooManyTransfers
	}
	return ""
}
