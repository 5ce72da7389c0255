package market

import (
	"slices"

	"github.com/shopspring/decimal"
)

// Settlement says when a contract's gains and losses are paid.
type Settlement string

// The ways of settling.
const (
	Daily    Settlement = "daily"
	AtExpiry Settlement = "expiry"
)

var settlements = newChoices("settlement", Daily, AtExpiry)

// Contract is something that can be traded. Its optional fields are filters on trades, and one that is zero does not
// apply.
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
	return slices.Concat([]Column{
		asID(&c.Symbol, RequiredKey, symbolNames),
		asChoice(&c.Kind, contractKinds, Required|Fixed, kindNames),
		asText(&c.Group, Required|Fixed, groupNames).refersTo(TableGroups, "group"),
		asMultiplier(&c.Multiplier, Required|Fixed, multiplierNames),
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
	}, c.Hours.columns(), []Column{
		asText(&c.Index, Fixed, indexNames),
		asDate(&c.Start, Fixed, startNames),
		asID(&c.SecurityID, KeepsMargins,
			"security_id | Security id (ISIN) | Identificador del título (ISIN) | isin, código isin"),
	})
}

// IsListed reports whether the contract fixes the expiry. In a forward or a repo each trade brings
// its own, and in a non-standard option (art. 2.4.6) its own strike too.
func (c *Contract) IsListed() bool { return c.Expiry != 0 }

// IsNonStandardOption reports whether the contract is an option in which each trade brings its own expiry and strike.
func (c *Contract) IsNonStandardOption() bool { return !c.IsListed() && c.Kind.IsOption() }

// HasCurve reports whether the contract has a quote for each of several expiries.
func (c *Contract) HasCurve() bool { return c.Kind.traits().curve || c.IsNonStandardOption() }

// ratePerPrice converts between a price and a rate, which is in percent for a year of 360 days (art. 2.7.2.21).
var ratePerPrice = decimal.NewFromInt(100 * 360)

// PriceOf returns the price that a quote stands for. That is the quote itself, except for a swap, which is quoted as a
// rate.
func (c *Contract) PriceOf(quote decimal.Decimal) decimal.Decimal {
	if c.Index == "" {
		return quote
	}
	return quote.Mul(c.swapDays()).DivRound(ratePerPrice, 30).Add(one)
}

// QuoteOf is the reverse of PriceOf.
func (c *Contract) QuoteOf(price decimal.Decimal) decimal.Decimal {
	if c.Index == "" {
		return price
	}
	return price.Sub(one).Mul(ratePerPrice).Div(c.swapDays())
}

func (c *Contract) swapDays() decimal.Decimal { return decimal.NewFromInt(int64(c.Expiry - c.Start)) }
