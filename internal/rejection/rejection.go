// Package rejection describes who or what made a report fail, as a value that each caller can put into words or redact.
//
// The decision logic picks a Cause and fills in a Subject. wording.go holds the English for each cause, and parse.go
// recovers the value from records of data format 1, which stored only the English.
package rejection

import "github.com/riskgate/riskgate/internal/market"

// Detail says who or what failed. It is sent to the venue, so it never holds an amount of money or a position.
// The zero Detail belongs to an acceptance. Details are stored, so the JSON names must not change.
type Detail struct {
	Cause   Cause `json:"cause"`
	Subject `json:"subject,omitzero"`
}

// Subject is what a cause refers to. Each cause sets only the fields that its group below names.
type Subject struct {
	Account market.AccountID `json:"account,omitempty"`
	Member  market.MemberID  `json:"member,omitempty"`
	// Leg is the leg of a spread that failed, counted from 1. It is 0 if no single leg did.
	Leg int `json:"leg,omitempty"`
	// Field is a field of the venue's message, such as "Currency(15)".
	Field string `json:"field,omitempty"`
	// Value is the date, tick, kind of contract or count that the cause cites, written as in the market's files.
	Value string `json:"value,omitempty"`
}

// Cause is the check that failed. It is finer than the reason: HALTED, for example, has one cause for the venue and
// one for the market. Causes are stored and shown by the API, so their values must not change.
type Cause string

// These causes name the party that failed the check.
const (
	Account        Cause = "account"
	Member         Cause = "member"
	ClearingMember Cause = "clearing_member"
	NotOwner       Cause = "not_owner" // Member does not own Account.
)

// These causes tell something about one of a transfer's two accounts, which is the subject's Account.
const (
	BadDestination Cause = "bad_destination"
	HoldsLess      Cause = "holds_less"
	RepoWithItself Cause = "repo_with_itself"
)

// These causes concern the report, its contract or the market, and no party.
const (
	IDUsed            Cause = "id_used"
	VenueHalted       Cause = "venue_halted"
	MarketHalted      Cause = "market_halted"
	NoStandingTrade   Cause = "no_standing_trade"
	LegCount          Cause = "leg_count"   // Value is the number of legs.
	SameSeries        Cause = "same_series" // Value is the earlier leg that Leg repeats.
	UnknownSymbol     Cause = "unknown_symbol"
	KindNotAllowed    Cause = "kind_not_allowed" // Value is the kind of contract.
	ContractSuspended Cause = "contract_suspended"
	LastTradingDay    Cause = "last_trading_day" // Value is that day.
	BusinessDate      Cause = "business_date"    // Value is that date.
	AcceptanceHours   Cause = "acceptance_hours"
	ManagementHours   Cause = "management_hours"
	NotACount         Cause = "not_a_count"
	NotAPrice         Cause = "not_a_price"
	OffTick           Cause = "off_tick" // Value is the tick.
	NoMaturity        Cause = "no_maturity"
	NoEndDate         Cause = "no_end_date"
	TermTooLong       Cause = "term_too_long"
	NoStrike          Cause = "no_strike"
	AboveMaxQuantity  Cause = "above_max_quantity"
	NotValued         Cause = "not_valued"
	OutsidePriceBand  Cause = "outside_price_band"
	TooLarge          Cause = "too_large"
	SameAccount       Cause = "same_account"
	WrongMember       Cause = "wrong_member"
	WrongSource       Cause = "wrong_source"
	NotCarried        Cause = "not_carried"
	OtherTerms        Cause = "other_terms"
	TooManyTransfers  Cause = "too_many_moves" // Value is the most transfers that a trade may have.
)

// These causes have free text in Value, which may name anybody. Only the venue and the clearing house see them.
const (
	OneLegOfSpread Cause = "one_leg_of_spread" // Field asks to annul or correct a single leg.
	OtherParty     Cause = "other_party"       // Field would give a side to the party in Value.
	FieldDisagrees Cause = "field_disagrees"   // Value says how Field disagrees with the contract.
	// Verbatim is a detail that exists only as text: the FIX decoder's reason for refusing a message, or a stored
	// text that Parse does not recognise.
	Verbatim Cause = "verbatim"
)

// FromText returns a Verbatim detail.
func FromText(text string) Detail { return Detail{Verbatim, Subject{Value: text}} }
