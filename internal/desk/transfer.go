package desk

import (
	"cmp"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/riskcore"
)

// Action is the kind of a transfer (art. 1.1.1.2).
type Action string

// The actions. Their values are stored in the journal.
const (
	Allocation      Action = "allocate" // from a member's daily account
	AccountTransfer Action = "transfer" // between a member's accounts
	GiveUp          Action = "give_up"  // to another member, which has to accept it
)

// Side is a side of a trade.
type Side string

// The sides. Their values are stored in the journal.
const (
	Buy  Side = "buy"
	Sell Side = "sell"
)

func sideOf(sold bool) Side {
	if sold {
		return Sell
	}
	return Buy
}

// Terms say what is transferred, and where to. Numbers stay as the sender wrote them, since a transfer that is
// rejected for a bad quantity is recorded too. The JSON is hashed by digestOf.
type Terms struct {
	Action Action `json:"action"`

	// These name a side of one of today's trades.
	Venue market.VenueID    `json:"venue,omitempty"`
	Trade riskcore.ReportID `json:"trade,omitempty"`
	Leg   int               `json:"leg,omitempty"`  // a spread's leg, from 1; 0 for all its legs together
	Side  Side              `json:"side,omitempty"` // needed only if From holds both sides

	// These name a position from earlier days.
	Symbol market.Symbol   `json:"symbol,omitempty"`
	Expiry collection.Date `json:"expiry,omitempty"`
	Strike market.Numeral  `json:"strike,omitempty"`

	From     market.AccountID `json:"from"`
	To       market.AccountID `json:"to,omitempty"`        // in a give-up, named by the member that accepts it
	ToMember market.MemberID  `json:"to_member,omitempty"` // of a give-up only
	Quantity market.Numeral   `json:"quantity,omitempty"`  // all that From holds, if empty
}

// Transfer is the record of a request to pass a trade or a position to another account. The API calls it a move.
// Its Terms are complete: the desk fills in whatever the sender left out.
type Transfer struct {
	Header
	Terms
	Date       collection.Date `json:"date"` // the business day
	FromMember market.MemberID `json:"from_member"`
	Price      market.Numeral  `json:"price"`
	Legs       []Leg           `json:"legs,omitempty"`

	// The core's latest decision. A give-up gets one for each attempt to accept it.
	Decision  riskcore.Serial `json:"decision,omitempty"`
	Rejection riskcore.Reason `json:"rejection,omitempty"`
	Detail    riskcore.Detail `json:"detail,omitzero"`
	Attempts  int             `json:"attempts,omitzero"`
}

// Leg is what is transferred of one leg of a spread.
type Leg struct {
	Side     Side            `json:"side"` // what the spread's buyer does in this leg
	Symbol   market.Symbol   `json:"symbol"`
	Expiry   collection.Date `json:"expiry"`
	Strike   market.Numeral  `json:"strike"`
	Quantity market.Numeral  `json:"quantity"`
	Price    market.Numeral  `json:"price"`
}

// Transfers returns a page of a list of transfers, the newest first. It leaves out every transfer that
// is neither from nor to a member within own.
func (d *Desk) Transfers(
	list List, own *scope.Scope, cursor collection.Cursor, limit int,
) ([]*Transfer, collection.Cursor, error) {
	return d.transfers.list(list).Page(cursor, limit, func(t **Transfer) bool { return (*t).concerns(own) })
}

// concerns reports whether the transfer is from or to a member within own.
func (t *Transfer) concerns(own *scope.Scope) bool {
	return own.HasMember(t.FromMember) || own.HasMember(t.ToMember)
}

// completeTerms fills in the terms from the report that the core has built for the transfer.
func (t *Transfer) completeTerms(r *riskcore.Report) {
	t.Side = sideOf(r.Sold)
	t.Symbol = r.Symbol
	t.Expiry = collection.Date(cmp.Or(r.EndDate, r.Maturity))
	t.Strike = r.Strike
	t.Quantity = r.Quantity
	t.Price = r.Price
	t.Legs = nil
	for _, leg := range r.Legs {
		expiry := collection.Date(cmp.Or(leg.EndDate, leg.Maturity))
		t.Legs = append(t.Legs, Leg{sideOf(leg.Sold), leg.Symbol, expiry, leg.Strike, leg.Quantity, leg.Price})
	}
}

// The methods below implement record.

func (t Transfer) summary() *Transfer {
	t.Attempts = 0
	return &t
}

func (t *Transfer) isReviewableBy(own *scope.Scope) bool {
	return t.Action == GiveUp && t.concerns(own)
}

func (t *Transfer) reviewingMember() market.MemberID { return t.ToMember }

func (t *Transfer) logEvent(log *zerolog.Logger) *zerolog.Event {
	return log.Info().Str("action", string(t.Action))
}
