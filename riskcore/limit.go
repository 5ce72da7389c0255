package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// Limit names one of a clearing member's limits.
//
// This package's fields are declared as market.Limit, because the exhaustive linter does not check a switch on an
// alias.
type Limit = market.Limit

// The limits on intraday risk, on a margin call, and on latent delivery.
const (
	LRI  = market.LRI
	LMC  = market.LMC
	LOLE = market.LOLE
)

// Usage is how much of a limit a clearing member uses. Size and Used are pesos for the LRI and the LMC, and units of
// the underlying for the LOLE.
type Usage struct {
	Member     MemberID
	Limit      market.Limit
	Underlying Symbol // set only for the LOLE
	Size, Used decimal.Decimal
}

// Excess returns the use above the size, which is what the member is called for, or zero.
func (u Usage) Excess() decimal.Decimal { return decimal.Max(decimal.Zero, u.Used.Sub(u.Size)) }

// Limits returns the use of every limit, member by member in the market's order.
func (v View) Limits() (all []Usage) {
	for _, gauge := range v.Gauges() {
		all = append(all, gauge.Usage())
	}
	return all
}

// Gauge is a compact reading of one limit. It is cheap to take from the core, and can be turned into a Usage later on
// any goroutine. Gauges can be compared with ==, and equal gauges have the same Usage.
type Gauge struct {
	limit *memberLimit
	used  wide.Int
}

// Gauges is like Limits, for a caller that must not hold the core's lock for long.
func (v View) Gauges() []Gauge {
	all := make([]Gauge, 0, len(v.members)*(len(market.Limits)+len(v.market.Delivery)))
	for _, m := range v.members {
		for i := range m.all {
			all = append(all, m.gauge(i))
		}
	}
	return all
}

// Usage converts the reading to decimal amounts.
func (g Gauge) Usage() Usage {
	l := g.limit
	return Usage{Member: l.member, Limit: l.name, Underlying: l.underlying, Size: l.size, Used: l.toAmount(g.used)}
}

// Mode returns what happens to a trade that overruns the limit.
func (g Gauge) Mode() market.Mode { return g.limit.mode }

// memberLimit is one limit of one clearing member, for one underlying if the limit is set by underlying. The check
// measures use in whole units: centavos, or units of the underlying.
type memberLimit struct {
	limitSize
	member MemberID
	name   Limit
	index  int // its place among the member's sizes for this limit
	mode   market.Mode

	maxUse      wide.Int // the largest use within the size
	maxUnwarned wide.Int // the largest use that raises no warning
	minCritical wide.Int // the smallest use that raises a critical alert
}

// setLevels converts the size and the alert levels to whole units.
func (l *memberLimit) setLevels(settings *market.Settings) {
	warningPct, criticalPct := settings.AlertLevels()
	size := l.size.Shift(l.decimals)
	l.maxUse = wide.From(size.Floor().IntPart())
	l.maxUnwarned = wide.From(percentOf(size, warningPct).Floor().IntPart())
	l.minCritical = wide.FromBig(percentOf(size, criticalPct).Ceil().BigInt())
}

// toAmount converts whole units to pesos, or to units of the underlying.
func (l *memberLimit) toAmount(units wide.Int) decimal.Decimal {
	return decimal.NewFromBigInt(units.Big(), -l.decimals)
}
