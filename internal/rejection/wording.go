package rejection

import (
	"strconv"
	"strings"
)

// wordings has the English for each cause. A name in angle brackets stands for that field of the subject.
//
// A wording must never change. A repeated report gets its first answer byte for byte, and Parse reads stored text by
// this table.
var wordings = map[Cause]string{
	Account:        "account <account>",
	Member:         "member <member>",
	ClearingMember: "clearing member <member>",
	NotOwner:       "member <member> does not own account <account>",

	BadDestination: "it must go to an own or a client account",
	HoldsLess:      "the account holds less of the trade",
	RepoWithItself: "a repo between an account and itself has no lots to move",

	IDUsed:            "this id was used for other terms",
	VenueHalted:       "the venue is halted",
	MarketHalted:      "the market is halted",
	NoStandingTrade:   "no standing trade of this venue and day has that id",
	LegCount:          "a spread has from 2 to 12 legs, and this has <value>",
	SameSeries:        "legs <value> and <leg> have the same contract and expiry",
	UnknownSymbol:     "no contract has this symbol",
	KindNotAllowed:    "this venue may not report a <value>",
	ContractSuspended: "the contract is suspended",
	LastTradingDay:    "the last trading day was <value>",
	BusinessDate:      "the business date is <value>",
	AcceptanceHours:   "outside the contract's acceptance hours",
	ManagementHours:   "outside the hours of trade management",
	NotACount:         "not a positive whole number",
	NotAPrice:         "not a positive number with at most nine digits on each side of the point",
	OffTick:           "not a multiple of the tick, <value>",
	NoMaturity:        "no maturity after the business date",
	NoEndDate:         "no end date after the business date",
	TermTooLong:       "beyond the contract's longest term",
	NoStrike:          "no strike above zero",
	AboveMaxQuantity:  "above the contract's maximum quantity",
	NotValued:         "the contract cannot be valued",
	OutsidePriceBand:  "too far from the last price",
	TooLarge:          "a position or an amount would be too large to hold exactly",
	SameAccount:       "it must go to another account",
	WrongMember:       "a give-up goes to another member, and any other move stays within one",
	WrongSource:       "an allocation comes from the daily account, and a transfer from any other",
	NotCarried:        "only a transfer moves a position, and no more than is held from earlier days",
	OtherTerms:        "its terms are not the trade's",
	TooManyTransfers:  "the trade has already been moved <value> times",

	OneLegOfSpread: "<field> says one leg, but a spread is annulled or corrected as a whole",
	OtherParty: "<field> would give a side to <value>; a trade is booked to the account that it names, and can be " +
		"moved afterwards",
	FieldDisagrees: "<field> <value>",
	Verbatim:       "<value>",
}

// legPrefix goes before the wording of a detail that has a leg, unless the wording names the leg itself.
const legPrefix = "leg <leg>: "

// String returns the detail in English, such as "clearing member M001". It is empty for the zero Detail.
func (d Detail) String() string { return string(d.Append(make([]byte, 0, 128))) }

// Append appends the detail in English to text.
func (d Detail) Append(text []byte) []byte {
	wording := wordings[d.Cause]
	if d.Leg != 0 && !strings.Contains(wording, "<leg>") {
		wording = legPrefix + wording
	}
	for wording != "" {
		literal, rest, _ := strings.Cut(wording, "<")
		name, rest, _ := strings.Cut(rest, ">")
		text = append(text, literal...)
		text = append(text, d.field(name)...)
		wording = rest
	}
	return text
}

// field returns the value for a placeholder in a wording.
func (s *Subject) field(name string) string {
	switch name {
	case "account":
		return string(s.Account)
	case "member":
		return string(s.Member)
	case "leg":
		return strconv.Itoa(s.Leg)
	case "field":
		return s.Field
	case "value":
		return s.Value
	}
	return ""
}
