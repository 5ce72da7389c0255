package api

import "github.com/riskgate/riskgate/internal/market"

// Margin is an account's margin, step by step, at the last prices or in one scenario of the LMC. Each amount is
// rounded by itself, so a sum may be off by centavos.
//
//	margin    = Σ over segments of max(0, Σ over its groups of (net_loss + spread_cost - credit + adjustment))
//	risk      = max(0, intraday_margin + unsettled - collateral)
//	call risk = max(0, margin in the scenario - margin at the last prices + call_loss)
type Margin struct {
	Account        market.AccountID `json:"account"`
	Member         market.MemberID  `json:"member"`
	ClearingMember market.MemberID  `json:"clearing_member"`
	Scenario       int              `json:"scenario" doc:"The prices of margin, call_loss, segments, groups and offsets; 0 is the last prices"`
	Margin         Decimal          `json:"margin"`
	CallLoss       Decimal          `json:"call_loss" doc:"From the last prices to the scenario's, on contracts that settle daily"`

	LastMargin     Decimal `json:"last_margin" doc:"At the last prices"`
	IntradayMargin Decimal `json:"intraday_margin" doc:"At the last prices, with each repo segment's worst RI scenario"`
	Unsettled      Decimal `json:"unsettled" doc:"Today's losses and premiums; negative for a gain"`
	Collateral     Decimal `json:"collateral"`
	Risk           Decimal `json:"risk"`

	CallScenarios   []CallScenario `json:"call_scenarios" nullable:"false"`
	BindingScenario int            `json:"binding_scenario" doc:"The one that sets the clearing member's use of its LMC; 0 if none uses any"`

	Segments []SegmentMargin `json:"segments" nullable:"false" doc:"Those in which something is held"`
	Groups   []GroupMargin   `json:"groups" nullable:"false"`
	Offsets  []Offset        `json:"offsets" nullable:"false" doc:"Those that earn a credit, in order of priority"`
}

// SegmentMargin is the margin of one segment.
type SegmentMargin struct {
	Segment  market.Segment `json:"segment" enum:"derivatives,fixed_income,equity"`
	Margin   Decimal        `json:"margin"`
	Intraday []Decimal      `json:"intraday,omitempty" doc:"For repos, the margin in RI 1 to RI 6 at the last prices"`
}

// GroupMargin is the steps within one compensation group.
type GroupMargin struct {
	Group         market.GroupID `json:"group"`
	Segment       market.Segment `json:"segment" enum:"derivatives,fixed_income,equity"`
	NetLoss       Decimal        `json:"net_loss" doc:"In the worst column"`
	SpreadCost    Decimal        `json:"spread_cost" doc:"Of the time spreads; for repos, of holding long and short securities together"`
	DeltaToOffset Decimal        `json:"delta_to_offset"`
	Credit        Decimal        `json:"credit" doc:"Earned from offsets with other groups"`
	Adjustment    Decimal        `json:"adjustment" doc:"Of contracts that settle only at expiry; negative for a gain"`
	Total         Decimal        `json:"total"`

	Columns   []Column       `json:"columns" nullable:"false" doc:"The scenario curve, by price and then by volatility"`
	Spreads   []TimeSpread   `json:"spreads" nullable:"false" doc:"In the worst column, in the order formed"`
	Positions []PositionLoss `json:"positions" nullable:"false"`
}

// Column is one point of a group's scenario curve. A group with no options has one for each price.
type Column struct {
	PricePct      Decimal `json:"price_pct"`
	VolatilityPct Decimal `json:"volatility_pct" doc:"The relative shift; 0 in a group with no options"`
	NetLoss       Decimal `json:"net_loss"`
	SpreadCost    Decimal `json:"spread_cost"`
	Worst         bool    `json:"worst"`
}

// TimeSpread is the spreads formed between two expiries.
type TimeSpread struct {
	Near  Date    `json:"near"`
	Far   Date    `json:"far"`
	Count Decimal `json:"count" doc:"In deltas"`
	Cost  Decimal `json:"cost"`
}

// PositionLoss is a position's part of its group's net loss.
type PositionLoss struct {
	Position
	Loss Decimal `json:"loss" doc:"In the worst column"`
}

// Offset is the credit between two groups.
type Offset struct {
	GroupA  market.GroupID `json:"group_a"`
	GroupB  market.GroupID `json:"group_b"`
	DeltaA  Decimal        `json:"delta_a" doc:"Used up"`
	DeltaB  Decimal        `json:"delta_b"`
	CreditA Decimal        `json:"credit_a"`
	CreditB Decimal        `json:"credit_b"`
}
