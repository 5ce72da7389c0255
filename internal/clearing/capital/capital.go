// Package capital compares each clearing member's capital with its required minimum (art. 1.2.1.2, 1.2.1.3, 4.1.1.3).
package capital

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/market"
)

// State says whether a member has enough capital and, if not, how serious the shortfall is.
type State string

// The states, from best to worst.
const (
	Enough   State = "enough"
	Covered  State = "covered"   // The shortfall is within the tolerance, and its margin has been posted.
	ToPost   State = "to_post"   // The shortfall is within the tolerance, but some of its margin is missing.
	Overdue  State = "overdue"   // The shortfall has lasted beyond its deadline.
	TooShort State = "far_short" // The shortfall is beyond the tolerance.
)

// NeedsAttention reports whether the clearing house has to act.
func (s State) NeedsAttention() bool { return s != Enough && s != Covered }

// Assessment is how one member's capital compares with its minimum.
type Assessment struct {
	*market.Member
	State               State
	Required, Shortfall market.Money
	// Margin is the individual margin that the shortfall calls for, and Unposted is the part of it that is missing.
	Margin, Unposted market.Money
	// Since is the day on which the shortfall began, and Deadline is the last day on which to restore the capital.
	Since, Deadline market.Date
}

// Of assesses each member that has a minimum, which is the highest among the segments that it clears in.
// A sovereign member has no minimum.
func Of(m *market.Market) (all []Assessment) {
	for i := range m.Members {
		a := Assessment{Member: &m.Members[i], State: Enough}
		for _, segment := range m.Segments {
			if a.ClearsIn(segment.Segment) {
				_, minimum := segment.Minimums(a.Kind)
				a.Required = max(a.Required, minimum)
			}
		}
		if a.Required == 0 || a.Sovereign {
			continue
		}
		if a.Capital < a.Required {
			a.assessShortfall(&m.Settings)
		}
		all = append(all, a)
	}
	return all
}

func (a *Assessment) assessShortfall(settings *market.Settings) {
	a.Shortfall = a.Required - a.Capital
	a.Since = cmp.Or(a.ShortSince, settings.BusinessDate)
	a.Deadline = a.Since.AddMonths(int(settings.Figure(market.CapitalMonths).IntPart()))
	a.Margin = market.MoneyOf(a.Shortfall.Decimal().Mul(settings.Figure(market.CapitalMultiple)))
	a.Unposted = max(0, a.Margin-a.IndividualMargin)

	tolerance := a.Required.Decimal().Mul(settings.Figure(market.CapitalTolerancePct)).Shift(-2)
	switch {
	case a.Shortfall.Decimal().GreaterThan(tolerance):
		a.State = TooShort
	case settings.BusinessDate > a.Deadline:
		a.State = Overdue
	case a.Unposted > 0:
		a.State = ToPost
	default:
		a.State = Covered
	}
}
