// Package present turns the core's results into the API's JSON.
package present

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Fixed writes a number with two decimals.
func Fixed(d decimal.Decimal) api.Decimal { return api.Decimal(d.StringFixed(2)) }

// Money writes an amount in pesos.
func Money(m market.Money) api.Decimal { return api.Decimal(m.String()) }

func rounded(x float64, decimals int32) api.Decimal {
	return api.Decimal(decimal.NewFromFloat(x).Round(decimals).String())
}

var maxPct = decimal.New(99999, -2)

// usedPct rounds down, so that a limit which shows as 100% is used up.
func usedPct(used, size decimal.Decimal) api.Decimal {
	switch {
	case used.IsZero():
		return Fixed(used)
	case !size.IsPositive():
		return Fixed(maxPct)
	}
	pct, _ := used.Shift(2).QuoRem(size, 2)
	return Fixed(decimal.Min(pct, maxPct))
}

// Key names a usage's limit.
func Key(u riskcore.Usage) api.LimitKey {
	return api.LimitKey{Member: u.Member, Limit: u.Limit, Underlying: u.Underlying}
}

// Limit judges a usage by the settings' alert levels.
func Limit(u riskcore.Usage, mode market.Mode, s *market.Settings) api.Limit {
	l := api.Limit{
		LimitKey: Key(u), Size: Fixed(u.Size), Used: Fixed(u.Used), UsedPct: usedPct(u.Used, u.Size),
		Level: api.Normal, Mode: mode,
	}
	switch warningPct, criticalPct := s.AlertLevels(); {
	case u.Used.IsZero():
	case u.Used.Shift(2).GreaterThanOrEqual(u.Size.Mul(criticalPct)):
		l.Level = api.Critical
	case u.Used.Shift(2).GreaterThan(u.Size.Mul(warningPct)):
		l.Level = api.Warning
	}
	return l
}

// Limits reads gauges.
func Limits(gauges []riskcore.Gauge, s *market.Settings) []api.Limit {
	limits := make([]api.Limit, len(gauges))
	for i, g := range gauges {
		limits[i] = Limit(g.Usage(), g.Mode(), s)
	}
	return limits
}

// Moves writes what would happen to some limits.
func Moves(moves []riskcore.LimitImpact) []api.LimitMove {
	return each(moves, func(m riskcore.LimitImpact) api.LimitMove {
		return api.LimitMove{
			LimitKey: Key(m.Usage), Size: Fixed(m.Size), Before: Fixed(m.Before), After: Fixed(m.Used),
			BeforePct: usedPct(m.Before, m.Size), AfterPct: usedPct(m.Used, m.Size), Overrun: m.Overruns(),
		}
	})
}

// each never returns nil, so that JSON has [] and not null.
func each[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}
