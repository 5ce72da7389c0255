package notation

import (
	"fmt"
	"regexp"
	"time"
)

// Dates is a way of writing dates that end with the year. One that starts with it is read
// in any, and so in the zero value, which is undecided.
type Dates string

// The ways of writing dates.
const (
	DayFirst   Dates = "the day first"   // 16/01/2019
	MonthFirst Dates = "the month first" // 01/16/2019
)

// midnight is what a spreadsheet or a database adds to a date. Any other time might be another zone's day.
const midnight = `(?:[ T]0?0:00(?::00(?:\.0+)?)?)?$`

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)` + midnight)
	yearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})` + midnight)

	dates = rivals[Dates, string]{DayFirst, MonthFirst, readDate, "is not a date such as 2019-01-16 or 16/01/2019", "write dates as YYYY-MM-DD"}
)

// DecideDates returns the convention that a file's cells show, if any. It fails if they show both.
func DecideDates(cells Cells) (Dates, error) { return dates.decide(cells) }

// Parse returns a date as YYYY-MM-DD.
func (d Dates) Parse(text string) (string, error) { return dates.parse(d, text) }

func readDate(d Dates, text string) (string, bool) {
	var year, month, day string
	if parts := yearFirst.FindStringSubmatch(text); parts != nil {
		year, month, day = parts[1], parts[2], parts[3]
	} else if parts = yearLast.FindStringSubmatch(text); parts == nil {
		return "", false
	} else if day, month, year = parts[1], parts[2], parts[3]; d == MonthFirst {
		day, month = month, day
	}
	date := fmt.Sprintf("%s-%02s-%02s", year, month, day)
	_, err := time.Parse(time.DateOnly, date)
	return date, err == nil
}
