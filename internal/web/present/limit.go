package present

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Limit converts the use of a limit.
func Limit(l alert.Limit) api.Limit {
	return api.Limit{
		LimitKey: api.LimitKey(l.LimitKey), Size: number(l.Size), Used: number(l.Used), UsedPct: number(l.UsedPct),
		Level: l.Level, Mode: l.Mode,
	}
}

// Limits reads the core's gauges, and converts the use of each limit.
func Limits(gauges []riskcore.Gauge, s *market.Settings) []api.Limit {
	return Each(gauges, func(g riskcore.Gauge) api.Limit { return Limit(alert.ReadLimit(g, s)) })
}

// LimitImpact converts what a trade or a price shock would do to a limit.
func LimitImpact(i riskcore.LimitImpact) api.LimitMove {
	return api.LimitMove{
		LimitKey: api.LimitKey(alert.KeyOf(i.Usage)), Size: Fixed(i.Size), Overrun: i.Overruns(),
		Before: Fixed(i.Before), BeforePct: number(alert.UsedPct(i.Before, i.Size)),
		After: Fixed(i.Used), AfterPct: number(alert.UsedPct(i.Used, i.Size)),
	}
}

// Series converts the use of a limit over the day.
func Series(s monitor.Series) api.Series {
	return api.Series{LimitKey: api.LimitKey(s.LimitKey), Points: Each(s.Points, point)}
}

func point(p monitor.Point) api.Point {
	return api.Point{Time: p.Time, UsedPct: number(p.UsedPct), PeakPct: number(p.PeakPct)}
}
