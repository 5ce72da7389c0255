package dayend

import (
	"fmt"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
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

const stressColumns = " #risk worst #s1 #s2 #s3 #s4 #s5 #s6 #s7 #s8 #s9 #s10 #s11 #s12"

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

	Baskets: "symbol security last_trading_day due #conversion_factor #accrued",
	Notices: "account symbol security depository #quantity",
	Pairs: "seller buyer pair due symbol level security depository #quantity #units #price #cash " +
		"#delivered #paid #failed_price",
	Transfers:      "party depository due asset direction #amount #ready",
	Stress:         "member segment" + stressColumns,
	StressAccounts: "account segment #margin #surplus" + stressColumns,
	Fund:           "segment from to #first #next_two #minimum #size #contributions",
	Contributions:  "member segment posted_as #days #average #pro_rata #minimum #amount",
	Capital:        "member state #capital #required #shortfall #margin #to_post since deadline",
	Fees:           "member fee charge per #base #rate #amount",
	FeeTotals:      "member #amount",
}

// Columns returns a report's columns, and none if there is no such report.
func (r Report) Columns() []view.Column { return view.Headed(columns[r]).Columns }

// Tables has a table for each report.
type Tables map[Report]*view.Table

// NewTables returns them empty.
func NewTables() Tables {
	t := Tables{}
	for _, r := range Reports {
		t[r] = &view.Table{Columns: r.Columns()}
	}
	return t
}

func (t Tables) add(r Report, cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if text, ok := cell.(string); ok {
			row[i] = text
		} else {
			row[i] = fmt.Sprint(cell)
		}
	}
	t[r].Rows = append(t[r].Rows, row)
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

	Defaulted    Event = "default_deliverable"
	NoBasket     Event = "no_basket"
	Unpaired     Event = "unpaired"
	LateDelivery Event = "late_delivery"
	Failed       Event = "failed_delivery"
	NoFee        Event = "no_fee"
)

func (c *closing) note(e Event, subject any, format string, args ...any) {
	c.reports.add(Events, e, subject, fmt.Sprintf(format, args...))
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
			c.reports.add(Margin, a.ID, e.Margin, e.Collateral, e.Risk)
		}
	}
	c.reports[Limits].Rows = view.Limits(next.Limits()).Rows
	c.reports.AddStanding(next.Market(), time.Time{})
}
