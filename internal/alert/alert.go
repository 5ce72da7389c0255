// Package alert raises and stores the alerts for risk officers. It records what caused each alert, whether that cause
// still holds, and who acknowledged it.
//
// The For functions find the causes in the state of the market, a Tracker turns causes into alerts and stores them in
// the journal, and a Webhook posts each new alert.
package alert

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// Number counts alerts from 1.
type Number uint64

// Kind is what an alert is about.
type Kind string

// The kinds of alert.
const (
	LimitWarning   Kind = "limit_warning"
	LimitCritical  Kind = "limit_critical"
	MarginCall     Kind = "margin_call"
	VenueDropped   Kind = "venue_dropped"
	LatePayment    Kind = "late_payment"
	LateDelivery   Kind = "late_delivery"
	ShortOfCapital Kind = "capital"
	NodeDown       Kind = "node_down"
	NodeDiffers    Kind = "node_differs"
)

// Alert is something that an officer must look at. It is open until an officer acknowledges it, whether or not its
// cause has cleared.
//
// Its JSON is both what the journal stores and what the webhook posts, so no field may be renamed or removed.
type Alert struct {
	Number Number    `json:"number"`
	Kind   Kind      `json:"kind"`
	Text   string    `json:"text"` // a sentence for the log and the webhook, which no code may parse
	Raised time.Time `json:"raised"`
	Times  int       `json:"times"`  // how often the cause arose while the alert was open
	Latest time.Time `json:"latest"` // when it last arose; the figures below are from that moment

	// Exactly one of these is set, according to Kind.
	Limit    *Limit         `json:"limit,omitempty"`
	Call     *Call          `json:"call,omitempty"`
	Venue    market.VenueID `json:"venue,omitempty"`
	Payment  *Payment       `json:"payment,omitempty"`
	Delivery *Overdue       `json:"delivery,omitempty"`
	Capital  *Shortfall     `json:"capital,omitempty"`
	Node     string         `json:"node,omitempty"`

	Cleared        time.Time     `json:"cleared,omitzero"` // zero while the cause holds
	Acknowledged   time.Time     `json:"acknowledged,omitzero"`
	AcknowledgedBy operator.Name `json:"acknowledged_by,omitempty"`
	Comment        string        `json:"comment,omitempty"`
}

// Call is a margin call: a price has changed by more than its group's call fluctuation, a percentage of the previous
// close. It lists what each clearing member owes at the new prices.
type Call struct {
	Group              market.GroupID  `json:"group"`
	Symbol             market.Symbol   `json:"symbol"` // whose price has changed most in the group
	Close              decimal.Decimal `json:"close"`
	Last               decimal.Decimal `json:"last"`
	ChangePct          Fixed           `json:"move_pct"`
	CallFluctuationPct decimal.Decimal `json:"call_fluctuation_pct"`
	Due                []Due           `json:"due"` // the largest first
}

// Due is the risk of a clearing member's accounts that their collateral does not cover.
type Due struct {
	Member market.MemberID `json:"member"`
	Amount Fixed           `json:"amount"`
}

// Payment is what a clearing member owes from a close, as it stands at one moment.
type Payment struct {
	ID       market.PaymentID `json:"payment"`
	Member   market.MemberID  `json:"member"`
	Agent    market.AgentID   `json:"payment_agent"`
	Due      collection.Date  `json:"due"`
	Deadline time.Time        `json:"deadline"`
	Amount   Fixed            `json:"amount"`
	Unpaid   Fixed            `json:"unpaid"`
	Late     bool             `json:"late"`
}

// Overdue is what an account or a payer has yet to transfer, past the deadline of a delivery.
type Overdue struct {
	Party  market.Party    `json:"party"`
	Asset  market.Symbol   `json:"asset"`
	Amount decimal.Decimal `json:"amount"`
	Due    collection.Date `json:"due"`
}

// Shortfall is a clearing member whose capital is below its minimum.
type Shortfall struct {
	Member   market.MemberID `json:"member"`
	State    capital.State   `json:"state"`
	Amount   Fixed           `json:"shortfall"`
	ToPost   Fixed           `json:"to_post"` // the individual margin that is missing
	Deadline collection.Date `json:"deadline"`
}

// Fixed is a number that is written with two decimals, in text and in JSON.
type Fixed struct{ decimal.Decimal }

func (f Fixed) String() string { return f.StringFixed(2) }

// Format makes package fmt print what String returns. The embedded decimal's Format would drop trailing zeros.
func (f Fixed) Format(w fmt.State, _ rune) { fmt.Fprint(w, f.String()) }

// MarshalJSON writes the number as a string.
func (f Fixed) MarshalJSON() ([]byte, error) { return []byte(`"` + f.String() + `"`), nil }
