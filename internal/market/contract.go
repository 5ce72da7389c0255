package market

import "github.com/shopspring/decimal"

// Settlement says when a contract's gains and losses are paid.
type Settlement string

// The ways of settling.
const (
	Daily    Settlement = "daily"
	AtExpiry Settlement = "expiry"
)

var settlements = newChoices("settlement", Daily, AtExpiry)

// Contract is something that can be traded. Where an optional field is zero, its filter does not apply.
type Contract struct {
	Symbol        Symbol          `json:"symbol"`
	Kind          Kind            `json:"kind"`
	Group         GroupID         `json:"group"`
	Multiplier    decimal.Decimal `json:"multiplier"`
	Expiry        Date            `json:"expiry,omitzero"`
	Strike        Price           `json:"strike,omitzero"`
	Settlement    Settlement      `json:"settlement"`
	DeliveryUnits Quantity        `json:"delivery_units,omitzero"` // of the underlying, if settled by delivery
	Tick          Price           `json:"tick,omitzero"`
	MaxQuantity   Quantity        `json:"max_quantity,omitzero"`

	LastTradingDay Date            `json:"last_trading_day,omitzero"` // the expiry if zero
	Suspended      bool            `json:"suspended,omitzero"`
	PriceBandPct   decimal.Decimal `json:"price_band_pct,omitzero"`
	MaxTermDays    int             `json:"max_term_days,omitzero"` // 555 for a forward if zero
	OTC            bool            `json:"otc,omitzero"`           // a forward is over the counter whatever this says
	Hours          Hours           `json:"hours,omitzero"`

	// A future with an Index is an overnight index swap from Start to Expiry. It is traded and quoted as a rate, in
	// percent.
	Index Symbol `json:"index,omitzero"`
	Start Date   `json:"start,omitzero"`

	SecurityID SecurityID `json:"security_id,omitzero"` // unique among the contracts that have one
}

func (c *Contract) columns() []Column {
	return []Column{
		asText(&c.Symbol, Key|Required, symbolNames),
		asChoice(&c.Kind, contractKinds, Required|Fixed, kindNames),
		asText(&c.Group, Required|Fixed, groupNames).refersTo(TableGroups, "group"),
		asSize(&c.Multiplier, Required|Fixed, multiplierNames),
		asDate(&c.Expiry, InHeader|Fixed, expiryNames),
		asPriceOrBlank(&c.Strike, InHeader|Fixed, strikeNames),
		asChoice(&c.Settlement, settlements, Required|Fixed, settlementNames),
		asQuantityOrBlank(&c.DeliveryUnits, InHeader|Fixed, deliveryUnitsNames),
		asTick(&c.Tick, InHeader|KeepsMargins, tickNames),
		asQuantityFilter(&c.MaxQuantity, InHeader|ByOfficer|KeepsMargins, maxQuantityNames).loosensIf(widens),
		asDate(&c.LastTradingDay, KeepsMargins,
			"last_trading_day | Last trading day | Último día de negociación | último día de negociación"),
		asYesNo(&c.Suspended, ByOfficer|KeepsMargins, "suspended | Suspended | Suspendido | suspendido").
			loosensIf(turnsNo),
		asPercentOrBlank(&c.PriceBandPct, ByOfficer|KeepsMargins, priceBandPctNames).loosensIf(widens),
		asIntFilter(&c.MaxTermDays, KeepsMargins,
			"max_term_days | Longest term, days | Plazo máximo, días | plazo máximo, plazo máximo en días"),
		asYesNo(&c.OTC, KeepsMargins, otcNames).loosensIf(turnsNo),
		asOpeningTime(&c.Hours.Opens, KeepsMargins, opensNames).suchAs("08:00"),
		asClosingTime(&c.Hours.Closes, KeepsMargins, closesNames).suchAs("16:30"),
		asText(&c.Hours.Zone, KeepsMargins, timeZoneNames).suchAs("America/Bogota"),
		asText(&c.Hours.ClosesZone, KeepsMargins, closesTimeZoneNames),
		asText(&c.Index, Fixed, indexNames),
		asDate(&c.Start, Fixed, startNames),
		asText(&c.SecurityID, KeepsMargins,
			"security_id | Security id (ISIN) | Identificador del título (ISIN) | isin, código isin"),
	}
}

// IsListed reports whether the contract fixes the expiry. In a forward or a repo each trade brings
// its own, and in a non-standard option (art. 2.4.6) its own strike too.
func (c *Contract) IsListed() bool { return c.Expiry != 0 }

// IsNonStandardOption reports whether each trade brings its own strike.
func (c *Contract) IsNonStandardOption() bool { return !c.IsListed() && c.Kind.IsOption() }

// HasCurve reports whether the contract is quoted by expiry.
func (c *Contract) HasCurve() bool { return c.Kind.traits().curve || c.IsNonStandardOption() }

// ratePerPrice turns a rate in percent, over days of a year of 360, into a price (art. 2.7.2.21).
var ratePerPrice = decimal.NewFromInt(100 * 360)

// PriceOf returns the price that a quote stands for, which is the quote itself unless that is a rate.
func (c *Contract) PriceOf(quote decimal.Decimal) decimal.Decimal {
	if c.Index == "" {
		return quote
	}
	return quote.Mul(decimal.NewFromInt(int64(c.Expiry-c.Start))).DivRound(ratePerPrice, 30).Add(decimal.NewFromInt(1))
}

// QuoteOf is the reverse of PriceOf.
func (c *Contract) QuoteOf(price decimal.Decimal) decimal.Decimal {
	if c.Index == "" {
		return price
	}
	return price.Sub(decimal.NewFromInt(1)).Mul(ratePerPrice).Div(decimal.NewFromInt(int64(c.Expiry - c.Start)))
}
