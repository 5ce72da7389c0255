package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Dates is a way of writing dates that end with the year. One that starts with it, or names
// its month, is read in any, and so in the zero value, which is undecided.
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

// ParseDates reads the name of an order.
func ParseDates(text string) (Dates, error) {
	switch strings.ToLower(text) {
	case "dmy", "dma":
		return DayFirst, nil
	case "mdy", "mda":
		return MonthFirst, nil
	}
	return "", errors.New("must be dmy or mdy")
}

// midnight is what a spreadsheet or a database adds to a date. Any other time might be another zone's day.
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
	a, dayFirst := readDate(DayFirst, text)
	if dayFirst && (d == DayFirst || a == text) {
		return a, nil
	}
	switch b, monthFirst := readDate(MonthFirst, text); {
	case monthFirst && (d == MonthFirst || a == b):
		return b, nil
	case dayFirst && monthFirst:
		return "", fmt.Errorf("%.40q %w; write %s or %s", text, ErrAmbiguous, a, b)
	case dayFirst || monthFirst:
		return "", fmt.Errorf("%.40q does not have %v like the rest of the file; write all dates in one way", text, d)
	case shortYear.MatchString(text):
		return "", fmt.Errorf("%.40q is not a date with a whole year; write it with four digits", text)
	}
	return "", fmt.Errorf("%.40q is not a date such as 2019-01-16 or 16/01/2019", text)
}

func isISO(text string) bool {
	return len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' && isDigits(text[:4])
}

func readDate(d Dates, text string) (string, bool) {
	if len(text) > maxCellBytes {
		return "", false
	} else if !isISO(text) {
		year, month, day := splitDate(d, plainSigns.Replace(strings.ToLower(text)))
		text = fmt.Sprintf("%s-%02s-%02s", year, month, day)
	}
	_, err := time.Parse(time.DateOnly, text)
	return text, err == nil
}

func splitDate(d Dates, text string) (year, month, day string) {
	if p := yearLast.FindStringSubmatch(text); p != nil && d == MonthFirst {
		return p[3], p[1], p[2]
	} else if p != nil {
		return p[3], p[2], p[1]
	}
	for _, pattern := range []*regexp.Regexp{yearFirst, compact} {
		if p := pattern.FindStringSubmatch(text); p != nil {
			return p[1], p[2], p[3]
		}
	}
	if p := dayMonth.FindStringSubmatch(text); p != nil {
		return p[3], monthNumber(p[2]), p[1]
	} else if p = monthDay.FindStringSubmatch(text); p != nil {
		return p[3], monthNumber(p[1]), p[2]
	}
	return "", "", ""
}

// monthNumber gives 0 for what starts no month's name.
func monthNumber(name string) string {
	return fmt.Sprint(slices.IndexFunc(months, func(month string) bool { return strings.HasPrefix(month, name) })%12 +
		1)
}
