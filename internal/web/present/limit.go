package present

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Limit writes the use of a limit.
func Limit(l alert.Limit) api.Limit {
	return api.Limit{
		LimitKey: api.LimitKey(l.LimitKey), Size: number(l.Size), Used: number(l.Used), UsedPct: number(l.UsedPct),
		Level: l.Level, Mode: l.Mode,
	}
}

// Limits reads the core's gauges, and writes the use of each limit.
func Limits(gauges []riskcore.Gauge, s *market.Settings) []api.Limit {
	return each(gauges, func(g riskcore.Gauge) api.Limit { return Limit(alert.ReadLimit(g, s)) })
}

// LimitImpacts writes what a trade or a price shock would do to some limits.
func LimitImpacts(impacts []riskcore.LimitImpact) []api.LimitMove {
	return each(impacts, func(i riskcore.LimitImpact) api.LimitMove {
		return api.LimitMove{
			LimitKey: api.LimitKey(alert.KeyOf(i.Usage)), Size: Fixed(i.Size), Overrun: i.Overruns(),
			Before: Fixed(i.Before), BeforePct: number(alert.UsedPct(i.Before, i.Size)),
			After: Fixed(i.Used), AfterPct: number(alert.UsedPct(i.Used, i.Size)),
		}
	})
}

// History writes the use of some limits over the day.
func History(all []monitor.Series) api.History { return api.History{Series: each(all, series)} }

func series(s monitor.Series) api.Series {
	return api.Series{LimitKey: api.LimitKey(s.LimitKey), Points: each(s.Points, point)}
}

func point(p monitor.Point) api.Point {
	return api.Point{Time: p.Time, UsedPct: number(p.UsedPct), PeakPct: number(p.PeakPct)}
}
