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
	Dividends     *Price           `json:"dividends,omitzero"` // the present value of the dividends
	Updated       time.Time        `json:"updated,omitzero"`   // when it was last sent; zero for a price of the open
}

func (q *Quote) columns() []Column {
	return []Column{
		asText(&q.Symbol, RequiredKey|ByOfficer, symbolNames),
		asDate(&q.Expiry, Key|InHeader|ByOfficer, expiryNames),
		asOptional(&q.Close, asQuote, InHeader|ByOfficer, "close | Close | Cierre | cierre, precio de cierre"),
		asOptional(&q.Last, asQuote, InHeader|ByOfficer, "last | Last | Último | último, último precio"),
		asOptional(&q.VolatilityPct, asPercent, InHeader|ByOfficer,
			"volatility_pct | Volatility % | Volatilidad % | volatilidad"),
		asOptional(&q.Dividends, asPrice, InHeader|ByOfficer, "dividends | Dividends | Dividendos | dividendos"),
	}
}
