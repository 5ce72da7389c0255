package dayend

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/clearing/stress"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// Tables holds the rows of every report. A row's fields are the report's columns, as package tabular names them, so
// their names and their order are released. A new column goes last.
type Tables struct {
	Settlement     []settlementRow
	Payments       []paymentRow
	Payers         []payerRow
	Margin         []marginRow
	Limits         []LimitRow
	Positions      []PositionRow
	Deliveries     []deliveryRow
	Prices         []priceRow
	Events         []EventRow
	Baskets        []basketRow
	Notices        []noticeRow
	Pairs          []pairRow
	Transfers      []transferRow
	Stress         []stressRow
	StressAccounts []accountStressRow
	Fund           []fundRow
	Contributions  []contributionRow
	Capital        []capitalRow
	Fees           []fees.Line
	FeeTotals      []feeTotalRow
}

type settlementRow struct {
	Account market.AccountID
	Concept concept
	Amount  market.Money
}

type paymentRow struct {
	Member       market.MemberID
	PaymentAgent market.AgentID
	Amount       market.Money
	Due          market.Date
	Payment      market.PaymentID // empty unless the member owes
}

type payerRow struct {
	Payer  string
	Amount market.Money
}

type marginRow struct {
	Account                    market.AccountID
	Margin, Collateral, ToPost market.Money
}

// LimitRow is a row of the report Limits.
type LimitRow struct {
	Member     market.MemberID
	Limit      market.Limit
	Underlying market.Symbol
	Size, Used decimal.Decimal `cell:"pesos"`
}

// PositionRow is a row of the report Positions.
type PositionRow struct {
	Account                          market.AccountID
	Symbol                           market.Symbol
	Expiry                           market.Date
	Strike                           market.Price `cell:"omitzero"`
	Quantity                         market.Quantity
	Price                            market.Price
	Variation, Premium, ExpiryAmount decimal.Decimal
	Ends                             bool
}

type deliveryRow struct {
	Account            market.AccountID
	Symbol, Underlying market.Symbol
	Quantity           market.Quantity
	Units              decimal.Decimal `cell:"omitzero"` // A repo has none.
	Cash               decimal.Decimal `cell:"pesos"`
}

type priceRow struct {
	Symbol market.Symbol
	Expiry market.Date
	Close  market.Price
}

// EventRow is a row of the report Events.
type EventRow struct {
	Event           Event
	Subject, Detail string
}

type basketRow struct {
	Symbol, Security    market.Symbol
	LastTradingDay, Due market.Date
	ConversionFactor    decimal.Decimal
	Accrued             decimal.Decimal `cell:"pesos"`
}

type noticeRow struct {
	Account          market.AccountID
	Symbol, Security market.Symbol
	Depository       market.Depository
	Quantity         market.Quantity
}

type pairRow struct {
	Seller, Buyer   market.AccountID
	Pair            market.PairID
	Due             market.Date
	Symbol          market.Symbol
	Level           market.Level
	Security        market.Symbol
	Depository      market.Depository
	Quantity, Units market.Quantity
	Price           market.Price
	Cash            market.Money
	Delivered       market.Quantity
	Paid            market.Money
	FailedPrice     market.Price `cell:"omitzero"`
}

type transferRow struct {
	Party         market.Party
	Depository    market.Depository
	Due           market.Date
	Asset         market.Symbol
	Direction     settlement.Direction
	Amount, Ready decimal.Decimal
}

type stressRow struct {
	Member  market.MemberID
	Segment market.Segment
	Risk    decimal.Decimal `cell:"pesos"`
	Worst   scenario
	S       stress.Risks `cell:"pesos"` // the columns s1 to s12
}

type accountStressRow struct {
	Account         market.AccountID
	Segment         market.Segment
	Margin, Surplus market.Money
	Risk            decimal.Decimal `cell:"pesos"`
	Worst           scenario
	S               stress.Risks `cell:"pesos"` // the columns s1 to s12
}

// scenario is an index into stress.Risks. It is written as the name of its column.
type scenario int

func (s scenario) String() string { return fmt.Sprint("s", int(s)+1) }

type fundRow struct {
	Segment                                      market.Segment
	From, To                                     market.Date
	First, NextTwo, Minimum, Size, Contributions decimal.Decimal `cell:"pesos"`
}

type contributionRow struct {
	Member                            market.MemberID
	Segment                           market.Segment
	PostedAs                          string
	Days                              int
	Average, ProRata, Minimum, Amount decimal.Decimal `cell:"pesos"`
}

type capitalRow struct {
	Member                                       market.MemberID
	State                                        capital.State
	Capital, Required, Shortfall, Margin, ToPost market.Money
	Since, Deadline                              market.Date
}

type feeTotalRow struct {
	Member market.MemberID
	Amount decimal.Decimal `cell:"pesos"`
}
