package riskcore

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// This file has the checks that need no margin. They also resolve a report's ids and numerals into book.Trades.

// validate checks each leg of a report, and resolves it into the same index of legs. If several legs fail, it returns
// the rejection whose check comes first. original is the trade that a transfer refers to.
func (c checker) validate(r *Report, original *tapeEntry, legs []book.Trade) *Decision {
	var earliest Decision
	for i := range legs {
		var rejected *Decision
		if r.Action.IsTransfer() {
			rejected = c.validateTransfer(r, i, original, &legs[i])
		} else {
			rejected = c.validateLeg(r, i, &legs[i])
		}
		if rejected != nil && (earliest.Accepted() || rejected.Reason.precedes(earliest.Reason)) {
			earliest = *rejected
		}
	}
	if !earliest.Accepted() {
		c.draft.rejection = earliest
		return &c.draft.rejection
	}

	// Two legs in one series could together exceed the contract's maximum quantity.
	for later := range legs {
		for earlier := range later {
			if c.book.Series(legs[earlier]) == c.book.Series(legs[later]) {
				about := subject{Leg: later + 1, Value: strconv.Itoa(earlier + 1)}
				return c.rejectAbout(BadSpread, rejection.SameSeries, about)
			}
		}
	}
	return nil
}

// validateLeg checks leg i of a new trade, and resolves it into trade.
func (c checker) validateLeg(r *Report, i int, trade *book.Trade) *Decision {
	leg := r.leg(i)
	*trade = book.Trade{}
	if rejected := c.validateContract(r, leg.Symbol, trade); rejected != nil {
		return r.blameLeg(i, rejected)
	}
	if rejected := c.validateParties(r, trade); rejected != nil {
		return rejected
	}
	if rejected := c.validateTerms(&leg, trade); rejected != nil {
		return r.blameLeg(i, rejected)
	}
	if leg.Sold {
		trade.Quantity = -trade.Quantity
	}
	return nil
}

// blameLeg makes the rejection of a spread say that leg i failed.
func (r *Report) blameLeg(i int, rejected *Decision) *Decision {
	rejected.Detail.Leg = r.legNumber(i)
	return rejected
}

// validateContract checks that the venue may report a trade in the contract now, and sets the contract in trade.
func (c checker) validateContract(r *Report, symbol Symbol, trade *book.Trade) *Decision {
	no, known := c.book.Contract(symbol)
	if !known {
		return c.reject(UnknownContract, rejection.UnknownSymbol)
	}
	trade.Contract = no
	contract := &c.contracts[no]
	today := c.market.Settings.BusinessDate
	switch {
	case !slices.Contains(c.venues[r.Venue].Kinds, contract.Kind):
		return c.rejectAbout(VenueNotAuthorised, rejection.KindNotAllowed, subject{Value: string(contract.Kind)})
	case contract.Suspended:
		return c.reject(ContractClosed, rejection.ContractSuspended)
	case contract.lastTradingDay != 0 && today > contract.lastTradingDay:
		return c.rejectAbout(ContractClosed, rejection.LastTradingDay, subject{Value: contract.lastTradingDay.String()})
	case r.TradeDate != today:
		return c.rejectAbout(SessionClosed, rejection.BusinessDate, subject{Value: today.String()})
	case !r.receivedWithin(contract.isOpen):
		return c.reject(SessionClosed, rejection.AcceptanceHours)
	}
	return nil
}

// receivedWithin reports whether the report came within some opening hours. A report with no time always passes.
func (r *Report) receivedWithin(isOpen func(time.Time) bool) bool {
	return r.Received.IsZero() || isOpen(r.Received)
}

