package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// These values can stand in for the date of a closed day when a report is requested.
const (
	Preview Date = "preview" // the latest preview, whose reports are kept until the next one or the close
	Today   Date = "today"   // the book and the market as they stand
)

// CloseRequest asks to close a day.
type CloseRequest struct {
	Date   Date   `json:"date,omitempty" format:"date" doc:"The day meant. With it, a retry gets that day's close and never closes the next"`
	Reason string `json:"reason,omitempty" maxLength:"500"`
}

// Close is the summary of a closed day or, in a preview, of the close that the current day would have.
type Close struct {
	Date     Date          `json:"date"`
	Next     Date          `json:"next" doc:"The business day that opens, and on which the amounts are due"`
	Operator operator.Name `json:"operator"`
	Time     time.Time     `json:"time"`
	Reason   string        `json:"reason"`
	Reports  []ReportSize  `json:"reports"`

	// A member is not told these totals.
	Collects    Decimal `json:"collects,omitempty" doc:"What the clearing house is owed, after netting"`
	Pays        Decimal `json:"pays,omitempty"`
	ToPost      Decimal `json:"to_post,omitempty" doc:"The margin that is not covered at the open"`
	StalePrices int     `json:"stale_prices" doc:"Of what is held, and has had no price today; the report events names them"`
}

// ReportSize is the name and the length of one of a close's reports.
type ReportSize struct {
	Report string `json:"report"`
	Rows   int    `json:"rows" doc:"0 for a member, which sees only its own"`
}

// Closes is a page of closed days, the latest first.
type Closes struct {
	Closes []Close `json:"closes"`
	Next   Cursor  `json:"next,omitempty"`
}

// Payment is what a clearing member owes from a close. It is recorded as paid by a deposit to the column paid of the
// table payments.
type Payment struct {
	Payment  market.PaymentID `json:"payment"`
	Member   market.MemberID  `json:"member"`
	Agent    market.AgentID   `json:"payment_agent"`
	Due      Date             `json:"due"`
	Deadline time.Time        `json:"deadline"`
	Amount   Decimal          `json:"amount"`
	Unpaid   Decimal          `json:"unpaid" doc:"It counts against the member's LRI"`
	Late     bool             `json:"late"`
}

// Payments lists the payments of the last close, and any earlier ones that were still unpaid at that close.
type Payments struct {
	Payments []Payment `json:"payments"`
}
