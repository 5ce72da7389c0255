package riskcore

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/riskgate/riskgate/internal/book"
	"github.com/riskgate/riskgate/internal/market"
)

// maxMoves bounds the moves of one trade, all of which its annulment has to undo within one check.
const maxMoves = 200

// Passing asks to move a side of one of today's trades, or part of it, from one account to another.
// A Transfer may name a series instead of a trade, and then moves a position from earlier days, at its basis.
type Passing struct {
	ID     ReportID
	Action Action

	Venue market.VenueID
	Trade ReportID
	// Sold picks the side of a trade of which From holds both. Of a repo's carried lots, the larger moves by default.
	Sold *bool

	Symbol market.Symbol
	Expiry market.Date
	Strike market.Price

	From, To market.AccountID
	Quantity market.Numeral // all that From holds if empty
}

// ReportOf writes a passing as a report, to be decided before the state changes. It fails if From holds no such thing.
func (c *Core) ReportOf(p Passing) (r Report, err error) {
	var held market.Quantity
	if p.Trade != "" {
		r, held, err = c.sideHeld(p)
	} else {
		r, held, err = c.positionHeld(p)
	}
	r.ID, r.Action, r.TradeDate = p.ID, p.Action, c.market.Settings.BusinessDate
	r.Quantity = cmp.Or(p.Quantity, market.Numeral(fmt.Sprint(held)))
	r.Buyer, r.Seller = Side{Account: p.To}, Side{Account: p.From}
	if r.Sold {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, err
}

func (c *Core) sideHeld(p Passing) (Report, market.Quantity, error) {
	original := c.original(&Report{Venue: p.Venue, Ref: p.Trade})
	if original == nil {
		return Report{}, 0, fmt.Errorf("no standing trade of %.80q today has the id %.80q", p.Venue, p.Trade)
	}
	trade := original.lineage()
	r := trade[0]
	bought, sold := trade.heldBy(p.From, false), trade.heldBy(p.From, true)
	switch r.Ref, r.Sold = p.Trade, *cmp.Or(p.Sold, new(bought == 0)); {
	case bought > 0 && sold > 0 && p.Sold == nil:
		return r, 0, fmt.Errorf("account %s holds both sides of the trade; say which", p.From)
	case trade.heldBy(p.From, r.Sold) == 0:
		return r, 0, fmt.Errorf("account %.80q holds nothing of that side of the trade", p.From)
	}
	return r, trade.heldBy(p.From, r.Sold), nil
}

// lineage is a trade, and then its moves from the latest back.
type lineage []Report

func (a *answer) lineage() (reports lineage) {
	for ; a != nil; a = a.moved {
		reports = append(reports, a.record().Report)
	}
	return reports
}

// heldBy returns how much of one side of a trade is in an account, after its moves.
func (l lineage) heldBy(id market.AccountID, sold bool) (held market.Quantity) {
	for i := range l {
		r := &l[i]
		to, from := r.Buyer.Account, r.Seller.Account
		if sold {
			to, from = from, to
		}
		if to == id && (i == 0 || r.Sold == sold) {
			q, _ := r.Quantity.Quantity()
			held += q
		}
		if from == id && i > 0 && r.Sold == sold {
			q, _ := r.Quantity.Quantity()
			held -= q
		}
	}
	return held
}

func (c *Core) positionHeld(p Passing) (Report, market.Quantity, error) {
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
		return Report{}, 0, fmt.Errorf("account %s has no such position from earlier days; what was traded today moves by its trade", p.From)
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

// basisOf is the price at which a position changes hands with no cash: its average, or none for an option, whose premium stays where it was paid.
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

// admitMove makes the checks of a move that need no margin. original is nil for a position.
func (c *Core) admitMove(r *Report, original *answer) (t book.Trade, d Decision) {
	no, known := c.book.Contract(r.Symbol)
	switch {
	case !known:
		return t, reject(UnknownContract, "no contract has this symbol")
	case r.TradeDate != c.market.Settings.BusinessDate || !r.Received.IsZero() && !c.manages(r.Received):
		return t, reject(SessionClosed, "outside the hours of trade management")
	}
	buyer, seller, d := c.admitParties(r, c.rules[no].otc)
	if !d.Accepted() {
		return t, d
	}
	moved := Record{*r, Decision{Expiry: cmp.Or(c.rules[no].Expiry, r.Maturity)}}
	if original != nil {
		moved.Decision.Expiry = original.record().Decision.Expiry
	}
	if t, known = c.resolve(&moved); !known {
		return t, reject(BadQuantity, "not a positive whole number")
	}
	from, to := seller, buyer
	if r.Sold {
		from, to = to, from
	}
	if cause := cmp.Or(wrongWay(r.Action, &c.market.Accounts[from], &c.market.Accounts[to]), c.notHeld(t, from, r, original)); cause != "" {
		return t, reject(BadMove, cause)
	}
	return t, Decision{}
}

// wrongWay holds a move to its definition (art. 1.1.1.2).
func wrongWay(action Action, from, to *market.Account) string {
	switch {
	case to.Kind != market.OwnAccount && to.Kind != market.ClientAccount:
		return "it must go to an own or a client account"
	case from == to:
		return "it must go to another account"
	case (action == GiveUp) == (from.Member == to.Member):
		return "a give-up goes to another member, and any other move stays within one"
	case action != GiveUp && (action == Allocate) != (from.Kind == market.DailyAccount):
		return "an allocation comes from the daily account, and a transfer from any other"
	}
	return ""
}

func (c *Core) notHeld(t book.Trade, from book.AccountNo, r *Report, original *answer) string {
	isRepo := c.rules[t.Contract].Kind == market.Repo
	if original == nil {
		held := c.transferable(from, c.book.Series(t), r.Sold != isRepo)
		if r.Action != Transfer || t.Quantity > held.FromEarlierDays() {
			return "only a transfer moves a position, and no more than is held from earlier days"
		}
		return ""
	}
	rec, trade := original.record(), original.lineage()
	traded, _ := c.resolve(&rec)
	switch {
	case c.book.Series(traded) != c.book.Series(t) || traded.Price != t.Price:
		return "its terms are not the trade's"
	case t.Quantity > trade.heldBy(c.market.Accounts[from].ID, r.Sold):
		return "the account holds less of the trade"
	case isRepo && traded.Buyer == traded.Seller:
		return "a repo between an account and itself has no lots to move"
	case len(trade) > maxMoves:
		return fmt.Sprintf("the trade has already been moved %d times", maxMoves)
	}
	return ""
}
