package dayend

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/view"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Report names one of a close's tables. In every one, a positive amount is paid by the clearing house.
type Report string

// The reports.
const (
	Settlement Report = "settlement" // by account and concept
	Payments   Report = "payments"   // netted by clearing member and payment agent
	Payers     Report = "payers"     // netted by whoever moves the cash: an agent, for all its members
	Margin     Report = "margin"     // what each account has to post at the open
	Limits     Report = "limits"     // at the open
	Positions  Report = "positions"  // each one's price and flows, before rounding
	Deliveries Report = "deliveries" // what ends with securities against cash, outside the net
	Prices     Report = "prices"
	Events     Report = "events" // all else that the close did or noticed
)

// Reports lists them all.
var Reports = []Report{Settlement, Payments, Payers, Margin, Limits, Positions, Deliveries, Prices, Events}

// columns has a # before each one that holds a number.
var columns = map[Report]string{
	Settlement: "account concept #amount",
	Payments:   "member payment_agent #amount due payment",
	Payers:     "payer #amount",
	Margin:     "account #margin #collateral #to_post",
	Limits:     "member limit underlying #size #used",
	Positions:  "account symbol expiry #strike #quantity #price #variation #premium #expiry_amount ends",
	Deliveries: "account symbol underlying #quantity #units #cash",
	Prices:     "symbol expiry #close",
	Events:     "event subject detail",
}

// Columns returns a report's columns, and none if there is no such report.
func (r Report) Columns() []view.Column { return view.Headed(columns[r]).Columns }

func newReports() map[Report]*view.Table {
	reports := map[Report]*view.Table{}
	for _, r := range Reports {
		reports[r] = &view.Table{Columns: r.Columns()}
	}
	return reports
}

func (c *closing) row(r Report, cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if text, ok := cell.(string); ok {
			row[i] = text
		} else {
			row[i] = fmt.Sprint(cell)
		}
	}
	c.reports[r].Rows = append(c.reports[r].Rows, row)
}

// Event is the first cell of a row of Events.
type Event string

// The events.
const (
	Swept      Event = "swept"
	NotSwept   Event = "not_swept"
	Stale      Event = "stale_price"
	Fixed      Event = "fixing"
	Delisted   Event = "delisted"
	Listed     Event = "listed"
	Rebucketed Event = "rebucketed"
	Adjusted   Event = "corporate_event"
)

func (c *closing) note(e Event, subject any, format string, args ...any) {
	c.row(Events, e, subject, fmt.Sprintf(format, args...))
}

// orBlank leaves out a zero.
func orBlank[T market.Price | market.Quantity](n T) any {
	if n == 0 {
		return ""
	}
	return n
}

func (c *closing) reportOpening(next *riskcore.Core) {
	for _, a := range c.open.Accounts {
		if e := next.Exposure(a.ID); e.Margin != 0 || e.Collateral != 0 || e.Risk != 0 {
			c.row(Margin, a.ID, e.Margin, e.Collateral, e.Risk)
		}
	}
	c.reports[Limits].Rows = view.Limits(next.Limits()).Rows
}
