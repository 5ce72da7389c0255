// Package market describes what a clearing house clears, and for whom: contracts and their
// risk parameters, members and accounts, prices, and the positions carried into the day.
//
// A Market is plain data, with one slice for each file of a market folder.
package market

import "github.com/shopspring/decimal"

// Ids are text of at most 64 bytes, compared exactly.
type (
	// Symbol names a contract or an underlying.
	Symbol string
	// GroupID names a compensation group.
	GroupID string
	// MemberID names a member of the clearing house.
	MemberID string
	// AccountID names an account, uniquely across all members.
	AccountID string
	// VenueID names a venue. It is also the venue's FIX SenderCompID.
	VenueID string
)

// Market is the state of a clearing house at the open of a business day.
//
// The JSON names are part of the journal's format, which stores a Market in this form.
type Market struct {
	Settings  Settings   `json:"settings"`
	Groups    []Group    `json:"groups"`
	Offsets   []Offset   `json:"offsets"`
	Contracts []Contract `json:"contracts"`
	Quotes    []Quote    `json:"prices"`
	Members   []Member   `json:"members"`
	Accounts  []Account  `json:"accounts"`
	Positions []Position `json:"positions"`
	Delivery  []Delivery `json:"delivery"`
	GOLE      []GOLE     `json:"gole"`
	Venues    []Venue    `json:"venues"`
}

// Settings holds what applies to the whole market.
type Settings struct {
	BusinessDate    Date            `json:"business_date"`
	InterestRatePct decimal.Decimal `json:"interest_rate_pct"`
	LRICapitalPct   decimal.Decimal `json:"lri_capital_pct"`
	LMCCapitalPct   decimal.Decimal `json:"lmc_capital_pct"`
	// ExactNormal prices options with the exact normal distribution, not the Circular's polynomial.
	ExactNormal bool `json:"exact_normal,omitzero"`
	// Modes apply to every clearing member that has none of its own.
	Modes Modes `json:"modes,omitzero"`
}

// Quote is the price of a contract, of an underlying, or of one point of a forward's curve.
// A nil field is a value not given.
type Quote struct {
	Symbol        Symbol           `json:"symbol"`
	Expiry        Date             `json:"expiry,omitzero"` // only on a forward's curve
	Close         *Price           `json:"close,omitzero"`
	Last          *Price           `json:"last,omitzero"` // the close stands in until there is one
	VolatilityPct *decimal.Decimal `json:"volatility_pct,omitzero"`
	Dividends     *Price           `json:"dividends,omitzero"` // their present value

	line int // where ReadQuotes found it, for Validate to say
}

// Position is what an account carried into the day in one contract.
type Position struct {
	Account   AccountID `json:"account"`
	Symbol    Symbol    `json:"symbol"`
	Expiry    Date      `json:"expiry,omitzero"` // a forward's maturity or a repo's end date
	Quantity  Quantity  `json:"quantity"`        // long is positive; a repo's sign is that of its return leg
	Price     Price     `json:"price,omitzero"`  // the traded price, where the contract settles only at expiry
	TradeDate Date      `json:"trade_date,omitzero"`
}

// Delivery sets the LOLE of one underlying (art. 2.7.2.9).
type Delivery struct {
	Underlying         Symbol          `json:"underlying"`
	AverageDailyVolume decimal.Decimal `json:"average_daily_volume"`
	LOLEPct            decimal.Decimal `json:"lole_pct"`
	WindowDays         int             `json:"window_days"`
}

// GOLE is the amount of an underlying that a clearing member has posted to widen its LOLE.
type GOLE struct {
	Member     MemberID `json:"member"`
	Underlying Symbol   `json:"underlying"`
	Units      Quantity `json:"units"`
}

// Venue is a trading or registration system, and the kinds of contract that it may report.
type Venue struct {
	ID    VenueID `json:"venue"`
	Kinds []Kind  `json:"kinds"`
}
