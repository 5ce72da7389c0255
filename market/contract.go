package market

import "github.com/shopspring/decimal"

// Kind is a kind of contract.
type Kind string

// The kinds of contract. Repo covers simultáneas too.
const (
	Future  Kind = "future"
	Call    Kind = "call"
	Put     Kind = "put"
	Forward Kind = "forward"
	Repo    Kind = "repo"
)

// IsOption reports whether k is a call or a put.
func (k Kind) IsOption() bool { return k == Call || k == Put }

// IsListed reports whether the contract fixes the expiry. Otherwise each trade brings its own.
func (k Kind) IsListed() bool { return k != Forward && k != Repo }

// Settlement says when a contract's gains and losses are paid.
type Settlement string

// The ways of settling.
const (
	Daily    Settlement = "daily"
	AtExpiry Settlement = "expiry"
)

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
}
