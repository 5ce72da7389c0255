package riskgate

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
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
	// Expiry is a forward's or a non-standard option's maturity, or a repo's end. Only its year, month and day are read.
	Expiry time.Time
	// Strike is a non-standard option's.
	Strike   decimal.Decimal
	Quantity Quantity
	// Price is, for a repo, that of the return leg; its Buyer is that of the opening leg.
	Price         decimal.Decimal
	Buyer, Seller AccountID
}

// Reason is the code of a rejection, such as "LRI" or "UNKNOWN_ACCOUNT". docs/rules.md has them all.
type Reason string

// Decision is the answer to a trade.
type Decision struct {
	// Reason is empty if it is accepted.
	Reason Reason
	// Detail says who or what failed, as in "clearing member M001".
	Detail string
}

// Accepted reports whether the trade passed.
func (d Decision) Accepted() bool { return d.Reason == "" }

// String gives "accepted", or the reason and the detail.
func (d Decision) String() string {
	return riskcore.Decision{Reason: riskcore.Reason(d.Reason), Detail: d.Detail}.String()
}

func decisionOf(d riskcore.Decision) Decision { return Decision{Reason(d.Reason), d.Detail} }

// Decide checks a trade against both sides' limits, and books it if it passes. One that is repeated gets its first answer, and books nothing.
func (c *Core) Decide(t Trade) Decision { return decisionOf(c.core.Decide(c.report(&t)).Decision) }

// Try returns what Decide would, and changes nothing. For a trade that fails for its size, largest is the most that would pass.
func (c *Core) Try(t Trade) (_ Decision, largest Quantity) {
	e := c.core.Trial(c.report(&t)).Explain()
	return decisionOf(e.Decision), Quantity(e.LargestQuantity)
}

// Annul takes back a venue's trade. The annulment has an id of its own.
func (c *Core) Annul(venue VenueID, id, trade TradeID) Decision {
	r := c.report(&Trade{Venue: venue, ID: id, Replaces: trade})
	r.Action = riskcore.Annul
	return decisionOf(c.core.Decide(r).Decision)
}

func (c *Core) report(t *Trade) riskcore.Report {
	r := riskcore.Report{
		Venue: market.VenueID(t.Venue), ID: riskcore.ReportID(t.ID), Ref: riskcore.ReportID(t.Replaces), TradeDate: c.core.Market().Settings.BusinessDate,
		Symbol: market.Symbol(t.Symbol), Quantity: market.Numeral(decimal.NewFromInt(int64(t.Quantity)).String()), Price: market.Numeral(t.Price.String()),
		Buyer: riskcore.Side{Account: market.AccountID(t.Buyer)}, Seller: riskcore.Side{Account: market.AccountID(t.Seller)},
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
