package market

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/table"
)

// This file is the reverse of columns.go: it gives a row's cells, in the order of its table's columns.

func writeSettings(s *Settings) []string {
	warning, critical := s.AlertLevels()
	mode := func(m Mode) string { return string(cmp.Or(m, Reject)) }
	return []string{
		s.BusinessDate.String(), s.InterestRatePct.String(), s.LRICapitalPct.String(), s.LMCCapitalPct.String(), yesNo(s.ExactNormal),
		mode(s.Modes.LRI), mode(s.Modes.LMC), mode(s.Modes.LOLE), yesNo(s.Halted), warning.String(), critical.String(),
	}
}

func writeGroup(g *Group) []string {
	return []string{
		string(g.ID), string(g.Segment), string(g.Underlying), string(g.Reference), optional(g.Scenarios),
		g.FluctuationPct.String(), g.CallFluctuationPct.String(), g.VolatilityShiftPct.String(),
		g.SpreadFactor.String(), g.SpreadMinimum.String(), g.SpreadCreditPct.String(), fmt.Sprint(g.Decimals),
	}
}

func writeOffset(o *Offset) []string {
	return []string{fmt.Sprint(o.Priority), string(o.GroupA), string(o.GroupB), o.DeltaA.String(), o.DeltaB.String(), o.CreditPct.String()}
}

func writeContract(c *Contract) []string {
	return []string{
		string(c.Symbol), string(c.Kind), string(c.Group), table.Disambiguated(c.Multiplier.String()), c.Expiry.String(),
		optional(c.Strike), string(c.Settlement), optional(c.DeliveryUnits), optional(c.Tick), optional(c.MaxQuantity),
		c.LastTradingDay.String(), yesNo(c.Suspended), optionalDecimal(c.PriceBandPct), optional(c.MaxTermDays), yesNo(c.OTC),
		timeOfDay(c.Hours.Opens), timeOfDay(c.Hours.Closes), c.Hours.Zone, c.Hours.ClosesZone,
	}
}

func writeQuote(q *Quote) []string {
	return []string{string(q.Symbol), q.Expiry.String(), given(q.Close), given(q.Last), given(q.VolatilityPct), given(q.Dividends)}
}

func writeMember(m *Member) []string {
	return []string{
		string(m.ID), string(m.Kind), string(m.ClearingMember), string(m.Status), m.Capital.String(), m.IndividualMargin.String(),
		m.ExtraLRI.String(), m.ExtraLMC.String(), m.StandbyOrdered.String(), m.StandbyIssued.String(),
		string(m.Modes.LRI), string(m.Modes.LMC), string(m.Modes.LOLE),
	}
}

func writeAccount(a *Account) []string {
	return []string{string(a.ID), string(a.Member), string(a.Kind), a.Collateral.String(), yesNo(a.OTC)}
}

func writeDelivery(d *Delivery) []string {
	return []string{string(d.Underlying), table.Disambiguated(d.AverageDailyVolume.String()), d.LOLEPct.String(), fmt.Sprint(d.WindowDays)}
}

func writeGOLE(g *GOLE) []string {
	return []string{string(g.Member), string(g.Underlying), fmt.Sprint(g.Units)}
}

func writeVenue(v *Venue) []string {
	return []string{string(v.ID), strings.Trim(fmt.Sprint(v.Kinds), "[]"), yesNo(v.Halted)}
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func optional[T ~int | ~int64](n T) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

func optionalDecimal(d decimal.Decimal) string {
	if d.IsZero() {
		return ""
	}
	return d.String()
}

func given[T fmt.Stringer](value *T) string {
	if value == nil {
		return ""
	}
	return (*value).String()
}

func timeOfDay(sinceMidnight time.Duration) string {
	if sinceMidnight == 0 {
		return ""
	}
	return fmt.Sprintf("%02d:%02d", sinceMidnight/time.Hour, sinceMidnight%time.Hour/time.Minute)
}
