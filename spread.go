package riskgate

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/riskcore"
)

// MaxLegs is the most legs that a Spread may have.
const MaxLegs = riskcore.MaxLegs

// Spread is several trades between two accounts that stand or fall together, such as a roll from one expiry to the
// next. Its ID is one of its venue's trade ids, so a Spread can correct a Trade and the other way round.
type Spread struct {
	Venue VenueID
	ID    TradeID
	// Replaces, if set, makes this a correction of the trade or the spread with that id.
	Replaces TradeID

	// Legs are from 2 to MaxLegs, and no two are in the same contract and expiry.
	Legs          []Leg
	Buyer, Seller AccountID
}

// Leg is one trade of a Spread. Its fields mean the same as in a [Trade].
type Leg struct {
	// Sold says that the spread's Buyer sells this leg, and its Seller buys it.
	Sold     bool
	Symbol   Symbol
	Expiry   time.Time
	Strike   decimal.Decimal
	Quantity Quantity
	Price    decimal.Decimal
}

// DecideSpread checks the net effect of all the legs against both sides' limits. It books them all, under one
// registration, or none.
func (c *Core) DecideSpread(s Spread) Decision {
	if len(s.Legs) == 0 {
		return noLegs
	}
	return c.decide(c.spreadReport(&s))
}

// TrySpread is [Core.Try] for a spread. largest is a number of spreads: legs of 10 and 20 are 10 spreads of 1 and 2.
func (c *Core) TrySpread(s Spread) (_ Decision, largest Quantity) {
	if len(s.Legs) == 0 {
		return noLegs, 0
	}
	return c.try(c.spreadReport(&s))
}

// noLegs rejects a spread with no legs, which the core would mistake for an outright trade.
var noLegs = Decision{Reason: Reason(riskcore.BadSpread), Detail: "Legs is empty"}

// spreadReport converts a spread to the core's form.
func (c *Core) spreadReport(s *Spread) riskcore.Report {
	r := c.report(&Trade{Venue: s.Venue, ID: s.ID, Replaces: s.Replaces, Buyer: s.Buyer, Seller: s.Seller})
	for _, leg := range s.Legs {
		outright := c.report(&Trade{
			Symbol: leg.Symbol, Expiry: leg.Expiry, Strike: leg.Strike, Quantity: leg.Quantity, Price: leg.Price,
		})
		r.Legs = append(r.Legs, outright.AsLeg(leg.Sold))
	}
	return r
}
