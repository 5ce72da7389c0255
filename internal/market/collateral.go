package market

import "github.com/shopspring/decimal"

// SecurityKind says how a security is priced, and where it counts as collateral.
type SecurityKind string

// The kinds of security.
const (
	Bond  SecurityKind = "bond"  // held in pesos of face value, and priced per 100 without accrued interest
	Share SecurityKind = "share" // counts only on an account that is kept for equity derivatives
)

var securityKinds = newChoices("securityKind", Bond, Share)

// Security is a bond or a share. It may be posted as collateral or delivered, and a bond's duration may choose a
// bucket. Its price is the quote of its symbol.
type Security struct {
	Symbol     Symbol          `json:"security"`
	Kind       SecurityKind    `json:"kind"`
	HaircutPct decimal.Decimal `json:"haircut_pct"`
	// DailyTradedValue is a share's average daily turnover in the previous month.
	DailyTradedValue Money `json:"daily_traded_value,omitzero"`
	// A bond pays its coupon once a year, on the day of its maturity.
	CouponPct decimal.Decimal `json:"coupon_pct,omitzero"`
	Maturity  Date            `json:"maturity,omitzero"`
}

func (s *Security) columns() []Column {
	return []Column{
		asID(&s.Symbol, RequiredKey, securityNames),
		asChoice(&s.Kind, securityKinds, Required|Fixed, kindNames),
		asPercentUpTo100(&s.HaircutPct, Required, "haircut_pct | Haircut % | Haircut % | recorte, descuento").
			loosensIf(falls),
		asMoneyOrBlank(&s.DailyTradedValue, Optional,
			"daily_traded_value | Daily traded value | Monto diario negociado | valor negociado diario").
			loosensIf(rises),
		asCoupon(&s.CouponPct, Optional, "coupon_pct | Coupon % | Cupón % | cupón"),
		asDate(&s.Maturity, Optional, "maturity | Maturity | Vencimiento | vencimiento, fecha de vencimiento"),
	}
}

// Pledge is a number of units of a security that are posted as collateral for an account.
type Pledge struct {
	Account  AccountID `json:"account"`
	Security Symbol    `json:"security"`
	Units    Quantity  `json:"units"`
}

func (p *Pledge) columns() []Column {
	return []Column{
		asText(&p.Account, RequiredKey|ByOfficer, accountNames).loosensIf(never).refersTo(TableAccounts, "account"),
		asText(&p.Security, RequiredKey|ByOfficer, securityNames).loosensIf(never).
			refersTo(TableSecurities, "security"),
		asUnits(&p.Units, Required|Amount|ByOfficer, unitsNames).loosensIf(rises),
	}
}
