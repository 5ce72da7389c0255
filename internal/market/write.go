package market

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file is the reverse of columns.go: it gives a row's cells, in the order of its table's columns.

func writeSettings(s *Settings) []string {
	warning, critical := s.AlertLevels()
	mode := func(m Mode) string { return string(cmp.Or(m, Reject)) }
	values := []string{
		s.BusinessDate.String(), s.InterestRatePct.String(), s.LRICapitalPct.String(), s.LMCCapitalPct.String(),
		yesNo(s.ExactNormal),
		mode(s.Modes[LRI.Index()]), mode(s.Modes[LMC.Index()]), mode(s.Modes[LOLE.Index()]), yesNo(s.Halted), warning.String(), critical.String(),
		cmp.Or(timeOfDay(s.ManagementHours.Opens), "00:00"), cmp.Or(timeOfDay(s.ManagementHours.Closes), "24:00"),
		timeOfDay(cmp.Or(s.PaymentDeadline, defaultDeadline)), yesNo(s.IgnoreHours), yesNo(s.RequirePrices),
	}
	for _, f := range figures {
		values = append(values, f.write(s))
	}
	return values
}

func writeGroup(g *Group) []string {
	return []string{
		string(g.ID), string(g.Segment), string(g.Underlying), string(g.Reference), optional(g.Scenarios),
		g.FluctuationPct.String(), g.CallFluctuationPct.String(), g.VolatilityShiftPct.String(),
		g.SpreadFactor.String(), g.SpreadMinimum.String(), g.SpreadCreditPct.String(), fmt.Sprint(g.Decimals),
		yesNo(g.Equity), g.Family, string(g.Measure), optionalDecimal(g.UpTo), string(g.Bucket),
		optionalDecimal(g.StressPct), optionalDecimal(g.StressVolatilityDownPct),
		optionalDecimal(g.StressVolatilityUpPct), yesNo(g.TRM),
	}
}

func writeOffset(o *Offset) []string {
	return []string{
		fmt.Sprint(o.Priority), string(o.GroupA), string(o.GroupB), o.DeltaA.String(), o.DeltaB.String(),
		o.CreditPct.String(),
	}
}

func writeContract(c *Contract) []string {
	return []string{
		string(c.Symbol), string(c.Kind), string(c.Group), table.Disambiguated(c.Multiplier.String()),
		c.Expiry.String(),
		optional(c.Strike), string(c.Settlement), optional(c.DeliveryUnits), optional(c.Tick), optional(c.MaxQuantity),
		c.LastTradingDay.String(), yesNo(c.Suspended), optionalDecimal(c.PriceBandPct), optional(c.MaxTermDays),
		yesNo(c.OTC),
		timeOfDay(c.Hours.Opens), timeOfDay(c.Hours.Closes), c.Hours.Zone, c.Hours.ClosesZone, string(c.Index),
		c.Start.String(),
		string(c.SecurityID),
	}
}

func writeQuote(q *Quote) []string {
	return []string{
		string(q.Symbol), q.Expiry.String(), given(q.Close), given(q.Last), given(q.VolatilityPct), given(q.Dividends),
	}
}

func writeMember(m *Member) []string {
	return []string{
		string(m.ID), string(m.Kind), string(m.ClearingMember), string(m.Status), m.Capital.String(),
		m.IndividualMargin.String(),
		m.ExtraLRI.String(), m.ExtraLMC.String(), m.StandbyOrdered.String(), m.StandbyIssued.String(),
		string(m.Modes[LRI.Index()]), string(m.Modes[LMC.Index()]), string(m.Modes[LOLE.Index()]), string(m.PaymentAgent),
		words(m.Segments), yesNo(m.Sovereign), m.ShortSince.String(),
	}
}

func writeAccount(a *Account) []string {
	return []string{
		string(a.ID), string(a.Member), string(a.Kind), a.Collateral.String(), yesNo(a.OTC), yesNo(a.EquityOnly),
		string(a.PaymentAgent),
	}
}

func writeDelivery(d *Delivery) []string {
	return []string{
		string(d.Underlying), table.Disambiguated(d.AverageDailyVolume.String()), d.LOLEPct.String(),
		fmt.Sprint(d.WindowDays),
	}
}

func writeGOLE(g *GOLE) []string {
	return []string{string(g.Member), string(g.Underlying), fmt.Sprint(g.Units)}
}

func writeVenue(v *Venue) []string {
	return []string{string(v.ID), words(v.Kinds), yesNo(v.Halted), v.FIXVersion.String()}
}

func writeProduct(p *Product) []string {
	return []string{
		string(p.Symbol), string(p.Kind), string(p.Group), table.Disambiguated(p.Multiplier.String()),
		string(p.Settlement),
		optional(p.DeliveryUnits), optional(p.Tick), optional(p.MaxQuantity), optionalDecimal(p.PriceBandPct),
		yesNo(p.OTC),
		timeOfDay(p.Hours.Opens), timeOfDay(p.Hours.Closes), p.Hours.Zone, p.Hours.ClosesZone,
		optional(p.Quarterly), optional(p.Serial), string(p.Anchor), yesNo(p.RollsBack),
		optional(p.LastTradingOffset), optional(p.ExpiryOffset),
		optional(p.StrikeStep), optional(p.Strikes), string(p.Index), words(p.Tenors), optional(p.StartOffset),
	}
}

func writeSecurity(s *Security) []string {
	return []string{
		string(s.Symbol), string(s.Kind), s.HaircutPct.String(), optional(s.DailyTradedValue),
		optionalDecimal(s.CouponPct), s.Maturity.String(),
	}
}

func writePledge(p *Pledge) []string {
	return []string{string(p.Account), string(p.Security), fmt.Sprint(p.Units)}
}

func writeClosure(c *Closure) []string { return []string{c.Date.String(), c.Reason} }

func writeFixing(f *Fixing) []string {
	return []string{string(f.Index), f.Date.String(), f.RatePct.String()}
}

func writeEvent(e *CorporateEvent) []string {
	return []string{
		string(e.Underlying), e.Date.String(), table.Disambiguated(e.Factor.String()), optional(e.PositionFactor),
	}
}

func writePayment(p *Payment) []string {
	return []string{
		string(p.ID), string(p.Member), p.Due.String(), p.Amount.String(), p.Paid.String(), string(p.Agent),
		optional(p.PaidLate),
	}
}

func words[T any](items []T) string { return strings.Trim(fmt.Sprint(items), "[]") }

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
