package market

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// Figure names a numeric setting of delivery, the default fund, capital or fees. Its default is its value in the
// Circular of 2019.
type Figure string

// The figures.
const (
	MinimumWage Figure = "minimum_wage" // the monthly minimum wage, in which penalties are counted

	NoticesOpen          Figure = "notices_open"           // the first of three windows (art. 8.1 of 2013)
	NoticeMinutes        Figure = "notice_minutes"         // the length of each window
	FullDeliveryDeadline Figure = "full_delivery_deadline" // after it, cash is transferred by account
	DeliveryDeadline     Figure = "delivery_deadline"      // after it, a delivery is late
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

// figure describes a Figure. A time of day is held in minutes since midnight.
type figure struct {
	name       Figure
	as         columnType[decimal.Decimal]
	byDefault  decimal.Decimal
	rule       decimalRule
	otherNames string // its labels and aliases, written as in a column's names
}

const minutesInDay = 24 * 60

func hour(h int64) decimal.Decimal { return decimal.NewFromInt(60 * h) }

var (
	asPesosFigure   = newColumnType(lexicon.Size, amountValue, parseSize, formatSize)
	asCountFigure   = newColumnType(lexicon.Number, countValue, parseSize, formatSize)
	asPercentFigure = newColumnType(lexicon.Percent, numberValue, parseSize, formatSize)
	asTimeFigure    = newColumnType(lexicon.Clock, textValue, parseMinutes, formatMinutes)
)

func parseMinutes(text string) (decimal.Decimal, error) {
	sinceMidnight, err := aboveZero(parseTimeOfDay)(text)
	return decimal.NewFromInt(int64(sinceMidnight / time.Minute)), err
}

func formatMinutes(minutes decimal.Decimal) string {
	return formatTimeOfDay(time.Duration(minutes.IntPart()) * time.Minute)
}

// figures gives each Figure's type, default, allowed range and names, in the order in which the settings list them.
var figures = []figure{
	{MinimumWage, asPesosFigure, mustDecimal("828116"), between(0, 1e9),
		"Monthly minimum wage | Salario mínimo mensual | salario mínimo"},
	{NoticesOpen, asTimeFigure, hour(19), wholeUpTo(minutesInDay),
		"Notices open | Apertura de notificaciones | apertura de notificaciones"},
	{NoticeMinutes, asCountFigure, mustDecimal("60"), wholeUpTo(480),
		"Minutes of each notice window | Minutos de cada sesión de notificación | minutos de notificación"},
	{FullDeliveryDeadline, asTimeFigure, hour(10), wholeUpTo(minutesInDay),
		"Total delivery ends | Fin de la entrega total | hora límite de entrega total"},
	{DeliveryDeadline, asTimeFigure, hour(16), wholeUpTo(minutesInDay),
		"Delivery deadline | Hora límite de entrega | hora límite de entrega"},
	{FailureBuyerPct, asPercentFigure, mustDecimal("1"), upTo100,
		"Failed delivery, to the buyer % | Incumplimiento, al comprador % | incumplimiento comprador"},
	{FailureWages, asSize, mustDecimal("8"), between(0, 1000),
		"Failed delivery, minimum wages | Incumplimiento, salarios mínimos | salarios por incumplimiento"},
	{FailureHousePct, asPercentFigure, mustDecimal("0.1"), upTo100,
		"Failed delivery, to the house % | Incumplimiento, a la Cámara % | incumplimiento cámara"},
	{FundMonths, asCountFigure, mustDecimal("3"), wholeUpTo(12),
		"Months that size the fund | Meses para calcular el fondo | meses del fondo"},
	{FundSurchargePct, asPercentFigure, mustDecimal("10"), upTo100,
		"Fund surcharge % | Recargo del fondo % | recargo del fondo"},
	{FundRounding, asPesosFigure, mustDecimal("10000000"), wholeUpTo(1e12),
		"Rounding of contributions | Redondeo de aportaciones | redondeo del fondo"},
	{SovereignMinimum, asPesosFigure, mustDecimal("540000000"), between(0, 1e14),
		"Least margin of the Nation | Garantía mínima de la Nación | mínimo soberano"},
	{CapitalTolerancePct, asPercentFigure, mustDecimal("10"), upTo100,
		"Capital tolerance % | Tolerancia de patrimonio % | tolerancia de capital"},
	{CapitalMultiple, asSize, mustDecimal("1.5"), upTo100,
		"Margin for each peso of capital short | Garantía por peso de defecto | múltiplo de capital"},
	{CapitalMonths, asCountFigure, mustDecimal("4"), wholeUpTo(120),
		"Months to restore capital | Meses para restablecer el patrimonio | meses de capital"},
}

// Figure returns a figure's value, which is its default unless it has been set.
func (s *Settings) Figure(name Figure) decimal.Decimal {
	if value, isSet := s.Figures[name]; isSet {
		return value
	}
	for i := range figures {
		if figures[i].name == name {
			return figures[i].byDefault
		}
	}
	return decimal.Zero
}

// TimeOn returns the moment on a day that a figure names. The figure must be a time of day, which is in Bogotá.
func (s *Settings) TimeOn(name Figure, day Date) time.Time {
	return inBogota(day, time.Duration(s.Figure(name).IntPart())*time.Minute)
}

// column returns the figure's descriptor, bound to its entry in s.Figures. A default value gets no entry.
func (f figure) column(s *Settings) Column {
	var value decimal.Decimal
	plain := f.as(&value, KeepsMargins, string(f.name)+" | "+f.otherNames)
	c := plain
	c.parse = func(r *table.Row, cell string) {
		plain.parse(r, cell)
		if value.Equal(f.byDefault) {
			return
		}
		if s.Figures == nil {
			s.Figures = map[Figure]decimal.Decimal{}
		}
		s.Figures[f.name] = value
	}
	c.format = func() string {
		value = s.Figure(f.name)
		return plain.format()
	}
	c.check = func() error {
		if err := f.rule(s.Figure(f.name)); err != nil {
			return fmt.Errorf("%s %w", f.name, err)
		}
		return nil
	}
	return c
}
