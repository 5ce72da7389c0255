package riskcore

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// TransferRequest asks to pass one side of one of today's trades, or part of it, from one account to another.
// With the action Transfer it may name a series instead of a trade, and then passes a position from earlier days.
type TransferRequest struct {
	ID     ReportID
	Action Action // Allocate, Transfer or GiveUp

	// Venue and Trade name the trade.
	Venue VenueID
	Trade ReportID
	// Leg picks one leg of a spread, from 1, which is then transferred like an outright. 0 picks all the legs.
	Leg int
	// Sold picks the selling or the buying side, if From holds both. It is required for a trade. For a repo from
	// earlier days, the default is the larger side.
	Sold *bool

	// Symbol, Expiry and Strike name the series, if Trade is empty.
	Symbol Symbol
	Expiry Date
	Strike Price

	From, To AccountID
	// Quantity is counted as Report.Size is. If it is empty, all that From holds is transferred.
	Quantity Numeral
}

// TransferReport turns a request into a report, which must be decided before the state changes. It also returns the
// largest Quantity that the request could have. It fails if the source account holds no such trade or position.
func (v View) TransferReport(request TransferRequest) (r Report, held Quantity, err error) {
	if request.Trade != "" {
		r, held, err = v.heldOfTrade(request)
	} else {
		r, held, err = v.heldOfPosition(request)
	}
	if err != nil {
		return Report{}, 0, err
	}
	r = r.resized(cmp.Or(request.Quantity, Numeral(fmt.Sprint(held))))
	r.ID = request.ID
	r.Action = request.Action
	r.TradeDate = v.market.Settings.BusinessDate
	r.Buyer = Side{Account: request.To}
	r.Seller = Side{Account: request.From}
	if r.Sold {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, held, nil
}

// heldOfTrade returns the terms of the trade that a request names, and how much of it the source account holds.
func (v View) heldOfTrade(request TransferRequest) (r Report, _ Quantity, err error) {
	original := v.findStanding(request.Venue, request.Trade)
	if original == nil {
		return r, 0, fmt.Errorf("no standing trade of %.80q today has the id %.80q", request.Venue, request.Trade)
	}
	history := original.history()
	switch legCount := len(history[0].Legs); {
	case request.Leg == 0:
	case legCount == 0:
		return r, 0, errors.New("the trade is not a spread, so it has no leg to name")
	case request.Leg < 0 || request.Leg > legCount:
		return r, 0, fmt.Errorf("the spread has no leg %d; its legs are 1 to %d", request.Leg, legCount)
	default:
		history = history.ofLeg(request.Leg - 1)
	}

	from := request.From
	holdsBought := !history.shareOf(from, false).isEmpty()
	holdsSold := !history.shareOf(from, true).isEmpty()
	r = history[0]
	r.Ref = request.Trade
	r.Sold = !holdsBought
	if request.Sold != nil {
		r.Sold = *request.Sold
	}
	held := history.shareOf(from, r.Sold)
	switch {
	case holdsBought && holdsSold && request.Sold == nil:
		err = fmt.Errorf("account %s holds both sides of the trade; say which", from)
	case held.isEmpty():
		err = fmt.Errorf("account %.80q holds nothing of that side of the trade", from)
	case held.size == 0:
		err = fmt.Errorf("account %s holds only some legs of the spread; name the leg to move", from)
	case held.uneven && request.Quantity == "":
		err = fmt.Errorf("account %s holds %d whole spreads and more of some legs; give a quantity, or name a leg",
			from, held.size)
	}
	return r, held.size, err
}

// heldOfPosition returns the terms of the position that a request names, and how much of it is from earlier days.
func (v View) heldOfPosition(request TransferRequest) (r Report, _ Quantity, err error) {
	from, hasAccount := v.book.Account(request.From)
	no, hasContract := v.book.Contract(request.Symbol)
	if !hasAccount || !hasContract {
		return r, 0, errors.New("name a trade, or the symbol of a position that the account holds")
	}
	contract := &v.contracts[no]
	expiry := cmp.Or(contract.Expiry, request.Expiry)
	series := v.book.Series(book.Trade{Contract: no, Expiry: expiry, Strike: request.Strike})
	long := v.transferable(from, series, false)
	short := v.transferable(from, series, true)

	// Only a repo can be held both ways. Its long lot is the side that was sold.
	prefersLong := long.Quantity >= -short.Quantity
	if request.Sold != nil {
		prefersLong = *request.Sold
	}
	held := short
	if short.Quantity == 0 || long.Quantity != 0 && prefersLong {
		held = long
	}
	if held.Quantity == 0 {
		return r, 0, fmt.Errorf("account %s has no such position from earlier days; what was traded today "+
			"moves by its trade", request.From)
	}

	basis, err := v.basisOf(held)
	r.Symbol = request.Symbol
	r.Price = Numeral(basis.String())
	r.Sold = (held.Quantity < 0) != contract.Kind.IsRepo()
	if !contract.IsListed() {
		r.Maturity = request.Expiry
	}
	if request.Strike != 0 {
		r.Strike = Numeral(request.Strike.String())
	}
	return r, held.FromEarlierDays(), err
}

// transferable returns an account's short or long position in a series. It returns an empty position unless some of
// that position is from earlier days.
func (l *ledger) transferable(no book.AccountNo, series book.Key, short bool) book.Position {
	if short && l.contracts[series.Contract].Kind.IsRepo() {
		series.Lot = book.Short
	}
	if p := l.book.Positions(no).Get(series); (p.Quantity < 0) == short && p.FromEarlierDays() > 0 {
		return p
	}
	return book.Position{}
}

// basisOf returns the price at which a position changes hands without any cash: the previous close if it settles
// daily, and otherwise its average price. An option has none, because its premium stays where it was paid.
func (l *ledger) basisOf(p book.Position) (Price, error) {
	switch contract := &l.contracts[p.Contract]; contract.Kind {
	case market.Call, market.Put:
		return 0, nil
	case market.Future, market.Forward, market.Repo:
		if contract.Settlement == market.Daily {
			return l.market.PreviousClose(contract.Contract, p.Expiry), nil
		}
	}
	average := new(big.Int).Quo(p.Cost.Big(), big.NewInt(int64(p.Quantity)))
	if average.CmpAbs(big.NewInt(1e18)) >= 0 {
		return 0, errors.New("the position's average price is too large to hold")
	}
	return Price(average.Int64()), nil
}
