package riskcore

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strconv"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// maxMoves bounds the moves of one trade, all of which its annulment has to undo within one check.
const maxMoves = 200

// TransferRequest asks to move a side of one of today's trades, or part of it, from one account to another.
// A Transfer may name a series instead of a trade, and then moves a position from earlier days, at its basis.
type TransferRequest struct {
	ID     ReportID
	Action Action

	Venue market.VenueID
	Trade ReportID
	// Leg picks one leg of a spread, from 1, which then moves as an outright does. With 0 all the legs move together.
	Leg int
	// Sold picks the side of a trade of which From holds both. Of a repo's carried lots, the larger moves by default.
	Sold *bool

	Symbol market.Symbol
	Expiry market.Date
	Strike market.Price

	From, To market.AccountID
	Quantity market.Numeral // counted as Report.Size is; all that From holds if empty
}

// ReportOf writes a passing as a report, to be decided before the state changes. It fails if From holds no such thing.
func (c *Core) ReportOf(p TransferRequest) (Report, error) {
	r, held, err := c.holding(p)
	if err != nil {
		return Report{}, err
	}
	r = r.resized(cmp.Or(p.Quantity, market.Numeral(fmt.Sprint(held))))
	r.ID, r.Action, r.TradeDate = p.ID, p.Action, c.market.Settings.BusinessDate
	r.Buyer, r.Seller = Side{Account: p.To}, Side{Account: p.From}
	if r.Sold {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, nil
}

// Held returns the largest Quantity that a passing could have. It fails as ReportOf does.
func (c *Core) Held(p TransferRequest) (market.Quantity, error) {
	_, held, err := c.holding(p)
	return held, err
}

// holding returns the terms of what a passing moves, and how much of it From holds.
func (c *Core) holding(p TransferRequest) (Report, market.Quantity, error) {
	if p.Trade != "" {
		return c.sideHeld(p)
	}
	return c.positionHeld(p)
}

// tradeNamed returns the lineage of the trade that a passing names, or of that one leg.
func (c *Core) tradeNamed(p TransferRequest) (lineage, error) {
	original := c.original(&Report{Venue: p.Venue, Ref: p.Trade})
	if original == nil {
		return nil, fmt.Errorf("no standing trade of %.80q today has the id %.80q", p.Venue, p.Trade)
	}
	trade := original.lineage()
	switch legs := len(trade[0].Legs); {
	case p.Leg == 0:
		return trade, nil
	case legs == 0:
		return nil, errors.New("the trade is not a spread, so it has no leg to name")
	case p.Leg < 0 || p.Leg > legs:
		return nil, fmt.Errorf("the spread has no leg %d; its legs are 1 to %d", p.Leg, legs)
	}
	return lineage(trade.ofLeg(p.Leg - 1)), nil
}

func (c *Core) sideHeld(p TransferRequest) (Report, market.Quantity, error) {
	trade, err := c.tradeNamed(p)
	if err != nil {
		return Report{}, 0, err
	}
	bought, sold := trade.shareOf(p.From, false), trade.shareOf(p.From, true)
	r := trade[0]
	r.Ref = p.Trade
	r.Sold = *cmp.Or(p.Sold, new(bought.isEmpty()))
	held := bought
	if r.Sold {
		held = sold
	}
	switch {
	case !bought.isEmpty() && !sold.isEmpty() && p.Sold == nil:
		err = fmt.Errorf("account %s holds both sides of the trade; say which", p.From)
	case held.isEmpty():
		err = fmt.Errorf("account %.80q holds nothing of that side of the trade", p.From)
	case held.size == 0:
		err = fmt.Errorf("account %s holds only some legs of the spread; name the leg to move", p.From)
	case held.uneven && p.Quantity == "":
		err = fmt.Errorf("account %s holds %d whole spreads and more of some legs; give a quantity, or name a leg",
			p.From, held.size)
	}
	return r, held.size, err
}

func (c *Core) positionHeld(p TransferRequest) (Report, market.Quantity, error) {
	from, hasAccount := c.book.Account(p.From)
	contract, hasContract := c.book.Contract(p.Symbol)
	if !hasAccount || !hasContract {
		return Report{}, 0, errors.New("name a trade, or the symbol of a position that the account holds")
	}
	rules := &c.rules[contract]
	series := c.book.Series(book.Trade{Contract: contract, Expiry: cmp.Or(rules.Expiry, p.Expiry), Strike: p.Strike})
	isRepo := rules.Kind == market.Repo
	held, short := c.transferable(from, series, false), c.transferable(from, series, true)
	// Only a repo can be held both ways. Its short lot is the side that was bought.
	if held.Quantity == 0 || short.Quantity != 0 && !*cmp.Or(p.Sold, new(held.Quantity >= -short.Quantity)) {
		held = short
	}
	if held.Quantity == 0 {
		return Report{}, 0, fmt.Errorf("account %s has no such position from earlier days; what was traded today "+
			"moves by its trade", p.From)
	}
	basis, err := c.basisOf(held)
	r := Report{Symbol: p.Symbol, Price: market.Numeral(basis.String()), Sold: (held.Quantity < 0) != isRepo}
	if !rules.IsListed() {
		r.Maturity = p.Expiry
	}
	if p.Strike != 0 {
		r.Strike = market.Numeral(p.Strike.String())
	}
	return r, held.FromEarlierDays(), err
}

// transferable returns an account's short or long position in a series, if some of it is from earlier days.
func (c *Core) transferable(no book.AccountNo, series book.Key, short bool) book.Position {
	if short && c.rules[series.Contract].Kind == market.Repo {
		series.Lot = book.Short
	}
	if p := c.book.Positions(no).Get(series); (p.Quantity < 0) == short && p.FromEarlierDays() > 0 {
		return p
	}
	return book.Position{}
}

// basisOf is the price at which a position changes hands with no cash: its average, or none for an option, whose
// premium stays where it was paid.
func (c *Core) basisOf(p book.Position) (market.Price, error) {
	switch rules := &c.rules[p.Contract]; {
	case rules.Kind.IsOption():
		return 0, nil
	case rules.Settlement == market.Daily:
		return c.market.PreviousClose(rules.Contract, p.Expiry), nil
	}
	average := new(big.Int).Quo(p.Cost.Big(), big.NewInt(int64(p.Quantity)))
	if !average.IsInt64() || max(average.Int64(), -average.Int64()) >= 1e18 {
		return 0, errors.New("the position's average price is too large to hold")
	}
	return market.Price(average.Int64()), nil
}

// admitMove checks one leg of a move, and resolves it into t. original is nil for a position.
func (c *Core) admitMove(r *Report, i int, original *answer, t *book.Trade) Decision {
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
func (c *Core) notInPosition(r *Report, t book.Trade, from book.AccountNo) rejection.Cause {
	isRepo := c.rules[t.Contract].Kind == market.Repo
	held := c.transferable(from, c.book.Series(t), r.Sold != isRepo)
	if r.Action != Transfer || r.IsSpread() || t.Quantity > held.FromEarlierDays() {
		return rejection.NotCarried
	}
	return ""
}

// notInTrade says why an account's share of a trade cannot give one leg of a move, if it cannot. t is that leg.
func (c *Core) notInTrade(r *Report, leg Leg, t book.Trade, from book.AccountNo, original *answer) rejection.Cause {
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
	case c.rules[t.Contract].Kind == market.Repo && traded.Buyer == traded.Seller:
		return rejection.RepoWithItself
	case len(trade) > maxMoves:
		return rejection.TooManyMoves
	}
	return ""
}
