package market

import "github.com/shopspring/decimal"

// Reference says which price turns a group's delta into money.
type Reference string

// The references: the underlying's price, or the nearest future's.
const (
	ByUnderlying Reference = "underlying"
	ByFront      Reference = "front"
)

var references = newChoices("reference", ByUnderlying, ByFront)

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

func (g *Group) columns() []Column {
	return []Column{
		asText(&g.ID, Key|Required, groupNames),
		asChoice(&g.Segment, segments, Required|Fixed, segmentNames),
		asText(&g.Underlying, InHeader, underlyingNames),
		asChoice(&g.Reference, references, InHeader, "reference | Reference | Referencia | referencia"),
		asIntOrBlank(&g.Scenarios, InHeader, "scenarios | Scenarios | Escenarios | escenarios"),
		asPercent(&g.FluctuationPct, Required, "fluctuation_pct | Fluctuation % | Fluctuación % | fluctuación").
			loosensIf(falls).unless("bucket"),
		asPercent(&g.CallFluctuationPct, Required,
			"call_fluctuation_pct | Call fluctuation % | Fluctuación de margin call % | "+
				"fluctuación de llamado, fluctuación extraordinaria").unless("bucket"),
		asPercent(&g.VolatilityShiftPct, InHeader,
			"volatility_shift_pct | Volatility shift % | Variación de volatilidad % | variación de volatilidad").
			loosensIf(falls),
		asNumber(&g.SpreadFactor, InHeader,
			"spread_factor | Spread factor | Factor de spread | factor de spread, factor de cobertura").
			loosensIf(falls),
		asNumber(&g.SpreadMinimum, InHeader,
			"spread_minimum | Spread minimum | Spread mínimo | spread mínimo, mínimo de spread, mínimo por spread").
			loosensIf(falls),
		asPercent(&g.SpreadCreditPct, InHeader,
			"spread_credit_pct | Spread credit % | Crédito por spread % | crédito de spread").loosensIf(rises),
		asInt(&g.Decimals, InHeader, "decimals | Decimals | Decimales | decimales"),
		asYesNo(&g.Equity, Optional, "equity | Equity derivative | Derivado de renta variable | renta variable"),
		asText(&g.Family, Optional, "family | Family | Familia | familia"),
		asChoice(&g.Measure, measures, Optional, "bucket_by | Buckets by | Tramos por | tramo por"),
		asNumberOrBlank(&g.UpTo, Optional, "up_to | Up to | Hasta | hasta"),
		asText(&g.Bucket, Optional, "bucket | Bucket | Tramo | tramo").refersTo(TableGroups, "group"),
		asPercentOrBlank(&g.StressPct, Optional, "stress_pct | Stress % | Estrés % | estrés"),
		asPercentOrBlank(&g.StressVolatilityDownPct, Optional,
			"stress_volatility_down_pct | Stress volatility, down % | Volatilidad de estrés, baja % | "+
				"estrés de volatilidad baja"),
		asPercentOrBlank(&g.StressVolatilityUpPct, Optional,
			"stress_volatility_up_pct | Stress volatility, up % | Volatilidad de estrés, alza % | "+
				"estrés de volatilidad alza"),
		asYesNo(&g.TRM, Optional, "trm | Moves with the TRM | Subyacente TRM"),
	}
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

func (o *Offset) columns() []Column {
	return []Column{
		asInt(&o.Priority, Required, "priority | Priority | Prioridad | prioridad"),
		asText(&o.GroupA, Key|Required, "group_a | Group A | Grupo A | grupo a").refersTo(TableGroups, "group"),
		asText(&o.GroupB, Key|Required, "group_b | Group B | Grupo B | grupo b").refersTo(TableGroups, "group"),
		asNumber(&o.DeltaA, Required, "delta_a | Delta A | Delta A"),
		asNumber(&o.DeltaB, Required, "delta_b | Delta B | Delta B"),
		asPercent(&o.CreditPct, Required, "credit_pct | Credit % | Crédito % | crédito").loosensIf(rises),
	}
}
