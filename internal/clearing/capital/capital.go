// Package capital holds each clearing member's capital against its minimum (art. 1.2.1.2, 1.2.1.3, 4.1.1.3).
package capital

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/market"
)

// State is how a member stands.
type State string

// The states, from the best.
const (
	Enough   State = "enough"
	Covered  State = "covered"   // it is short within the tolerance, and has posted the margin for that
	ToPost   State = "to_post"   // it has not
	Overdue  State = "overdue"   // it has been short for longer than it may
	TooShort State = "far_short" // it is short by more than the tolerance
)

// NeedsAttention reports whether the clearing house has to act.
func (s State) NeedsAttention() bool { return s != Enough && s != Covered }

// Standing is one member's.
type Standing struct {
	*market.Member
	State               State
	Required, Shortfall market.Money
	// Margin is the individual margin that the shortfall calls for, and Unposted what is missing of it.
	Margin, Unposted market.Money
	Since, Deadline  market.Date
}

// Of returns the standing of each clearing member that has a minimum: the highest of its segments'.
func Of(m *market.Market) (all []Standing) {
	for i := range m.Members {
		s := Standing{Member: &m.Members[i], State: Enough}
		for _, terms := range m.Segments {
			if _, minimum := terms.Minimums(s.Kind); s.ClearsIn(terms.Segment) && !s.Sovereign {
				s.Required = max(s.Required, minimum)
			}
		}
		if s.Required == 0 {
			continue
		} else if s.Capital < s.Required {
			s.weighShortfall(&m.Settings)
		}
		all = append(all, s)
	}
	return all
}

func (s *Standing) weighShortfall(settings *market.Settings) {
	s.Shortfall, s.Since = s.Required-s.Capital, cmp.Or(s.ShortSince, settings.BusinessDate)
	s.Deadline = s.Since.AddMonths(int(settings.Figure(market.CapitalMonths).IntPart()))
	s.Margin = market.MoneyOf(s.Shortfall.Decimal().Mul(settings.Figure(market.CapitalMultiple)))
	s.Unposted = max(0, s.Margin-s.IndividualMargin)
	switch tolerated := s.Required.Decimal().Mul(settings.Figure(market.CapitalTolerancePct)).Shift(-2); {
	case s.Shortfall.Decimal().GreaterThan(tolerated):
		s.State = TooShort
	case settings.BusinessDate > s.Deadline:
		s.State = Overdue
	case s.Unposted > 0:
		s.State = ToPost
	default:
		s.State = Covered
	}
}
