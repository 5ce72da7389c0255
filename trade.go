package riskgate

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// TradeID is a venue's own id for a trade.
type TradeID string

// Quantity is a number of contracts, or of a forward's or a repo's units.
type Quantity int64

// Trade is what a venue reports. It is dated on the market's business date.
type Trade struct {
	Venue VenueID
	ID    TradeID
	// Replaces, if set, makes this a correction of the trade with that id.
	Replaces TradeID

	Symbol Symbol
	// Expiry is a forward's or a non-standard option's maturity, or a repo's end. Only its year, month and day are
	// read.
	Expiry time.Time
	// Strike is the strike price of a non-standard option.
	Strike   decimal.Decimal
	Quantity Quantity
	// For a repo, Price is the return leg's price, and Buyer is the opening leg's buyer.
	Price         decimal.Decimal
	Buyer, Seller AccountID
}

// Annulment cancels the trade or spread whose id is Trade. It comes from the same Venue, and has an ID of its own.
type Annulment struct {
	Venue VenueID
	ID    TradeID
	Trade TradeID
}

// Reason is the code of a rejection, such as "UNKNOWN_ACCOUNT". docs/rules.md lists the codes.
type Reason string

// These are the reasons for the three limits, and one reason that only this library gives.
const (
	OverLRI  Reason = "LRI"
	OverLMC  Reason = "LMC"
	OverLOLE Reason = "LOLE"
	// BadID rejects what a venue could not have sent over FIX: a blank ID, or an id that is over 128 bytes or has a
	// control character. The core keeps no record of such a trade.
	BadID Reason = "BAD_ID"
)

// Registration is the clearing house's number for an accepted trade, from 1.
type Registration uint64

// Decision is the answer to a trade.
type Decision struct {
	// Reason is empty if the trade is accepted.
	Reason Reason
	// Detail says who or what failed, as in "clearing member M001".
	Detail string
	// Registration is zero for a rejection. For an annulment, it is the number of the annulled trade.
	Registration Registration
	// Repeat is true if the same trade came before under this id. The decision is then the first one, and nothing
	// has changed.
	Repeat bool
}

// Accepted reports whether the trade passed.
func (d Decision) Accepted() bool { return d.Registration != 0 }

// String returns "accepted", or the reason and the detail.
func (d Decision) String() string {
	if d.Accepted() {
		return "accepted"
	}
	return string(cmp.Or(d.Reason, "undecided")) + ": " + d.Detail
}

func decisionOf(d riskcore.Decision, repeat bool) Decision {
	return Decision{
		Reason: Reason(d.Reason), Detail: d.Detail.String(), Registration: Registration(d.Registration), Repeat: repeat,
	}
}

// Decide checks a trade against both sides' limits, and books it if it passes.
func (c *Core) Decide(t Trade) Decision { return c.decide(c.report(&t)) }

// Annul cancels a trade, even if that puts a member over a limit.
func (c *Core) Annul(a Annulment) Decision {
	r := c.report(&Trade{Venue: a.Venue, ID: a.ID, Replaces: a.Trade})
	r.Action = riskcore.Annul
	return c.decide(r)
}

func (c *Core) decide(r riskcore.Report) Decision {
	if r.ID == "" {
		return Decision{Reason: BadID, Detail: "ID is blank"}
	}
	if d := checkIDs(&r); d.Reason != "" {
		return d
	}
	outcome := c.core.Decide(r)
	return decisionOf(outcome.Decision, outcome.Repeat)
}

// Try returns the decision that [Core.Decide] would give, and changes nothing. The ID may be blank. If the trade is
// rejected for its size, largest is the largest quantity that would pass.
func (c *Core) Try(t Trade) (_ Decision, largest Quantity) { return c.try(c.report(&t)) }

func (c *Core) try(r riskcore.Report) (_ Decision, largest Quantity) {
	if d := checkIDs(&r); d.Reason != "" {
		return d, 0
	}
	e := c.core.WhatIf(r).Explain()
	return decisionOf(e.Decision, e.Repeat), Quantity(e.LargestQuantity)
}

// maxIDBytes is the longest id that the gateway accepts in a FIX field.
const maxIDBytes = 128

// checkIDs returns a BadID rejection if any id is too long or has a control character, and otherwise the zero Decision.
func checkIDs(r *riskcore.Report) Decision {
	const cause = " is too long, or has a control character"
	isBad := func(id string) bool { return len(id) > maxIDBytes || strings.ContainsFunc(id, unicode.IsControl) }
	names := [...]string{"Venue", "ID", "Replaces", "Symbol", "Buyer", "Seller"}
	ids := [...]string{
		string(r.Venue), string(r.ID), string(r.Ref), string(r.Symbol), string(r.Buyer.Account),
		string(r.Seller.Account),
	}
	for i, id := range ids {
		if isBad(id) {
			return Decision{Reason: BadID, Detail: names[i] + cause}
		}
	}
	for i := range r.Legs {
		if isBad(string(r.Legs[i].Symbol)) {
			return Decision{Reason: BadID, Detail: fmt.Sprintf("leg %d: Symbol%s", i+1, cause)}
		}
	}
	return Decision{}
}

// report converts a trade to the core's form.
func (c *Core) report(t *Trade) riskcore.Report {
	r := riskcore.Report{
		Venue:     market.VenueID(t.Venue),
		ID:        riskcore.ReportID(t.ID),
		Ref:       riskcore.ReportID(t.Replaces),
		TradeDate: c.core.Market().Settings.BusinessDate,
		Symbol:    market.Symbol(t.Symbol),
		Quantity:  market.Numeral(strconv.FormatInt(int64(t.Quantity), 10)),
		Price:     market.Numeral(t.Price.String()),
		Buyer:     riskcore.Side{Account: market.AccountID(t.Buyer)},
		Seller:    riskcore.Side{Account: market.AccountID(t.Seller)},
	}
	if t.Replaces != "" {
		r.Action = riskcore.Correct
	}
	if !t.Expiry.IsZero() {
		r.Maturity = market.DateOf(t.Expiry)
		r.EndDate = r.Maturity
	}
	if !t.Strike.IsZero() {
		r.Strike = market.Numeral(t.Strike.String())
	}
	return r
}
