// Package claim holds what a report says beside its terms against the market.
//
// A venue may describe a contract as well as name it: its currency, its multiplier, its month. The gateway books by the
// name, so a description that disagrees means that the venue has some other trade in mind.
package claim

import "github.com/riskgate/riskgate/internal/market"

// Claim is one thing that a report says, and that must be so for the report to be booked as its sender meant.
type Claim struct {
	Topic Topic
	// Field is where the report says it, in the venue's own words, such as "Currency(15)". A refusal names it.
	Field string
	// Leg counts from 1. It is 0 for a claim about an outright, or about every leg of a spread.
	Leg int
	// Side is the side that a claim about a party is made for.
	Side Side

	// The topic says which of these hold the value.
	Text        string
	Date, Until market.Date
}

// Side is one side of a trade.
type Side uint8

// The sides.
const (
	EitherSide Side = iota
	Buyer
	Seller
)

// Topic is what a claim is about.
type Topic uint8

// The topics: those about the report, then those about its contract, and then those about its parties.
const (
	// Unsupported holds in no market, and Text says why. A report that makes this claim makes no other.
	Unsupported Topic = iota + 1

	// OneLeg says that an annulment or a correction is of one leg, so the trade that it refers to is no whole spread.
	OneLeg

	// OwnMaturity, OwnEndDate and OwnStrike have no value. They are about those terms of the report itself,
	// which must agree with a contract that does not take them from the report.
	OwnMaturity
	OwnEndDate
	OwnStrike

	ISIN       // Text is the contract's ISIN.
	SecurityID // Text is the contract's security id or its symbol.
	Kind       // Text lists kinds of contract, or Swap, and the contract is of one of them.
	Multiplier // Text is the size of one contract.
	Delivery   // Text is Cash or Physical.
	Underlying // Text is the symbol or the security id of what the contract is on.

	Currency     // Text is the currency of the quantity if that is an amount of money, and otherwise of the price.
	PriceType    // Text is Percent, PerUnit, Rate or Difference.
	QuantityType // Text is Units.
	ReturnPrice  // Text is the price of a repo's return leg.
	OpeningCash  // Text is the cash of a repo's opening leg, and the return leg's is said to differ.

	Expires    // The contract expires between Date and Until.
	Starts     // Date is when the trade begins to run.
	Ends       // Date is when it stops.
	Settles    // Date is when it is paid for.
	SettlesIn  // Text is the business days until it is paid for, or Dated.
	TermInDays // Text is the calendar days or the business days for which a repo runs.

	ClearingFirm // Text is who clears the side. An id that is no member's says nothing.
	GiveUpFirm   // Text is who is to have the side.
	Account      // Text is the account that is to have the side.
	KnownAccount // Text is as for Account, but an id that is no account of the clearing house says nothing.
)

// Find returns the first claim on a topic, or nil.
func Find(claims []Claim, topic Topic) *Claim {
	for i := range claims {
		if claims[i].Topic == topic {
			return &claims[i]
		}
	}
	return nil
}

// IsContract reports whether the topic is one that a Trade can check.
func (t Topic) IsContract() bool { return t >= OwnMaturity && !t.IsParty() }

// IsParty reports whether the topic is about an account or a member.
func (t Topic) IsParty() bool { return t >= ClearingFirm }

// IsName reports whether the topic names a contract.
func (t Topic) IsName() bool { return t == ISIN || t == SecurityID }

// IsAboutLeg reports whether the claim is about the leg with an index, which is 0 in an outright.
func (c *Claim) IsAboutLeg(index int) bool { return c.Leg == 0 || c.Leg == index+1 }

// The words that a claim's Text can have.
const (
	Swap = "swap" // an overnight index swap, which is a future too

	Cash     = "cash"
	Physical = "physical"

	Percent    = "percent"
	PerUnit    = "per_unit"
	Rate       = "rate"
	Difference = "difference" // between the prices of a spread's legs

	Units = "units" // shares, face value or currency, as against contracts
	Dated = "dated" // on the date that the contract or the report gives
)
