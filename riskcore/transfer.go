package riskcore

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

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

// ReportOf writes a request as a report, to be decided before the state changes. It fails if From holds no such thing.
func (v View) ReportOf(p TransferRequest) (Report, error) {
	r, held, err := v.holding(p)
	if err != nil {
		return Report{}, err
	}
	r = r.resized(cmp.Or(p.Quantity, market.Numeral(fmt.Sprint(held))))
	r.ID, r.Action, r.TradeDate = p.ID, p.Action, v.market.Settings.BusinessDate
	r.Buyer, r.Seller = Side{Account: p.To}, Side{Account: p.From}
	if r.Sold {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, nil
}

// Held returns the largest Quantity that a request could have. It fails as ReportOf does.
func (v View) Held(p TransferRequest) (market.Quantity, error) {
	_, held, err := v.holding(p)
	return held, err
}

// holding returns the terms of what a request moves, and how much of it From holds.
func (v View) holding(p TransferRequest) (Report, market.Quantity, error) {
	if p.Trade != "" {
		return v.sideHeld(p)
	}
	return v.positionHeld(p)
}

// tradeNamed returns the lineage of the trade that a request names, or of that one leg.
func (v View) tradeNamed(p TransferRequest) (lineage, error) {
	original := v.original(&Report{Venue: p.Venue, Ref: p.Trade})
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

func (v View) sideHeld(p TransferRequest) (Report, market.Quantity, error) {
	trade, err := v.tradeNamed(p)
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

func (v View) positionHeld(p TransferRequest) (Report, market.Quantity, error) {
	from, hasAccount := v.book.Account(p.From)
	contract, hasContract := v.book.Contract(p.Symbol)
	if !hasAccount || !hasContract {
		return Report{}, 0, errors.New("name a trade, or the symbol of a position that the account holds")
	}
	rules := &v.rules[contract]
	series := v.book.Series(book.Trade{Contract: contract, Expiry: cmp.Or(rules.Expiry, p.Expiry), Strike: p.Strike})
	isRepo := rules.Kind.IsRepo()
	held, short := v.transferable(from, series, false), v.transferable(from, series, true)
	// Only a repo can be held both ways. Its short lot is the side that was bought.
	if held.Quantity == 0 || short.Quantity != 0 && !*cmp.Or(p.Sold, new(held.Quantity >= -short.Quantity)) {
		held = short
	}
	if held.Quantity == 0 {
		return Report{}, 0, fmt.Errorf("account %s has no such position from earlier days; what was traded today "+
			"moves by its trade", p.From)
	}
	basis, err := v.basisOf(held)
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
func (l *ledger) transferable(no book.AccountNo, series book.Key, short bool) book.Position {
	if short && l.rules[series.Contract].Kind.IsRepo() {
		series.Lot = book.Short
	}
	if p := l.book.Positions(no).Get(series); (p.Quantity < 0) == short && p.FromEarlierDays() > 0 {
		return p
	}
	return book.Position{}
}

// basisOf is the price at which a position changes hands with no cash: its average, or none for an option, whose
// premium stays where it was paid.
func (l *ledger) basisOf(p book.Position) (market.Price, error) {
	switch rules := &l.rules[p.Contract]; rules.Kind {
	case market.Call, market.Put:
		return 0, nil
	case market.Future, market.Forward, market.Repo:
		if rules.Settlement == market.Daily {
			return l.market.PreviousClose(rules.Contract, p.Expiry), nil
		}
	}
	average := new(big.Int).Quo(p.Cost.Big(), big.NewInt(int64(p.Quantity)))
	if !average.IsInt64() || max(average.Int64(), -average.Int64()) >= 1e18 {
		return 0, errors.New("the position's average price is too large to hold")
	}
	return market.Price(average.Int64()), nil
}
