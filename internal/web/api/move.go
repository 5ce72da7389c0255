package api

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// MoveRequest asks to pass a side of one of today's trades, or part of it, to another account. "Move" is the API's word
// for an allocation, a transfer or a give-up. A transfer may name a position instead of a trade, by symbol, expiry and
// strike.
type MoveRequest struct {
	ID     CommandID `json:"id" pattern:"^[A-Za-z0-9][A-Za-z0-9._:-]{0,63}$"`
	Reason string    `json:"reason" minLength:"1" maxLength:"500"`
	Action string    `json:"action" enum:"allocate,transfer,give_up"`

	Venue market.VenueID    `json:"venue,omitempty" maxLength:"256"`
	Trade riskcore.ReportID `json:"trade,omitempty" maxLength:"256" doc:"The venue's id of the trade"`
	Leg   int               `json:"leg,omitempty" minimum:"1" doc:"Moves this leg of a spread alone; side and quantity are then the leg's. Left out, all the legs move together"`
	Side  string            `json:"side,omitempty" enum:"buy,sell" doc:"Needed only if the account holds both"`

	Symbol market.Symbol `json:"symbol,omitempty" maxLength:"256"`
	Expiry Date          `json:"expiry,omitempty" maxLength:"256"`
	Strike Decimal       `json:"strike,omitempty" maxLength:"256"`

	From     market.AccountID `json:"from" maxLength:"256"`
	To       market.AccountID `json:"to,omitempty" maxLength:"256" doc:"In a give-up, the other member names it on accepting"`
	ToMember market.MemberID  `json:"to_member,omitempty" maxLength:"256" doc:"For a give-up"`
	Quantity Decimal          `json:"quantity,omitempty" maxLength:"256" doc:"All that the account holds if it is left out. For all the legs of a spread, a number of spreads"`
}

// MoveStatus is how far a move has got.
type MoveStatus string

// The states of a move. Only a give-up is ever offered, declined or lapsed.
const (
	Moved         MoveStatus = "accepted"
	MoveRejected  MoveStatus = "rejected"
	Offered       MoveStatus = "offered"
	OfferDeclined MoveStatus = "declined"
	OfferLapsed   MoveStatus = "lapsed"
)

// Move is a MoveRequest, with its side, contract and quantity filled in, and its outcome. A member is not shown another
// member's account.
type Move struct {
	MoveRequest
	Status     MoveStatus      `json:"status" enum:"accepted,rejected,offered,declined,lapsed"`
	Date       Date            `json:"date"`
	FromMember market.MemberID `json:"from_member"`
	Price      Decimal         `json:"price"`
	Legs       []Leg           `json:"legs,omitempty" doc:"What moves of each leg of a spread, whose symbol and price then only label it"`
	Operator   operator.Name   `json:"operator"`
	Received   time.Time       `json:"received"`

	Decision  riskcore.Serial `json:"decision,omitempty" doc:"Its number on that day's tape"`
	Rejection riskcore.Reason `json:"rejection,omitempty" doc:"A give-up whose acceptance is rejected stays offered"`
	Detail    string          `json:"detail,omitempty"`
	Cause     rejection.Cause `json:"cause,omitempty" doc:"The code of the check that detail words"`
	Subject   Subject         `json:"subject,omitzero"`

	Reviewer operator.Name `json:"reviewer,omitempty" doc:"Who answered a give-up"`
	Reviewed time.Time     `json:"reviewed,omitzero"`
}

// MovedLegs returns the legs of a moved spread. Each leg's Side is changed from what the spread's buyer does to the
// side that is moved.
func (m *Move) MovedLegs() []Leg {
	legs := slices.Clone(m.Legs)
	for i := range legs {
		if legs[i].Side == m.Side {
			legs[i].Side = Buy
		} else {
			legs[i].Side = Sell
		}
	}
	return legs
}

// Moves is a page of moves, the newest first.
type Moves struct {
	Moves []Move `json:"moves"`
	Next  Cursor `json:"next,omitempty"`
}

// GiveIn is the request that accepts a give-up.
type GiveIn struct {
	To market.AccountID `json:"to" minLength:"1" maxLength:"256"`
}

// Holder is how much of one side of a standing trade is in an account.
type Holder struct {
	Account  market.AccountID   `json:"account"`
	Member   market.MemberID    `json:"member"`
	Kind     market.AccountKind `json:"kind"`
	Leg      int                `json:"leg,omitempty" doc:"Of a spread, from 1; side and quantity are then the leg's"`
	Symbol   market.Symbol      `json:"symbol,omitempty" doc:"The leg's"`
	Side     string             `json:"side" enum:"buy,sell"`
	Quantity Decimal            `json:"quantity"`
}
