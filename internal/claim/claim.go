// Package claim checks a report's descriptive fields against the market.
//
// A venue may describe a contract as well as name it, by giving its currency, its multiplier or its month. Each such
// statement is a claim. The gateway books a trade by the contract's name, so a claim that disagrees with the market
// means that the venue has some other trade in mind, and the report is refused.
package claim

import "github.com/riskgate/riskgate/internal/market"

// Claim is one statement of a report, which must be true for the report to be booked as its sender meant.
type Claim struct {
	Topic Topic
	// Field names the FIX field that makes the claim, such as "Currency(15)". A refusal quotes it.
	Field string
	// Leg counts from 1. It is 0 for a claim about an outright, or about every leg of a spread.
	Leg int
	// Side is the side that a claim about a party is made for.
	Side Side

	// These fields hold the claimed value. The comment on each Topic says which it uses.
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
	// Unsupported is false in every market, and Text says why. A report that makes this claim makes no other.
	Unsupported Topic = iota + 1

	// OneLeg says that an annulment or a correction is of a single leg, so it must not refer to a whole spread.
	OneLeg

	// OwnMaturity, OwnEndDate and OwnStrike have no value. They say that the report's own maturity, end date and
	// strike agree with the contract, where the contract fixes them.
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
	Starts     // Date is the trade's start date.
	Ends       // Date is the trade's end date.
	Settles    // Date is the day on which the trade is paid for.
	SettlesIn  // Text is the business days until the trade is paid for, or Dated.
	TermInDays // Text is the calendar days or the business days for which a repo runs.

	ClearingFirm // Text is who clears the side. An id that is not a member's is ignored.
	GiveUpFirm   // Text is the member that is to receive the side.
	Account      // Text is the account that is to receive the side.
	KnownAccount // Text is as for Account, but an id that the clearing house does not know is ignored.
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

// IsContract reports whether the topic is about the contract, so that Trade.Objection can check it.
func (t Topic) IsContract() bool { return t >= OwnMaturity && !t.IsParty() }

// IsParty reports whether the topic is about an account or a member.
func (t Topic) IsParty() bool { return t >= ClearingFirm }

// IsName reports whether the topic names a contract.
func (t Topic) IsName() bool { return t == ISIN || t == SecurityID }

// IsAboutLeg reports whether the claim applies to the leg at an index, counted from 0. An outright is leg 0.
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
