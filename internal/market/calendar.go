package market

import (
	"slices"
	"time"

	"github.com/rickar/cal/v2"
)

// toMonday moves a holiday to the following Monday, as Law 51 of 1983 does with most of them.
var toMonday = []cal.AltDay{
	{Day: time.Tuesday, Offset: 6}, {Day: time.Wednesday, Offset: 5}, {Day: time.Thursday, Offset: 4},
	{Day: time.Friday, Offset: 3}, {Day: time.Saturday, Offset: 2}, {Day: time.Sunday, Offset: 1},
}

// holidays are Colombia's, as they have stood since 1984.
var holidays = []cal.Holiday{
	{Name: "Año Nuevo", Func: cal.CalcDayOfMonth, Month: time.January, Day: 1},
	{Name: "Reyes Magos", Func: cal.CalcDayOfMonth, Month: time.January, Day: 6, Observed: toMonday},
	{Name: "San José", Func: cal.CalcDayOfMonth, Month: time.March, Day: 19, Observed: toMonday},
	{Name: "Jueves Santo", Func: cal.CalcEasterOffset, Offset: -3},
	{Name: "Viernes Santo", Func: cal.CalcEasterOffset, Offset: -2},
	{Name: "Día del Trabajo", Func: cal.CalcDayOfMonth, Month: time.May, Day: 1},
	{Name: "Ascensión", Func: cal.CalcEasterOffset, Offset: 39, Observed: toMonday},
	{Name: "Corpus Christi", Func: cal.CalcEasterOffset, Offset: 60, Observed: toMonday},
	{Name: "Sagrado Corazón", Func: cal.CalcEasterOffset, Offset: 68, Observed: toMonday},
	{Name: "San Pedro y San Pablo", Func: cal.CalcDayOfMonth, Month: time.June, Day: 29, Observed: toMonday},
	{
		Name: "Virgen de Chiquinquirá", Func: cal.CalcDayOfMonth, Month: time.July, Day: 9, Observed: toMonday,
		StartYear: 2026,
	},
	{Name: "Independencia", Func: cal.CalcDayOfMonth, Month: time.July, Day: 20},
	{Name: "Batalla de Boyacá", Func: cal.CalcDayOfMonth, Month: time.August, Day: 7},
	{Name: "Asunción", Func: cal.CalcDayOfMonth, Month: time.August, Day: 15, Observed: toMonday},
	{Name: "Día de la Raza", Func: cal.CalcDayOfMonth, Month: time.October, Day: 12, Observed: toMonday},
	{Name: "Todos los Santos", Func: cal.CalcDayOfMonth, Month: time.November, Day: 1, Observed: toMonday},
	{Name: "Independencia de Cartagena", Func: cal.CalcDayOfMonth, Month: time.November, Day: 11, Observed: toMonday},
	{Name: "Inmaculada Concepción", Func: cal.CalcDayOfMonth, Month: time.December, Day: 8},
	{Name: "Navidad", Func: cal.CalcDayOfMonth, Month: time.December, Day: 25},
}

// Calendar knows Colombia's business days. The zero value is ready to use. It remembers
// each year that it has worked out, so it is not safe for concurrent use.
type Calendar struct {
	closures []Closure
	years    map[int][]Date
}

// Calendar returns Colombia's, with the market's own closing days.
func (m *Market) Calendar() *Calendar { return &Calendar{closures: m.Closures} }

// IsBusinessDay reports whether d is neither a weekend nor a holiday.
func (c *Calendar) IsBusinessDay(d Date) bool {
	t := d.Time()
	if cal.IsWeekend(t) {
		return false
	}
	return !slices.Contains(c.holidaysIn(t.Year()), d)
}

// Following returns d if it is a business day, and otherwise the next one.
func (c *Calendar) Following(d Date) Date {
	for !c.IsBusinessDay(d) {
		d++
	}
	return d
}

// Add returns the day that is so many business days after d, or before it if they are negative.
func (c *Calendar) Add(d Date, days int) Date {
	step := Date(1)
	if days < 0 {
		step, days = -1, -days
	}
	for days > 0 {
		if d += step; c.IsBusinessDay(d) {
			days--
		}
	}
	return d
}

// Preceding returns d if it is a business day, and otherwise the one before.
func (c *Calendar) Preceding(d Date) Date { return c.Add(d+1, -1) }

// ModifiedFollowing is Following unless that is in the next month, and then Preceding (art. 2.7.2.19).
func (c *Calendar) ModifiedFollowing(d Date) Date {
	if next := c.Following(d); next.Time().Month() == d.Time().Month() {
		return next
	}
	return c.Preceding(d)
}

func (c *Calendar) holidaysIn(year int) []Date {
	if dates, ok := c.years[year]; ok {
		return dates
	}
	var dates []Date
	for i := range holidays {
		if _, observed := holidays[i].Calc(year); !observed.IsZero() {
			dates = append(dates, DateOf(observed))
		}
	}
	for _, closure := range c.closures {
		if closure.Date.Time().Year() == year {
			dates = append(dates, closure.Date)
		}
	}
	if c.years == nil {
		c.years = map[int][]Date{}
	}
	c.years[year] = dates
	return dates
}