// validateParties checks that both accounts may trade the contract in trade, and sets them there. Each check is made
// on the buyer and then on the seller before the next check begins.
func (c checker) validateParties(r *Report, trade *book.Trade) *Decision {
	sides := [2]*Side{&r.Buyer, &r.Seller}
	var accounts [2]book.AccountNo
	for i, side := range sides {
		no, known := c.book.Account(side.Account)
		if !known {
			return c.rejectAbout(UnknownAccount, rejection.Account, subject{Account: side.Account})
		}
		accounts[i] = no
	}
	for i, side := range sides {
		if side.Member != "" && side.Member != c.ownerOf(accounts[i]).ID {
			return c.rejectAbout(PartyMismatch, rejection.NotOwner, subject{Account: side.Account, Member: side.Member})
		}
	}
	for _, no := range accounts {
		if rejected := c.rejectIfStatus(MemberSuspended, no, market.Suspended, market.Excluded); rejected != nil {
			return rejected
		}
	}
	for i, no := range accounts {
		if c.contracts[trade.Contract].otc && !c.market.Accounts[no].OTC {
			return c.rejectAbout(AccountNotEnabled, rejection.Account, subject{Account: sides[i].Account})
		}
	}
	trade.Buyer, trade.Seller = accounts[0], accounts[1]
	return nil
}

// rejectIfStatus rejects an account whose owner, or else whose clearing member, has one of the given statuses.
func (c checker) rejectIfStatus(reason Reason, no book.AccountNo, statuses ...market.Status) *Decision {
	if owner := c.ownerOf(no); slices.Contains(statuses, owner.Status) {
		return c.rejectAbout(reason, rejection.Member, subject{Member: owner.ID})
	}
	if clearing := c.accounts[no].clearing; slices.Contains(statuses, clearing.Status) {
		return c.rejectAbout(reason, rejection.ClearingMember, subject{Member: clearing.ID})
	}
	return nil
}

// validateTerms checks a leg's quantity, price, expiry and strike, and sets them in trade.
func (c checker) validateTerms(leg *Leg, trade *book.Trade) *Decision {
	contract := &c.contracts[trade.Contract]
	if !leg.Quantity.IsCount() {
		return c.reject(BadQuantity, rejection.NotACount)
	}
	var err error
	trade.Price, err = leg.Price.Price()
	if err != nil || trade.Price <= 0 {
		return c.reject(BadPrice, rejection.NotAPrice)
	}
	if contract.Tick != 0 && trade.Price%contract.Tick != 0 {
		return c.rejectAbout(BadPrice, rejection.OffTick, subject{Value: contract.Tick.String()})
	}

	trade.Expiry = contract.Expiry
	if !contract.IsListed() {
		end, causeIfMissing := leg.Maturity, rejection.NoMaturity
		if contract.Kind.IsRepo() {
			end, causeIfMissing = leg.EndDate, rejection.NoEndDate
		}
		switch termDays := int(end - c.market.Settings.BusinessDate); {
		case termDays <= 0:
			return c.reject(BadMaturity, causeIfMissing)
		case termDays > contract.maxTermDays:
			return c.reject(BadMaturity, rejection.TermTooLong)
		}
		trade.Expiry = c.calendar.Following(end)
	}
	if contract.IsNonStandardOption() {
		trade.Strike, err = leg.Strike.Price()
		if err != nil || trade.Strike <= 0 {
			return c.reject(BadStrike, rejection.NoStrike)
		}
	}

	trade.Quantity, err = leg.Quantity.Quantity()
	switch {
	case err != nil || trade.Quantity > contract.maxQuantity:
		return c.reject(VolumeFilter, rejection.AboveMaxQuantity)
	case !c.calculator.Valued(trade.Contract):
		return c.reject(NoPrice, rejection.NotValued)
	case contract.priceBand != 0 && c.isOutsideBand(trade, contract.priceBand):
		return c.reject(PriceFilter, rejection.OutsidePriceBand)
	}
	return nil
}

// isOutsideBand reports whether a trade's price differs from the last price by more than the fraction band.
func (c checker) isOutsideBand(trade *book.Trade, band float64) bool {
	const slack = 1e-14 // lets a price that is exactly on the band's edge pass despite binary rounding
	last := c.calculator.Last(c.book.Series(*trade))
	return math.Abs(trade.Price.Float()-last) > math.Abs(last)*(band+slack)
}
