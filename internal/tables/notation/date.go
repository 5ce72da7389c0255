package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Dates is the order of day and month in dates that end with the year. The zero value is undecided. A date that starts
// with the year, or names its month, can be read with any value.
type Dates string

// The ways of writing dates.
const (
	DayFirst   Dates = "dmy" // 16/01/2019
	MonthFirst Dates = "mdy" // 01/16/2019
)

func (d Dates) String() string {
	if d == MonthFirst {
		return "the month first"
	}
	return "the day first"
}

// ParseDates parses the value of the option date_order.
func ParseDates(text string) (Dates, error) {
	switch strings.ToLower(text) {
	case "dmy", "dma":
		return DayFirst, nil
	case "mdy", "mda":
		return MonthFirst, nil
	}
	return "", errors.New("must be dmy or mdy")
}

// midnight matches the time that a spreadsheet or a database adds to a date. Any other time is refused, since in
// another time zone it might fall on another day.
const midnight = `(?:[ t]0?0:00(?::00(?:\.0+)?)?z?| 12:00(?::00)? ?a\.? ?m\.?)?$`

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)` + midnight)
	compact   = regexp.MustCompile(`^((?:19|20|21)\d\d)(\d\d)(\d\d)$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})` + midnight)
	dayMonth  = regexp.MustCompile(`^(?:\pL+, )?(\d\d?)(?: de |[-/ ])([a-z]{3,})\.?(?: del? |[-/ ])(\d{4})` + midnight)
	monthDay  = regexp.MustCompile(`^(?:\pL+, )?([a-z]{3,})\.? (\d\d?)(?:,| de)? (\d{4})` + midnight)
	shortYear = regexp.MustCompile(`^\d\d?[-/. ]\w+\.?[-/. ]\d\d$`)

	months = strings.Fields(`january february march april may june july august september october november december
		enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre`)
)

// Parse returns a date as YYYY-MM-DD.
func (d Dates) Parse(text string) (string, error) {
	dayFirst, isDayFirst := readDate(DayFirst, text)
	if isDayFirst && (d == DayFirst || dayFirst == text) {
		return dayFirst, nil
	}
	monthFirst, isMonthFirst := readDate(MonthFirst, text)
	switch {
	case isMonthFirst && (d == MonthFirst || dayFirst == monthFirst):
		return monthFirst, nil
	case isDayFirst && isMonthFirst:
		return "", fmt.Errorf("%.40q %w; write %s or %s", text, ErrAmbiguous, dayFirst, monthFirst)
	case isDayFirst || isMonthFirst:
		return "", fmt.Errorf("%.40q does not have %v like the rest of the file; write all dates in one way", text, d)
	case shortYear.MatchString(text):
		return "", fmt.Errorf("%.40q is not a date with a whole year; write it with four digits", text)
	}
	return "", fmt.Errorf("%.40q is not a date such as 2019-01-16 or 16/01/2019", text)
}

func isISO(text string) bool {
	return len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' && isDigits(text[:4])
}

// readDate returns a date as YYYY-MM-DD, and whether the text is a real date in that order.
func readDate(d Dates, text string) (string, bool) {
	if len(text) > maxCellBytes {
		return "", false
	}
	if !isISO(text) {
		year, month, day := splitDate(d, plainSigns.Replace(strings.ToLower(text)))
		text = fmt.Sprintf("%s-%02s-%02s", year, month, day)
	}
	_, err := time.Parse(time.DateOnly, text)
	return text, err == nil
}

// splitDate returns the parts of a date as numbers, or empty strings if it has no known form.
func splitDate(d Dates, text string) (year, month, day string) {
	if m := yearLast.FindStringSubmatch(text); m != nil {
		if d == MonthFirst {
			return m[3], m[1], m[2]
		}
		return m[3], m[2], m[1]
	}
	for _, pattern := range []*regexp.Regexp{yearFirst, compact} {
		if m := pattern.FindStringSubmatch(text); m != nil {
			return m[1], m[2], m[3]
		}
	}
	if m := dayMonth.FindStringSubmatch(text); m != nil {
		return m[3], monthNumber(m[2]), m[1]
	}
	if m := monthDay.FindStringSubmatch(text); m != nil {
		return m[3], monthNumber(m[1]), m[2]
	}
	return "", "", ""
}

// monthNumber returns the number of the month whose English or Spanish name starts with a prefix, or "0".
func monthNumber(prefix string) string {
	at := slices.IndexFunc(months, func(month string) bool { return strings.HasPrefix(month, prefix) })
	return strconv.Itoa(at%12 + 1)
}
