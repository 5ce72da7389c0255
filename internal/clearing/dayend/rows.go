package dayend

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/clearing/fund"
	"github.com/riskgate/riskgate/internal/clearing/stress"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// Tables holds the rows of every report. Package tabular makes a column of each field of a row, so the names and the
// order of those fields are released. A new field goes last.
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
	Transfers      []settlement.Transfer
	Stress         []stress.MemberRisk
	StressAccounts []stress.AccountRisk
	Fund           []fund.Fund
	Contributions  []fund.Contribution
	Capital        []capitalRow
	Fees           []fees.Line
	FeeTotals      []feeTotalRow
}

// addRow appends a row to a table.
func addRow[R any](rows *[]R, row R) { *rows = append(*rows, row) }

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
	Units              decimal.Decimal `cell:"omitzero"` // blank for a repo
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
