package market

import "github.com/shopspring/decimal"

// Reference says which price turns a group's delta into money.
type Reference string

// The references: the underlying's price, or the nearest future's.
const (
	ByUnderlying Reference = "underlying"
	ByFront      Reference = "front"
)

// Group is a compensation group: contracts margined together, with their parameters (art. 2.5.1.4, 4.5.3.1).
type Group struct {
	ID         GroupID   `json:"group"`
	Segment    Segment   `json:"segment"`
	Underlying Symbol    `json:"underlying,omitzero"`
	Reference  Reference `json:"reference,omitzero"`
	// Equity says that its contracts are equity derivatives, for which shares may be collateral (art. 2.7.2.8).
	Equity bool `json:"equity,omitzero"`

	Scenarios          int             `json:"scenarios"` // price steps: 3 or 11
	FluctuationPct     decimal.Decimal `json:"fluctuation_pct"`
	CallFluctuationPct decimal.Decimal `json:"call_fluctuation_pct"`
	VolatilityShiftPct decimal.Decimal `json:"volatility_shift_pct"`
	SpreadFactor       decimal.Decimal `json:"spread_factor"`
	SpreadMinimum      decimal.Decimal `json:"spread_minimum"`
	SpreadCreditPct    decimal.Decimal `json:"spread_credit_pct"` // repos only
	Decimals           int             `json:"decimals"`          // of the theoretical delta

	// The moves of the stress test (art. 2.5.1.5). Where one is zero, the margin's stands in.
	StressPct               decimal.Decimal `json:"stress_pct,omitzero"`
	StressVolatilityDownPct decimal.Decimal `json:"stress_volatility_down_pct,omitzero"`
	StressVolatilityUpPct   decimal.Decimal `json:"stress_volatility_up_pct,omitzero"`
	// TRM says that it moves with the dollar under stress, as does any group whose Underlying is TRM.
	TRM bool `json:"trm,omitzero"`

	// A group with a Family is a bucket. At each open, the contracts in a family's buckets go to the
	// first whose UpTo their Measure does not exceed.
	Family  string          `json:"family,omitzero"`
	Measure Measure         `json:"bucket_by,omitzero"`
	UpTo    decimal.Decimal `json:"up_to,omitzero"`
	// A group with a Bucket keeps its contracts, and takes that bucket's parameters and offsets. It moves by its
	// underlying's duration.
	Bucket GroupID `json:"bucket,omitzero"`
}

// Offset lets opposite deltas in two groups of one segment earn a credit. The lowest priority goes first.
type Offset struct {
	Priority  int             `json:"priority"`
	GroupA    GroupID         `json:"group_a"`
	GroupB    GroupID         `json:"group_b"`
	DeltaA    decimal.Decimal `json:"delta_a"`
	DeltaB    decimal.Decimal `json:"delta_b"`
	CreditPct decimal.Decimal `json:"credit_pct"`
}
