// Package market describes what a clearing house clears, and for whom: contracts and their
// risk parameters, members and accounts, prices, and the positions carried into the day.
//
// A Market is plain data, with one slice for each file of a market folder.
package market

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"
)

// Ids are text of at most 64 bytes, compared exactly.
type (
	// Symbol names a contract or an underlying.
	Symbol string
	// SecurityID is another name of a contract, such as a bond's ISIN. A venue gives it in SecurityID(48).
	SecurityID string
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
	Settings  Settings   `json:"settings,omitzero"`
	Groups    []Group    `json:"groups,omitzero"`
	Offsets   []Offset   `json:"offsets,omitzero"`
	Contracts []Contract `json:"contracts,omitzero"`
	Quotes    []Quote    `json:"prices,omitzero"`
	Members   []Member   `json:"members,omitzero"`
	Accounts  []Account  `json:"accounts,omitzero"`
	Positions []Position `json:"positions,omitzero"`
	Delivery  []Delivery `json:"delivery,omitzero"`
	GOLE      []GOLE     `json:"gole,omitzero"`
	Venues    []Venue    `json:"venues,omitzero"`

	Products   []Product        `json:"products,omitzero"`
	Securities []Security       `json:"securities,omitzero"`
	Pledges    []Pledge         `json:"collateral,omitzero"`
	Closures   []Closure        `json:"closures,omitzero"`
	Fixings    []Fixing         `json:"fixings,omitzero"`
	Events     []CorporateEvent `json:"events,omitzero"`
	Payments   []Payment        `json:"payments,omitzero"`

	Deliverables  []Deliverable  `json:"deliverables,omitzero"`
	Notices       []Notice       `json:"notices,omitzero"`
	Pairs         []Pair         `json:"pairs,omitzero"`
	Confirmations []Confirmation `json:"confirmations,omitzero"`
	Segments      []SegmentTerms `json:"segments,omitzero"`
	Stress        []StressRisk   `json:"stress,omitzero"`
	Tariff        []Tier         `json:"tariff,omitzero"`
	Charges       []ExtraCharge  `json:"charges,omitzero"`
	FeeBases      []FeeBasis     `json:"fee_bases,omitzero"`

	// LastClosed is the business day before this one, if this market came from closing it.
	LastClosed Date `json:"last_closed,omitzero"`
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
	// Halted stops every new trade. Annulments still pass.
	Halted bool `json:"halted,omitzero"`
	// WarningPct and CriticalPct are the uses of a limit that raise alerts. See AlertLevels.
	WarningPct  decimal.Decimal `json:"warning_pct,omitzero"`
	CriticalPct decimal.Decimal `json:"critical_pct,omitzero"`
	// ManagementHours are those of allocations, transfers and give-ups, in Bogotá (art. 2.6.1.1).
	ManagementHours Hours `json:"management_hours,omitzero"`
	// PaymentDeadline is the time in Bogotá at which a payment becomes late. See Deadline.
	PaymentDeadline time.Duration `json:"payment_deadline,omitzero"`
	// IgnoreHours is for trials, in which the business date is not the clock's.
	IgnoreHours bool `json:"ignore_hours,omitzero"`
	// RequirePrices refuses a close unless all that is held has had a last price that day.
	RequirePrices bool `json:"require_prices,omitzero"`
	// Figures has those that differ from their default.
	Figures map[Figure]decimal.Decimal `json:"figures,omitzero"`
}

// AlertLevels returns WarningPct and CriticalPct, which are 90 (art. 7.1.1 of 2013) and 100 where they are zero.
func (s *Settings) AlertLevels() (warningPct, criticalPct decimal.Decimal) {
	warningPct, criticalPct = s.WarningPct, s.CriticalPct
	if warningPct.IsZero() {
		warningPct = decimal.NewFromInt(90)
	}
	if criticalPct.IsZero() {
		criticalPct = hundred
	}
	return warningPct, criticalPct
}

// Deadline returns when a payment that is due on a day becomes late: by default at 08:00 (art. 8.1 of 2013).
func (s *Settings) Deadline(due Date) time.Time {
	return inBogota(due, cmp.Or(s.PaymentDeadline, defaultDeadline))
}

// IsPast reports whether a deadline on a day has passed: by the clock or, where that is ignored, once the day has
// closed.
func (s *Settings) IsPast(day Date, deadline, now time.Time) bool {
	return day < s.BusinessDate || !s.IgnoreHours && now.After(deadline)
}

// FellDue reports whether the business date is the first on or after a day.
func (m *Market) FellDue(day Date) bool {
	return day == m.Settings.BusinessDate || m.LastClosed != 0 && m.LastClosed < day && day < m.Settings.BusinessDate
}

func inBogota(d Date, sinceMidnight time.Duration) time.Time {
	zone, _ := loadZone(defaultZone) // it is built in
	year, month, day := d.Time().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, zone).Add(sinceMidnight)
}

const defaultDeadline = 8 * time.Hour

// Quote is the price of a contract, of an underlying, or of one point of a curve: a forward's prices, or
// a non-standard option's volatilities.
// A nil field is a value not given.
type Quote struct {
	Symbol        Symbol           `json:"symbol"`
	Expiry        Date             `json:"expiry,omitzero"` // only on a curve
	Close         *Price           `json:"close,omitzero"`
	Last          *Price           `json:"last,omitzero"` // the close stands in until there is one
	VolatilityPct *decimal.Decimal `json:"volatility_pct,omitzero"`
	Dividends     *Price           `json:"dividends,omitzero"` // their present value
	Updated       time.Time        `json:"updated,omitzero"`   // when it was last sent; zero for a price of the open
}

// Position is what an account carried into the day in one contract.
type Position struct {
	Account   AccountID `json:"account"`
	Symbol    Symbol    `json:"symbol"`
	Expiry    Date      `json:"expiry,omitzero"` // of a contract that is not listed
	Strike    Price     `json:"strike,omitzero"` // of a non-standard option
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
	ID     VenueID `json:"venue"`
	Kinds  []Kind  `json:"kinds"`
	Halted bool    `json:"halted,omitzero"` // all that it reports is rejected, annulments too

	FIXVersion FIXVersion `json:"fix_version,omitzero"`
}

// Rates returns the symbols whose price is a rate in percent: the indexes, and the swaps on them.
func (m *Market) Rates() map[Symbol]bool {
	rates := map[Symbol]bool{}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; c.Index != "" {
			rates[c.Symbol], rates[c.Index] = true, true
		}
	}
	return rates
}

// VenueIDs returns the venues' ids, in order.
func (m *Market) VenueIDs() (ids []VenueID) {
	for _, v := range m.Venues {
		ids = append(ids, v.ID)
	}
	return ids
}
