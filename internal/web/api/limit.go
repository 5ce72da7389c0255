package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// LimitKey names one limit of one clearing member.
type LimitKey struct {
	Member     market.MemberID `json:"member"`
	Limit      riskcore.Limit  `json:"limit" enum:"LRI,LMC,LOLE"`
	Underlying market.Symbol   `json:"underlying" doc:"Empty except for the LOLE"`
}

// Limit is the use of a limit.
type Limit struct {
	LimitKey
	Size    Decimal     `json:"size" doc:"Pesos; for the LOLE, units of the underlying"`
	Used    Decimal     `json:"used"`
	UsedPct Decimal     `json:"used_pct" doc:"To two decimals, and at most 999.99, which also stands for any use of a limit with no size"`
	Level   alert.Level `json:"level" enum:"normal,warning,critical"`
	Mode    market.Mode `json:"mode" enum:"reject,alert"`
}

// Limits is a list of limits, in the market's order. In the event stream, the first event has every limit, and later
// events have the limits that changed.
type Limits struct {
	Limits []Limit `json:"limits" nullable:"false"`
}

// LimitMove is what a trade or a price shock does to a limit.
type LimitMove struct {
	LimitKey
	Size      Decimal `json:"size"`
	Before    Decimal `json:"before"`
	After     Decimal `json:"after"`
	BeforePct Decimal `json:"before_pct"`
	AfterPct  Decimal `json:"after_pct"`
	Overrun   bool    `json:"overrun" doc:"It ends above its size, and higher than before"`
}

// History is the use of a clearing member's limits over the business day.
type History struct {
	Series []Series `json:"series" nullable:"false"`
}

// Series is one limit's history. Each point holds until the next.
type Series struct {
	LimitKey
	Points []Point `json:"points" nullable:"false"`
}

// Point is a limit's use at the end of a few seconds, and its highest use within them.
type Point struct {
	Time    time.Time `json:"time"`
	UsedPct Decimal   `json:"used_pct"`
	PeakPct Decimal   `json:"peak_pct"`
}

// Shock is a set of price changes to try.
type Shock struct {
	Moves []PriceMove `json:"moves" minItems:"1" maxItems:"1000"`
}

// PriceMove shifts every last price of a group: its underlying, futures, curve and securities.
type PriceMove struct {
	Group         market.GroupID `json:"group,omitempty" doc:"Without it, every group that no other move reaches"`
	PricePct      Decimal        `json:"price_pct,omitempty" example:"-5"`
	VolatilityPct Decimal        `json:"volatility_pct,omitempty" doc:"Relative: 10 takes a volatility of 20% to 22%"`
}

// ShockResult is every limit before and after a shock.
type ShockResult struct {
	Limits []LimitMove `json:"limits" nullable:"false"`
}
