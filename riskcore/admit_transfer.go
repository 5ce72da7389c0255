package riskcore

import (
	"cmp"
	"strconv"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// maxMoves bounds the moves of one trade, all of which its annulment has to undo within one check.
const maxMoves = 200

// admitMove checks one leg of a move, and resolves it into t. original is nil for a position.
func (c checker) admitMove(r *Report, i int, original *answer, t *book.Trade) Decision {
	leg := r.leg(i)
	no, known := c.book.Contract(leg.Symbol)
	switch {
	case !known:
		return r.aboutLeg(i, reject(UnknownContract, rejection.UnknownSymbol))
	case r.TradeDate != c.market.Settings.BusinessDate || !r.Received.IsZero() && !c.manages(r.Received):
		return reject(SessionClosed, rejection.ManagementHours)
	}
	buyer, seller, d := c.admitParties(r, c.rules[no].otc)
	if !d.Accepted() {
		return d
	}
	expiry := cmp.Or(c.rules[no].Expiry, leg.Maturity)
	if original != nil {
		rec := original.record()
		expiry, _ = rec.Decision.expiryOf(rec.Report.indexOf(leg)) // notInTrade rejects a leg that the trade lacks
	}
	if *t, known = c.tradeOf(r, i, expiry); !known {
		return reject(BadQuantity, rejection.NotACount)
	}
	from, to := seller, buyer
	if r.Sold {
		from, to = to, from
	}
	if cause := wrongWay(r.Action, &c.market.Accounts[from], &c.market.Accounts[to]); cause != "" {
		return r.badMove(cause)
	}
	var cause rejection.Cause
	if original == nil {
		cause = c.notInPosition(r, *t, from)
	} else {
		cause = c.notInTrade(r, leg, *t, from, original)
	}
	if cause != "" {
		return r.aboutLeg(i, r.badMove(cause))
	}
	return Decision{}
}

// badMove rejects a move, with the subject that the cause calls for.
func (r *Report) badMove(cause rejection.Cause) Decision {
	d := reject(BadMove, cause)
	d.Detail.Account = r.accountConcerned(cause)
	if cause == rejection.TooManyMoves {
		d.Detail.Value = strconv.Itoa(maxMoves)
	}
	return d
}

// accountConcerned returns which of a move's two accounts a cause tells something about, if either.
func (r *Report) accountConcerned(cause rejection.Cause) market.AccountID {
	from, to := r.Seller.Account, r.Buyer.Account
	if r.Sold {
		from, to = to, from
	}
	if cause == rejection.BadDestination {
		return to
	}
	if cause == rejection.HoldsLess || cause == rejection.RepoWithItself {
		return from
	}
	return ""
}

// wrongWay holds a move to its definition (art. 1.1.1.2).
func wrongWay(action Action, from, to *market.Account) rejection.Cause {
	switch {
	case to.Kind != market.OwnAccount && to.Kind != market.ClientAccount:
		return rejection.BadDestination
	case from == to:
		return rejection.SameAccount
	case (action == GiveUp) == (from.Member == to.Member):
		return rejection.WrongMember
	case action != GiveUp && (action == Allocate) != (from.Kind == market.DailyAccount):
		return rejection.WrongSource
	}
	return ""
}

// notInPosition says why an account's position from earlier days cannot give what a move takes, if it cannot.
func (c checker) notInPosition(r *Report, t book.Trade, from book.AccountNo) rejection.Cause {
	isRepo := c.rules[t.Contract].Kind.IsRepo()
	held := c.transferable(from, c.book.Series(t), r.Sold != isRepo)
	if r.Action != Transfer || r.IsSpread() || t.Quantity > held.FromEarlierDays() {
		return rejection.NotCarried
	}
	return ""
}

// notInTrade says why an account's share of a trade cannot give one leg of a move, if it cannot. t is that leg.
func (c checker) notInTrade(r *Report, leg Leg, t book.Trade, from book.AccountNo, original *answer) rejection.Cause {
	rec, trade := original.record(), original.lineage()
	index := rec.Report.indexOf(leg)
	if index < 0 {
		return rejection.OtherTerms
	}
	traded, _ := c.resolveLeg(&rec, index)
	held := trade.ofLeg(index).heldBy(c.market.Accounts[from].ID, r.Sold != leg.Sold)
	switch {
	case c.book.Series(traded) != c.book.Series(t) || traded.Price != t.Price:
		return rejection.OtherTerms
	case max(t.Quantity, -t.Quantity) > held:
		return rejection.HoldsLess
	case c.rules[t.Contract].Kind.IsRepo() && traded.Buyer == traded.Seller:
		return rejection.RepoWithItself
	case len(trade) > maxMoves:
		return rejection.TooManyMoves
	}
	return ""
}
