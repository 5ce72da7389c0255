package market

import (
	"time"

	"github.com/shopspring/decimal"
)

// Quote is the price of a contract, of an underlying, or of one point of a curve: a forward's prices, or
// a non-standard option's volatilities.
// A nil field is a value not given.
type Quote struct {
	Symbol        Symbol           `json:"symbol"`
	Expiry        Date             `json:"expiry,omitzero"` // only on a curve
	Close         *Price           `json:"close,omitzero"`
	Last          *Price           `json:"last,omitzero"` // the close stands in until there is one
	VolatilityPct *decimal.Decimal `json:"volatility_pct,omitzero"`
	Dividends     *Price           `json:"dividends,omitzero"` // their present value
	Updated       time.Time        `json:"updated,omitzero"`   // when it was last sent; zero for a price of the open
}

func (q *Quote) columns() []Column {
	return []Column{
		asText(&q.Symbol, Key|Required|ByOfficer, symbolNames),
		asDate(&q.Expiry, Key|InHeader|ByOfficer, expiryNames),
		asGiven(&q.Close, asQuote, InHeader|ByOfficer, "close | Close | Cierre | cierre, precio de cierre"),
		asGiven(&q.Last, asQuote, InHeader|ByOfficer, "last | Last | Último | último, último precio"),
		asGiven(&q.VolatilityPct, asPercent, InHeader|ByOfficer,
			"volatility_pct | Volatility % | Volatilidad % | volatilidad"),
		asGiven(&q.Dividends, asPrice, InHeader|ByOfficer, "dividends | Dividends | Dividendos | dividendos"),
	}
}
