package dayend

import (
	"fmt"
	"time"

	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/riskcore"
)

// Report names one of a close's tables. In those of the settlement, a positive amount is paid by the clearing house.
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

	Baskets        Report = "baskets" // what may be delivered
	Notices        Report = "notices" // what the sellers have chosen
	Pairs          Report = "pairs"
	Transfers      Report = "transfers" // the instructions for what is outstanding
	Stress         Report = "stress"    // by clearing member
	StressAccounts Report = "stress_accounts"
	Fund           Report = "fund"
	Contributions  Report = "contributions"
	Capital        Report = "capital"
	Fees           Report = "fees" // charged to the members, outside the net
	FeeTotals      Report = "fee_totals"
)

// Standing lists those that AddStanding writes.
var Standing = []Report{Baskets, Notices, Pairs, Transfers, Fund, Contributions, Capital}

// Reports lists them all.
var Reports = append([]Report{
	Settlement, Payments, Payers, Margin, Limits, Positions, Deliveries, Prices, Events, Stress, StressAccounts, Fees,
	FeeTotals,
}, Standing...)

// IsStress reports whether AddStress writes r.
func (r Report) IsStress() bool { return r == Stress || r == StressAccounts }

// Ownership says whose the rows of a report are, and so which of them a member may see.
type Ownership int

// The kinds of ownership. The zero value shows a member nothing.
const (
	HouseOnly Ownership = iota // the report is about all members together
	Public                     // every member sees every row
	ByAccount                  // a row belongs to the account in its column account
	ByMember                   // a row belongs to the member in its column member
	ByParty                    // a row belongs to the account or the member in its column party
	BySide                     // a row belongs to its seller and its buyer, and neither may see the other
)

// Table is one report as text.
type Table struct {
	tabular.Table
	Ownership Ownership
}

// Table returns one report. An unknown report has no header, and is HouseOnly.
func (t *Tables) Table(r Report) Table {
	switch r {
	case Settlement:
		return Table{tabular.Of(t.Settlement), ByAccount}
	case Payments:
		return Table{tabular.Of(t.Payments), ByMember}
	case Payers:
		return Table{tabular.Of(t.Payers), HouseOnly}
	case Margin:
		return Table{tabular.Of(t.Margin), ByAccount}
	case Limits:
		return Table{tabular.Of(t.Limits), ByMember}
	case Positions:
		return Table{tabular.Of(t.Positions), ByAccount}
	case Deliveries:
		return Table{tabular.Of(t.Deliveries), ByAccount}
	case Prices:
		return Table{tabular.Of(t.Prices), Public}
	case Events:
		return Table{tabular.Of(t.Events), HouseOnly}
	case Baskets:
		return Table{tabular.Of(t.Baskets), Public}
	case Notices:
		return Table{tabular.Of(t.Notices), ByAccount}
	case Pairs:
		return Table{tabular.Of(t.Pairs), BySide}
	case Transfers:
		return Table{tabular.Of(t.Transfers), ByParty}
	case Stress:
		return Table{tabular.Of(t.Stress), ByMember}
	case StressAccounts:
		return Table{tabular.Of(t.StressAccounts), ByAccount}
	case Fund:
		return Table{tabular.Of(t.Fund), HouseOnly}
	case Contributions:
		return Table{tabular.Of(t.Contributions), ByMember}
	case Capital:
		return Table{tabular.Of(t.Capital), ByMember}
	case Fees:
		return Table{tabular.Of(t.Fees), ByMember}
	case FeeTotals:
		return Table{tabular.Of(t.FeeTotals), ByMember}
	}
	return Table{}
}

// Empty returns a report with no rows, for its header and its ownership.
func (r Report) Empty() Table { return new(Tables).Table(r) }

// push appends a row to a report.
func push[R any](rows *[]R, row R) { *rows = append(*rows, row) }

// Event is something that a close did or noticed.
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

	Defaulted    Event = "default_deliverable"
	NoBasket     Event = "no_basket"
	Unpaired     Event = "unpaired"
	LateDelivery Event = "late_delivery"
	Failed       Event = "failed_delivery"
	NoFee        Event = "no_fee"
)

func (c *closing) note(e Event, subject any, format string, args ...any) {
	push(&c.reports.Events, EventRow{e, fmt.Sprint(subject), fmt.Sprintf(format, args...)})
}

func (c *closing) reportOpening(next riskcore.View) {
	for _, a := range c.open.Accounts {
		if e := next.Exposure(a.ID); e.Margin != 0 || e.Collateral != 0 || e.Risk != 0 {
			push(&c.reports.Margin, marginRow{a.ID, e.Margin, e.Collateral, e.Risk})
		}
	}
	c.reports.AddLimits(next.Limits())
	c.reports.AddStanding(next.Market(), time.Time{})
}
