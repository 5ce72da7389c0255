package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// Trade is one row of a trades file, or a spread.
type Trade struct {
	ID       riskcore.ReportID `json:"id" required:"false" maxLength:"256"`
	Venue    market.VenueID    `json:"venue" required:"false" maxLength:"256" doc:"In a what-if, the first that may report the contract if it is left out"`
	Action   string            `json:"action" required:"false" maxLength:"256" doc:"new (the default), cancel or replace; on the tape also allocate, transfer or give_up, written as a trade between the two accounts"`
	Ref      riskcore.ReportID `json:"ref" required:"false" maxLength:"256"`
	Symbol   market.Symbol     `json:"symbol" required:"false" maxLength:"256"`
	Expiry   Date              `json:"expiry" required:"false" maxLength:"256" doc:"The maturity or end date, where the contract has none"`
	Strike   Decimal           `json:"strike" required:"false" maxLength:"256" doc:"Of a non-standard option"`
	Quantity Decimal           `json:"quantity" required:"false" maxLength:"256" doc:"As the venue wrote it"`
	Price    Decimal           `json:"price" required:"false" maxLength:"256"`
	Buyer    market.AccountID  `json:"buyer" required:"false" maxLength:"256" doc:"A member sees only its own accounts; the other is empty"`
	Seller   market.AccountID  `json:"seller" required:"false" maxLength:"256"`
	Legs     []Leg             `json:"legs,omitempty" maxItems:"256" doc:"Of a spread, whose own symbol, expiry, strike, quantity and price then only label it"`
}

// Leg is one trade of a spread.
type Leg struct {
	Side     string        `json:"side" enum:"buy,sell" doc:"What the spread's buyer does in this leg"`
	Symbol   market.Symbol `json:"symbol" maxLength:"256"`
	Expiry   Date          `json:"expiry" required:"false" maxLength:"256"`
	Strike   Decimal       `json:"strike" required:"false" maxLength:"256"`
	Quantity Decimal       `json:"quantity" maxLength:"256"`
	Price    Decimal       `json:"price" maxLength:"256"`
}

// The sides of a trade.
const (
	Buy  = "buy"
	Sell = "sell"
)

// IsSold reports whether the leg's side is the selling one.
func (l Leg) IsSold() bool { return l.Side == Sell }

// Verdict says whether a venue's report was accepted and, if it was not, why.
type Verdict struct {
	Decision string          `json:"decision" enum:"accepted,rejected"`
	Reason   riskcore.Reason `json:"reason" doc:"Empty if accepted"`
	Detail   string          `json:"detail" doc:"Who or what failed, as the venue is told"`
	Cause    rejection.Cause `json:"cause,omitempty" doc:"The code of the check that detail words. A member sees it only with detail"`
	Subject  Subject         `json:"subject,omitzero"`
}

// Subject is what the cause of a rejection refers to.
type Subject struct {
	Account market.AccountID `json:"account,omitempty"`
	Member  market.MemberID  `json:"member,omitempty"`
	Leg     int              `json:"leg,omitempty" doc:"The leg of a spread that failed, from 1"`
	Field   string           `json:"field,omitempty" doc:"A field of the venue's message"`
	Value   string           `json:"value,omitempty" doc:"The date, tick, kind of contract or count that the cause cites"`
}

// Decision is one entry of the tape, which is the day's reports in the order that they were decided.
type Decision struct {
	Number   riskcore.Serial `json:"number" doc:"Its place on the tape, from 1"`
	Received time.Time       `json:"received"`
	Trade
	Side    string  `json:"side,omitempty" enum:"buy,sell" doc:"Of a move: the buying side goes from seller to buyer, and the selling side the other way"`
	Spreads Decimal `json:"spreads,omitempty" doc:"How many spreads the legs make: the largest number that divides all their quantities"`
	Verdict
	Registration riskcore.Registration `json:"registration,omitempty"`
}

// Decisions is a page of the tape, the newest first. In the event stream it holds the latest new decisions, and Next is
// set if some were left out.
type Decisions struct {
	Decisions []Decision `json:"decisions" nullable:"false"`
	Next      Cursor     `json:"next,omitempty"`
}

// Explanation is the result of trying a trade against the book at one moment.
type Explanation struct {
	Verdict
	Limits          []LimitMove `json:"limits" nullable:"false" doc:"Empty if it fails before the limits are looked at"`
	Spreads         Decimal     `json:"spreads,omitempty" doc:"How many spreads the legs make. largest_quantity is then a number of spreads too"`
	LargestQuantity Decimal     `json:"largest_quantity,omitempty" doc:"For a trade rejected for its size, the most that passes; 0 if none does"`
	Remedies        []Remedy    `json:"remedies" nullable:"false" doc:"Deposits that together let the whole trade pass"`
}

// RemedyKind is the column that a deposit goes to.
type RemedyKind string

// AccountCollateral remedies the LRI or an over-the-counter trade, ExtraLMC the LMC, and GOLE the LOLE.
const (
	AccountCollateral RemedyKind = "collateral"
	ExtraLMC          RemedyKind = "extra_lmc"
	GOLE              RemedyKind = "gole"
)

// Remedy is a deposit that would help a rejected trade to pass.
type Remedy struct {
	Kind       RemedyKind       `json:"kind" enum:"collateral,extra_lmc,gole"`
	Member     market.MemberID  `json:"member" doc:"The clearing member"`
	Account    market.AccountID `json:"account,omitempty"`
	Underlying market.Symbol    `json:"underlying,omitempty"`
	Amount     Decimal          `json:"amount" doc:"Pesos; for GOLE, units of the underlying"`
	Edit       Edit             `json:"edit" doc:"The same, ready to go in a command"`
}

// DecisionDetail is a decision, with the accounts that hold an accepted trade or the explanations of a rejected one.
type DecisionDetail struct {
	Decision
	Holders       []Holder     `json:"holders,omitempty" doc:"Where a standing trade is, after its moves; a spread is given leg by leg"`
	SpreadHolders []Holder     `json:"spread_holders,omitempty" doc:"Those of the holders that have every leg of one side of a spread, with the number of whole spreads"`
	Then          *Explanation `json:"then,omitempty" doc:"On the book as it stood, if the trade was rejected for its size"`
	Now           *Explanation `json:"now,omitempty" doc:"What a rejected trade would get now, under a new id"`
}
