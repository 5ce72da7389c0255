package margin

import "github.com/riskgate/riskgate/internal/market"

// Steps shows how an account's figures are computed. Each amount is rounded by itself, so a sum of them may be off by
// centavos.
type Steps struct {
	Figures
	IntradayMargin, Unsettled market.Money

	// The rest is at the prices of the scenario that was asked for.
	ScenarioMargin, CallLoss market.Money
	Segments                 []SegmentStep
	Groups                   []GroupStep
	Offsets                  []OffsetStep
}

// SegmentStep is one segment's margin.
type SegmentStep struct {
	Segment  market.Segment
	Margin   market.Money
	Intraday []market.Money // for repos, RI 1 to 6
}

// GroupStep is one group's part of the margin: NetLoss + SpreadCost - Credit + Adjustment.
type GroupStep struct {
	Group                                   market.GroupID
	Segment                                 market.Segment
	NetLoss, SpreadCost, Credit, Adjustment market.Money
	DeltaToOffset                           float64
	Columns                                 []ColumnStep
	Worst                                   int // an index of Columns
	Spreads                                 []SpreadStep
	Positions                               []PositionStep
}

// ColumnStep is one point of a group's loss curve. PriceMove and VolatilityMove are fractions.
type ColumnStep struct {
	PriceMove, VolatilityMove float64
	NetLoss, SpreadCost       market.Money
}

// SpreadStep is the time spreads between two expiries.
type SpreadStep struct {
	Near, Far market.Date
	Count     float64
	Cost      market.Money
}

// PositionStep is a net position, and what it loses in the worst column.
type PositionStep struct {
	*market.Contract
	Ends      market.Date  // the maturity or end date, if the contract is not listed
	OwnStrike market.Price // of a non-standard option
	Quantity  market.Quantity
	Last      float64 // as it is quoted
	Loss      market.Money
}

// OffsetStep is the deltas that two groups use up against each other, and what they earn for it.
type OffsetStep struct {
	GroupA, GroupB   market.GroupID
	DeltaA, DeltaB   float64
	CreditA, CreditB market.Money
}
