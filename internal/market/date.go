package market

import (
	"fmt"
	"time"
)

// Date is a calendar day, counted so that subtracting two gives the days between them.
// The zero Date means no date.
type Date int32

const (
	secondsPerDay = 24 * 60 * 60
	// unixEpoch is 1 January 1970. Day 1 is 1 January of the year 1, so no real date is zero.
	unixEpoch Date = 719163
)

// DateOf returns the day that t falls on in its own time zone.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// ParseDate reads a date written as 2019-01-16.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%.40q is not a date written as YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

// Time returns the start of the day in UTC.
func (d Date) Time() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// AddMonths returns the same day of the month a number of months later, or that month's last day if it is too short.
func (d Date) AddMonths(months int) Date {
	year, month, day := d.Time().Date()
	last := time.Date(year, month+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	return DateOf(last) - Date(max(0, last.Day()-day))
}

// nextOrSame returns the first day that falls on a weekday, from d on.
func (d Date) nextOrSame(weekday time.Weekday) Date { return d + Date(weekday-d.Time().Weekday()+7)%7 }

// FirstOfMonth returns the first day of d's month.
func (d Date) FirstOfMonth() Date { return d - Date(d.Time().Day()-1) }

// String writes the date as 2019-01-16, and no date as "".
func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}
