package market

import (
	"slices"
	"time"

	"github.com/rickar/cal/v2"
)

// legalHolidays returns Colombia's holidays in a year, by the rules in force since 1984.
func legalHolidays(year int) []Date {
	on := func(month time.Month, day int) Date { return DateOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC)) }
	easter := DateOf(cal.CalcEasterOffset(&cal.Holiday{}, year))
	dates := []Date{
		on(time.January, 1),   // Año Nuevo
		easter - 3,            // Jueves Santo
		easter - 2,            // Viernes Santo
		on(time.May, 1),       // Día del Trabajo
		on(time.July, 20),     // Independencia
		on(time.August, 7),    // Batalla de Boyacá
		on(time.December, 8),  // Inmaculada Concepción
		on(time.December, 25), // Navidad
	}
	// Law 51 of 1983 moves each of these to the following Monday, unless it falls on one.
	movable := []Date{
		on(time.January, 6),   // Reyes Magos
		on(time.March, 19),    // San José
		easter + 39,           // Ascensión
		easter + 60,           // Corpus Christi
		easter + 68,           // Sagrado Corazón
		on(time.June, 29),     // San Pedro y San Pablo
		on(time.August, 15),   // Asunción
		on(time.October, 12),  // Día de la Raza
		on(time.November, 1),  // Todos los Santos
		on(time.November, 11), // Independencia de Cartagena
	}
	if year >= 2026 {
		movable = append(movable, on(time.July, 9)) // Virgen de Chiquinquirá
	}
	for _, date := range movable {
		dates = append(dates, date.nextOrSame(time.Monday))
	}
	return dates
}

// Calendar knows Colombia's business days. The zero value is ready to use. It caches each year's holidays, so it is not
// safe for concurrent use.
type Calendar struct {
	closures []Closure
	years    map[int][]Date
}

// Calendar returns Colombia's calendar, with the market's own closures added as holidays.
func (m *Market) Calendar() *Calendar { return &Calendar{closures: m.Closures} }

// IsBusinessDay reports whether d is neither a weekend nor a holiday.
func (c *Calendar) IsBusinessDay(d Date) bool {
	t := d.Time()
	return !cal.IsWeekend(t) && !slices.Contains(c.holidaysIn(t.Year()), d)
}

// Following returns d if it is a business day, and otherwise the next business day.
func (c *Calendar) Following(d Date) Date { return c.Add(d-1, 1) }

// Add returns the day that is a number of business days after d, or before it if the number is negative.
func (c *Calendar) Add(d Date, days int) Date {
	step := Date(1)
	if days < 0 {
		step = -1
		days = -days
	}
	for days > 0 {
		d += step
		if c.IsBusinessDay(d) {
			days--
		}
	}
	return d
}

// Preceding returns d if it is a business day, and otherwise the previous business day.
func (c *Calendar) Preceding(d Date) Date { return c.Add(d+1, -1) }

// ModifiedFollowing returns Following(d) unless that is in the next month, in which case it returns Preceding(d) (art.
// 2.7.2.19).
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
	dates := legalHolidays(year)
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
