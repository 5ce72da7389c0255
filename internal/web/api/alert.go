package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// AlertNumber counts alerts from 1.
type AlertNumber = alert.Number

// Alert is something that an officer must look at. It stays open until an officer acknowledges it, even if its cause
// has cleared.
type Alert struct {
	Number AlertNumber `json:"number"`
	Kind   alert.Kind  `json:"kind" enum:"limit_warning,limit_critical,margin_call,venue_dropped,late_payment,late_delivery,capital,node_down,node_differs"`
	Text   string      `json:"text" doc:"The rest, as an English sentence"`
	Raised time.Time   `json:"raised"`
	Times  int         `json:"times" doc:"How often its cause arose while it was open"`
	Latest time.Time   `json:"latest" doc:"When it last did; the figures are of that moment"`

	Limit    *Limit         `json:"limit,omitempty"`
	Call     *Call          `json:"call,omitempty"`
	Venue    market.VenueID `json:"venue,omitempty"`
	Payment  *Payment       `json:"payment,omitempty"`
	Delivery *Overdue       `json:"delivery,omitempty"`
	Capital  *Shortfall     `json:"capital,omitempty"`
	Node     string         `json:"node,omitempty"`

	Cleared        time.Time     `json:"cleared,omitzero" doc:"When its cause ended; absent while it lasts"`
	Acknowledged   time.Time     `json:"acknowledged,omitzero"`
	AcknowledgedBy operator.Name `json:"acknowledged_by,omitempty"`
	Comment        string        `json:"comment,omitempty"`
}

// Call is a margin call: a price that has moved past its group's call fluctuation, and what each clearing member then
// owes.
type Call struct {
	Group              market.GroupID `json:"group"`
	Symbol             market.Symbol  `json:"symbol" doc:"The group's price that has moved most"`
	Close              Decimal        `json:"close"`
	Last               Decimal        `json:"last"`
	MovePct            Decimal        `json:"move_pct"`
	CallFluctuationPct Decimal        `json:"call_fluctuation_pct"`
	Due                []Due          `json:"due" nullable:"false" doc:"The largest first"`
}

// Due is the risk of a clearing member's accounts that their collateral does not cover, at the new prices.
type Due struct {
	Member market.MemberID `json:"member"`
	Amount Decimal         `json:"amount"`
}

// Overdue is what an account or a payer has yet to transfer, past the deadline of a delivery.
type Overdue struct {
	Party  market.Party  `json:"party"`
	Asset  market.Symbol `json:"asset"`
	Amount Decimal       `json:"amount"`
	Due    Date          `json:"due"`
}

// Shortfall is a clearing member whose capital is below its minimum.
type Shortfall struct {
	Member    market.MemberID `json:"member"`
	State     string          `json:"state" enum:"to_post,overdue,far_short"`
	Shortfall Decimal         `json:"shortfall"`
	ToPost    Decimal         `json:"to_post" doc:"The individual margin that is missing"`
	Deadline  Date            `json:"deadline"`
}

// Alerts is a page of alerts, the newest first.
type Alerts struct {
	Alerts []Alert `json:"alerts" nullable:"false"`
	Next   Cursor  `json:"next,omitempty"`
}

// Remark is what an operator may add on acknowledging an alert, or on approving or declining a command.
type Remark struct {
	Comment string `json:"comment,omitempty" maxLength:"500"`
}
