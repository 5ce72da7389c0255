package riskgate

import (
	"cmp"
	"fmt"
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
	// Replaces makes it a correction of the trade with that id.
	Replaces TradeID

	Symbol Symbol
	// Expiry is a forward's or a non-standard option's maturity, or a repo's end. Only its year, month and day are
	// read.
	Expiry time.Time
	// Strike is a non-standard option's.
	Strike   decimal.Decimal
	Quantity Quantity
	// Price is, for a repo, that of the return leg; its Buyer is that of the opening leg.
	Price         decimal.Decimal
	Buyer, Seller AccountID
}

// Annulment takes back a Trade or a Spread of the same Venue, under an ID of its own.
type Annulment struct {
	Venue VenueID
	ID    TradeID
	Trade TradeID
}

// Reason is the code of a rejection, such as "UNKNOWN_ACCOUNT". docs/rules.md has those of the gateway.
type Reason string

// The reasons of the three limits, and the one that only the library has.
const (
	OverLRI  Reason = "LRI"
	OverLMC  Reason = "LMC"
	OverLOLE Reason = "LOLE"
	// BadID is for what a venue could not have sent: a blank ID, or an id of over 128 bytes or with a control
	// character. Nothing is kept of it.
	BadID Reason = "BAD_ID"
)

// Registration is the clearing house's number for an accepted trade, from 1.
type Registration uint64

// Decision is the answer to a trade.
type Decision struct {
	// Reason is empty if it is accepted.
	Reason Reason
	// Detail says who or what failed, as in "clearing member M001".
	Detail string
	// Registration is zero for a rejection. An annulment has that of its trade.
	Registration Registration
	// Repeat says that the same had come before under this id. This is its first answer, and nothing changed.
	Repeat bool
}

// Accepted reports whether the trade passed.
func (d Decision) Accepted() bool { return d.Registration != 0 }

// String gives "accepted", or the reason and the detail.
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

// Annul takes a trade back, whatever that does to the limits.
func (c *Core) Annul(a Annulment) Decision {
	r := c.report(&Trade{Venue: a.Venue, ID: a.ID, Replaces: a.Trade})
	r.Action = riskcore.Annul
	return c.decide(r)
}

func (c *Core) decide(r riskcore.Report) Decision {
	if r.ID == "" {
		return Decision{Reason: BadID, Detail: "ID is blank"}
	} else if d := checkIDs(&r); d.Reason != "" {
		return d
	}
	outcome := c.core.Decide(r)
	return decisionOf(outcome.Decision, outcome.Repeat)
}

// Try returns what Decide would, and changes nothing; the ID may be blank. For a trade that fails for its size, largest
// is the most that would pass.
func (c *Core) Try(t Trade) (_ Decision, largest Quantity) { return c.try(c.report(&t)) }

func (c *Core) try(r riskcore.Report) (_ Decision, largest Quantity) {
	if d := checkIDs(&r); d.Reason != "" {
		return d, 0
	}
	e := c.core.WhatIf(r).Explain()
	return decisionOf(e.Decision, e.Repeat), Quantity(e.LargestQuantity)
}

// maxIDBytes is the most that a FIX field may have.
const maxIDBytes = 128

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

func (c *Core) report(t *Trade) riskcore.Report {
	r := riskcore.Report{
		Venue: market.VenueID(t.Venue), ID: riskcore.ReportID(t.ID), Ref: riskcore.ReportID(t.Replaces),
		TradeDate: c.core.Market().Settings.BusinessDate,
		Symbol:    market.Symbol(t.Symbol), Quantity: market.Numeral(decimal.NewFromInt(int64(t.Quantity)).String()),
		Price:  market.Numeral(t.Price.String()),
		Buyer:  riskcore.Side{Account: market.AccountID(t.Buyer)},
		Seller: riskcore.Side{Account: market.AccountID(t.Seller)},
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
