package dayend

import "github.com/riskgate/riskgate/internal/tables/tabular"

// Report is the name of one of the tables that a close produces. In the reports of the settlement, a positive amount
// is paid by the clearing house.
type Report string

// The reports.
const (
	Settlement Report = "settlement" // the day's amounts, by account and concept
	Payments   Report = "payments"   // the settlement netted by clearing member and payment agent
	Payers     Report = "payers"     // the settlement netted by who moves the cash: an agent, or else the member
	Margin     Report = "margin"     // the margin that each account has to post at the open
	Limits     Report = "limits"     // the size and use of each limit at the open
	Positions  Report = "positions"  // each position's price and flows, before rounding
	Deliveries Report = "deliveries" // the positions that end in securities against cash, outside the net
	Prices     Report = "prices"     // the closing prices
	Events     Report = "events"     // all else that the close did or noticed

	Baskets        Report = "baskets"         // the securities that may be delivered for each contract
	Notices        Report = "notices"         // the securities that the sellers have chosen to deliver
	Pairs          Report = "pairs"           // who delivers what to whom, and the progress so far
	Transfers      Report = "transfers"       // the instructions for the securities and cash that are outstanding
	Stress         Report = "stress"          // the risk under stress, by clearing member
	StressAccounts Report = "stress_accounts" // the risk under stress, by account
	Fund           Report = "fund"            // the size of each segment's default fund
	Contributions  Report = "contributions"   // each member's share of those funds
	Capital        Report = "capital"         // each member's capital against its minimum
	Fees           Report = "fees"            // the charges to the members, outside the net
	FeeTotals      Report = "fee_totals"      // the fees added up by member
)

// Standing lists the reports that follow from the market's tables alone, and so show how things stand at any time.
var Standing = []Report{Baskets, Notices, Pairs, Transfers, Fund, Contributions, Capital}

// Reports lists every report.
var Reports = append([]Report{
	Settlement, Payments, Payers, Margin, Limits, Positions, Deliveries, Prices, Events, Stress, StressAccounts, Fees,
	FeeTotals,
}, Standing...)

// IsStress reports whether AddStress writes r.
func (r Report) IsStress() bool { return r == Stress || r == StressAccounts }

// Ownership says who owns each row of a report, and so which rows a member may see.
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

// Table is one report as text, with the rule for who may see its rows.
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
