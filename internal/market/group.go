package market

import "github.com/shopspring/decimal"

// Reference says which price is used to convert a group's delta into money.
type Reference string

// The references: the underlying's price, or the nearest future's.
const (
	ByUnderlying Reference = "underlying"
	ByFront      Reference = "front"
)

var references = newChoices("reference", ByUnderlying, ByFront)

// Group is a compensation group: a set of contracts that are margined together, and the parameters of their margin
// (art. 2.5.1.4, 4.5.3.1).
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

	// These are the changes of price and volatility in the stress test (art. 2.5.1.5). Where one is zero, the margin's
	// own parameter is used.
	StressPct               decimal.Decimal `json:"stress_pct,omitzero"`
	StressVolatilityDownPct decimal.Decimal `json:"stress_volatility_down_pct,omitzero"`
	StressVolatilityUpPct   decimal.Decimal `json:"stress_volatility_up_pct,omitzero"`
	// TRM says that under stress the group's price follows the dollar, as does that of any group whose Underlying is
	// TRM.
	TRM bool `json:"trm,omitzero"`

	// A group with a Family is a bucket. At each open, every contract in the family goes to the first bucket whose UpTo
	// is at least the contract's Measure.
	Family  string          `json:"family,omitzero"`
	Measure Measure         `json:"bucket_by,omitzero"`
	UpTo    decimal.Decimal `json:"up_to,omitzero"`
	// A group with a Bucket keeps its own contracts, but uses that bucket's parameters and offsets. Its Bucket changes
	// as the duration of its underlying does.
	Bucket GroupID `json:"bucket,omitzero"`
}

func (g *Group) columns() []Column {
	return []Column{
		asID(&g.ID, RequiredKey, groupNames),
		asChoice(&g.Segment, segments, Required|Fixed, segmentNames),
		asID(&g.Underlying, InHeader, underlyingNames),
		asUncheckedChoice(&g.Reference, references, InHeader, "reference | Reference | Referencia | referencia"),
		asIntOrBlank(&g.Scenarios, InHeader, "scenarios | Scenarios | Escenarios | escenarios"),
		asPercentBelow100(&g.FluctuationPct, Required, "fluctuation_pct | Fluctuation % | Fluctuación % | fluctuación").
			loosensIf(falls).unlessFilled("bucket"),
		asPercentBelow100(&g.CallFluctuationPct, Required,
			"call_fluctuation_pct | Call fluctuation % | Fluctuación de margin call % | "+
				"fluctuación de llamado, fluctuación extraordinaria").unlessFilled("bucket"),
		asPercentBelow100(&g.VolatilityShiftPct, InHeader,
			"volatility_shift_pct | Volatility shift % | Variación de volatilidad % | variación de volatilidad").
			loosensIf(falls),
		asNonNegativeNumber(&g.SpreadFactor, InHeader,
			"spread_factor | Spread factor | Factor de spread | factor de spread, factor de cobertura").
			loosensIf(falls),
		asNonNegativeNumber(&g.SpreadMinimum, InHeader,
			"spread_minimum | Spread minimum | Spread mínimo | spread mínimo, mínimo de spread, mínimo por spread").
			loosensIf(falls),
		asPercentUpTo100(&g.SpreadCreditPct, InHeader,
			"spread_credit_pct | Spread credit % | Crédito por spread % | crédito de spread").loosensIf(rises),
		asInt(&g.Decimals, InHeader, "decimals | Decimals | Decimales | decimales"),
		asYesNo(&g.Equity, Optional, "equity | Equity derivative | Derivado de renta variable | renta variable"),
		asText(&g.Family, Optional, "family | Family | Familia | familia"),
		asUncheckedChoice(&g.Measure, measures, Optional, "bucket_by | Buckets by | Tramos por | tramo por"),
		asNumberOrBlank(&g.UpTo, Optional, "up_to | Up to | Hasta | hasta"),
		asText(&g.Bucket, Optional, "bucket | Bucket | Tramo | tramo").refersTo(TableGroups, "group"),
		asStressFall(&g.StressPct, Optional, "stress_pct | Stress % | Estrés % | estrés"),
		asStressFall(&g.StressVolatilityDownPct, Optional,
			"stress_volatility_down_pct | Stress volatility, down % | Volatilidad de estrés, baja % | "+
				"estrés de volatilidad baja"),
		asPercentOrBlank(&g.StressVolatilityUpPct, Optional,
			"stress_volatility_up_pct | Stress volatility, up % | Volatilidad de estrés, alza % | "+
				"estrés de volatilidad alza"),
		asYesNo(&g.TRM, Optional, "trm | Moves with the TRM | Subyacente TRM"),
	}
}

// Offset gives a credit against the margin for opposite deltas in two groups of one segment. Offsets are applied from
// the lowest Priority up.
type Offset struct {
	Priority  int             `json:"priority"`
	GroupA    GroupID         `json:"group_a"`
	GroupB    GroupID         `json:"group_b"`
	DeltaA    decimal.Decimal `json:"delta_a"`
	DeltaB    decimal.Decimal `json:"delta_b"`
	CreditPct decimal.Decimal `json:"credit_pct"`
}

func (o *Offset) columns() []Column {
	return []Column{
		asInt(&o.Priority, Required, "priority | Priority | Prioridad | prioridad"),
		asText(&o.GroupA, RequiredKey, "group_a | Group A | Grupo A | grupo a").refersTo(TableGroups, "group"),
		asText(&o.GroupB, RequiredKey, "group_b | Group B | Grupo B | grupo b").refersTo(TableGroups, "group"),
		asPositiveNumber(&o.DeltaA, Required, "delta_a | Delta A | Delta A"),
		asPositiveNumber(&o.DeltaB, Required, "delta_b | Delta B | Delta B"),
		asPercentUpTo100(&o.CreditPct, Required, "credit_pct | Credit % | Crédito % | crédito").loosensIf(rises),
	}
}
