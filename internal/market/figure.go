package market

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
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

// figure describes a Figure. A time of day is held in minutes since midnight.
type figure struct {
	name      Figure
	as        columnType[decimal.Decimal]
	byDefault decimal.Decimal
	bounds
	otherNames string // as in a column's names, after the first
}

// bounds are the values that a figure may take.
type bounds struct {
	least, most int64
	whole       bool
}

func upTo(most int64) bounds      { return bounds{most: most} }
func wholeUpTo(most int64) bounds { return bounds{least: 1, most: most, whole: true} }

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

var figures = []figure{
	{MinimumWage, asPesosFigure, numberIn("828116"), upTo(1e9),
		"Monthly minimum wage | Salario mínimo mensual | salario mínimo"},
	{NoticesOpen, asTimeFigure, hour(19), wholeUpTo(minutesInDay),
		"Notices open | Apertura de notificaciones | apertura de notificaciones"},
	{NoticeMinutes, asCountFigure, numberIn("60"), wholeUpTo(480),
		"Minutes of each notice window | Minutos de cada sesión de notificación | minutos de notificación"},
	{FullDeliveryDeadline, asTimeFigure, hour(10), wholeUpTo(minutesInDay),
		"Total delivery ends | Fin de la entrega total | hora límite de entrega total"},
	{DeliveryDeadline, asTimeFigure, hour(16), wholeUpTo(minutesInDay),
		"Delivery deadline | Hora límite de entrega | hora límite de entrega"},
	{FailureBuyerPct, asPercentFigure, numberIn("1"), upTo(100),
		"Failed delivery, to the buyer % | Incumplimiento, al comprador % | incumplimiento comprador"},
	{FailureWages, asSize, numberIn("8"), upTo(1000),
		"Failed delivery, minimum wages | Incumplimiento, salarios mínimos | salarios por incumplimiento"},
	{FailureHousePct, asPercentFigure, numberIn("0.1"), upTo(100),
		"Failed delivery, to the house % | Incumplimiento, a la Cámara % | incumplimiento cámara"},
	{FundMonths, asCountFigure, numberIn("3"), wholeUpTo(12),
		"Months that size the fund | Meses para calcular el fondo | meses del fondo"},
	{FundSurchargePct, asPercentFigure, numberIn("10"), upTo(100),
		"Fund surcharge % | Recargo del fondo % | recargo del fondo"},
	{FundRounding, asPesosFigure, numberIn("10000000"), wholeUpTo(1e12),
		"Rounding of contributions | Redondeo de aportaciones | redondeo del fondo"},
	{SovereignMinimum, asPesosFigure, numberIn("540000000"), upTo(1e14),
		"Least margin of the Nation | Garantía mínima de la Nación | mínimo soberano"},
	{CapitalTolerancePct, asPercentFigure, numberIn("10"), upTo(100),
		"Capital tolerance % | Tolerancia de patrimonio % | tolerancia de capital"},
	{CapitalMultiple, asSize, numberIn("1.5"), upTo(100),
		"Margin for each peso of capital short | Garantía por peso de defecto | múltiplo de capital"},
	{CapitalMonths, asCountFigure, numberIn("4"), wholeUpTo(120),
		"Months to restore capital | Meses para restablecer el patrimonio | meses de capital"},
}

// Figure returns a figure's value.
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

// Instant returns a figure that is a time in Bogotá, on a day.
func (s *Settings) Instant(name Figure, day Date) time.Time {
	return inBogota(day, time.Duration(s.Figure(name).IntPart())*time.Minute)
}

// column binds the figure to its entry in s.Figures, which has none while the value is the default.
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
	return c
}

func (f figure) check(c *checker, s *Settings) {
	value := s.Figure(f.name)
	if value.LessThan(decimal.NewFromInt(f.least)) || value.GreaterThan(decimal.NewFromInt(f.most)) {
		c.refuse("value", "%s must be from %d to %d", f.name, f.least, f.most)
	} else if f.whole && !value.IsInteger() {
		c.refuse("value", "%s must be a whole number", f.name)
	}
}
