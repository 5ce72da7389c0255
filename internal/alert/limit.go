package alert

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Level is how near a limit is to being used up.
type Level string

// The levels.
const (
	Normal   Level = "normal"
	Warning  Level = "warning"  // above the setting warning_pct
	Critical Level = "critical" // at or above the setting critical_pct
)

// LimitKey names one limit of one clearing member.
type LimitKey struct {
	Member     market.MemberID `json:"member"`
	Limit      market.Limit    `json:"limit"`
	Underlying market.Symbol   `json:"underlying"` // for the LOLE only
}

// KeyOf returns the key of a usage's limit.
func KeyOf(u riskcore.Usage) LimitKey { return LimitKey{u.Member, u.Limit, u.Underlying} }

// Limit is the use of a limit, and the alert level that it has reached. Compare two with Equal.
type Limit struct {
	LimitKey
	Size    Fixed       `json:"size"`
	Used    Fixed       `json:"used"`
	UsedPct Fixed       `json:"used_pct"`
	Level   Level       `json:"level"`
	Mode    market.Mode `json:"mode"`
}

// ReadLimit converts the core's gauge of a limit to a Limit, with the alert level that the settings give its use.
func ReadLimit(g riskcore.Gauge, s *market.Settings) Limit {
	u := g.Usage()
	level := Normal
	warningPct, criticalPct := s.AlertLevels()
	switch {
	case u.Used.IsZero(): // An unused limit is normal, even if it has no size.
	case u.Used.Shift(2).GreaterThanOrEqual(u.Size.Mul(criticalPct)):
		level = Critical
	case u.Used.Shift(2).GreaterThan(u.Size.Mul(warningPct)):
		level = Warning
	}
	return Limit{KeyOf(u), Fixed{u.Size}, Fixed{u.Used}, UsedPct(u.Used, u.Size), level, g.Mode()}
}

// Equal reports whether two readings are the same.
func (l Limit) Equal(other Limit) bool {
	return l.LimitKey == other.LimitKey && l.Level == other.Level && l.Mode == other.Mode &&
		l.Size.Equal(other.Size.Decimal) && l.Used.Equal(other.Used.Decimal)
}

// maxPct, 999.99, caps a percentage. It also stands for any use of a limit that has no size.
var maxPct = decimal.New(99999, -2)

// UsedPct returns a use as a percentage of a size. It rounds down, so that a limit which shows as 100% is used up.
func UsedPct(used, size decimal.Decimal) Fixed {
	switch {
	case used.IsZero():
		return Fixed{used}
	case !size.IsPositive():
		return Fixed{maxPct}
	}
	pct, _ := used.Shift(2).QuoRem(size, 2)
	return Fixed{decimal.Min(pct, maxPct)}
}

// ForLimits returns a cause for each limit that is at the warning or the critical level.
func ForLimits(limits ...Limit) (causes []Cause) {
	for _, l := range limits {
		if l.Level == Normal {
			continue
		}
		name := strings.TrimSpace(string(l.Limit) + " " + string(l.Underlying))
		key := fmt.Sprintf("%q %q", l.Member, name)
		text := fmt.Sprintf("%s is at %s%% of its %s", l.Member, l.UsedPct, name)
		a := &Alert{Kind: LimitWarning, Text: text, Limit: &l}
		if l.Level == Warning {
			causes = append(causes, Cause{"warning " + key, a})
			continue
		}
		// An earlier warning stays uncleared, but a limit that jumps straight to the critical level raises none.
		a.Kind = LimitCritical
		causes = append(causes, Cause{Key: "warning " + key}, Cause{"critical " + key, a})
	}
	return causes
}
