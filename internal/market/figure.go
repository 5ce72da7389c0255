package market

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Figure names a setting of delivery, of the default fund, of capital or of fees. Each has the Circular's value of 2019
// by default.
type Figure string

// The figures.
const (
	MinimumWage Figure = "minimum_wage" // the monthly one, in which penalties are counted

	NoticesOpen          Figure = "notices_open"           // the first of three windows (art. 8.1 of 2013)
	NoticeMinutes        Figure = "notice_minutes"         // of each
	FullDeliveryDeadline Figure = "full_delivery_deadline" // after which cash goes by account
	DeliveryDeadline     Figure = "delivery_deadline"      // after which a delivery is late
	FailureBuyerPct      Figure = "failure_buyer_pct"      // art. 2.7.2.9
	FailureWages         Figure = "failure_wages"
	FailureHousePct      Figure = "failure_house_pct"

	FundMonths       Figure = "fund_months" // art. 1.6.2.9
	FundSurchargePct Figure = "fund_surcharge_pct"
	FundRounding     Figure = "fund_rounding"
	SovereignMinimum Figure = "sovereign_minimum"

	CapitalTolerancePct Figure = "capital_tolerance_pct" // art. 1.2.1.2
	CapitalMultiple     Figure = "capital_multiple"
	CapitalMonths       Figure = "capital_months"
)

// figure is a Figure's default and range. A time of day is held in minutes.
type figure struct {
	name         Figure
	byDefault    decimal.Decimal
	least, most  int64
	whole, clock bool
}

var figures = func() []figure {
	number := func(name Figure, byDefault string, least, most int64) figure {
		return figure{name: name, byDefault: decimal.RequireFromString(byDefault), least: least, most: most}
	}
	count := func(name Figure, byDefault, most int64) figure {
		return figure{name: name, byDefault: decimal.NewFromInt(byDefault), least: 1, most: most, whole: true}
	}
	clock := func(name Figure, hour int64) figure {
		return figure{
			name: name, byDefault: decimal.NewFromInt(60 * hour), least: 1, most: 24 * 60, whole: true, clock: true,
		}
	}
	return []figure{
		number(MinimumWage, "828116", 0, 1e9),
		clock(NoticesOpen, 19), count(NoticeMinutes, 60, 480), clock(FullDeliveryDeadline, 10),
		clock(DeliveryDeadline, 16),
		number(FailureBuyerPct, "1", 0, 100), number(FailureWages, "8", 0, 1000),
		number(FailureHousePct, "0.1", 0, 100),
		count(FundMonths, 3, 12), number(FundSurchargePct, "10", 0, 100), count(FundRounding, 1e7, 1e12),
		number(SovereignMinimum, "540000000", 0, 1e14),
		number(CapitalTolerancePct, "10", 0, 100), number(CapitalMultiple, "1.5", 0, 100), count(CapitalMonths, 4, 120),
	}
}()

func figureNames() (names []string) {
	for _, f := range figures {
		names = append(names, string(f.name))
	}
	return names
}

func figureOf(name Figure) (found figure) {
	for _, f := range figures {
		if f.name == name {
			found = f
		}
	}
	return found
}

// Figure returns a figure's value.
func (s *Settings) Figure(name Figure) decimal.Decimal {
	if value, isSet := s.Figures[name]; isSet {
		return value
	}
	return figureOf(name).byDefault
}

// Instant returns a figure that is a time in Bogotá, on a day.
func (s *Settings) Instant(name Figure, day Date) time.Time {
	return inBogota(day, time.Duration(s.Figure(name).IntPart())*time.Minute)
}

func (f figure) read(r *table.Row, column string, s *Settings) {
	var value decimal.Decimal
	if f.clock {
		value = decimal.NewFromInt(int64(table.Must(r, column, aboveZero(parseTimeOfDay)) / time.Minute))
	} else {
		value = table.Must(r, column, table.Unambiguous(parseDecimal))
	}
	if value.Equal(f.byDefault) {
		return
	} else if s.Figures == nil {
		s.Figures = map[Figure]decimal.Decimal{}
	}
	s.Figures[f.name] = value
}

func (f figure) write(s *Settings) string {
	if f.clock {
		return timeOfDay(time.Duration(s.Figure(f.name).IntPart()) * time.Minute)
	}
	return table.Disambiguated(s.Figure(f.name).String())
}

func (f figure) check(c *checker, s *Settings) {
	value := s.Figure(f.name)
	if value.LessThan(decimal.NewFromInt(f.least)) || value.GreaterThan(decimal.NewFromInt(f.most)) {
		c.refuse("value", "%s must be from %d to %d", f.name, f.least, f.most)
	} else if f.whole && !value.IsInteger() {
		c.refuse("value", "%s must be a whole number", f.name)
	}
}
