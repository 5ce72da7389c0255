package margin

import "github.com/riskgate/riskgate/internal/market"

// Scenario is one of the LMC's price sets, from -11, the largest fall, to 11. Scenario 0 is the last prices.
type Scenario int

// MaxScenario moves every price by its whole call fluctuation.
const MaxScenario Scenario = CallScenarios / 2

// ScenarioAt returns the scenario at an index of Figures.CallRisk.
func ScenarioAt(index int) Scenario {
	if s := Scenario(index) - MaxScenario; s < 0 {
		return s
	}
	return Scenario(index) - MaxScenario + 1
}

// Index is the reverse of ScenarioAt, for a scenario other than 0.
func (s Scenario) Index() int {
	if s < 0 {
		return int(s + MaxScenario)
	}
	return int(s+MaxScenario) - 1
}

func (s Scenario) priceSet() int {
	if s == 0 {
		return 0
	}
	return 1 + s.Index()
}

// Steps is how an account's figures come about. Each amount is rounded by itself, so a sum of them may be off by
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
	Worst                                   int // of Columns
	Spreads                                 []SpreadStep
	Positions                               []PositionStep
}

// ColumnStep is one point of a group's scenario curve. The moves are fractions.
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
	Ends      market.Date  // of a contract that is not listed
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
