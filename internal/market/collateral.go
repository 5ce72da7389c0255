package market

import "github.com/shopspring/decimal"

// SecurityKind says how a security is priced, and where it counts as collateral.
type SecurityKind string

// The kinds of security.
const (
	Bond  SecurityKind = "bond"  // held in pesos of face value, and priced per 100 without accrued interest
	Share SecurityKind = "share" // counts only on an account that is kept for equity derivatives
)

// Security is a bond or a share that may be posted as collateral, or that a bucket goes by. Its price is the quote of
// its symbol.
type Security struct {
	Symbol     Symbol          `json:"security"`
	Kind       SecurityKind    `json:"kind"`
	HaircutPct decimal.Decimal `json:"haircut_pct"`
	// DailyTradedValue is a share's average over the month before.
	DailyTradedValue Money `json:"daily_traded_value,omitzero"`
	// A bond pays its coupon once a year, on the day of its maturity.
	CouponPct decimal.Decimal `json:"coupon_pct,omitzero"`
	Maturity  Date            `json:"maturity,omitzero"`
}

// Pledge is the units of a security that are posted for an account.
type Pledge struct {
	Account  AccountID `json:"account"`
	Security Symbol    `json:"security"`
	Units    Quantity  `json:"units"`
}
