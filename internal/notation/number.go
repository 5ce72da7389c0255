package notation

import (
	"regexp"
	"strings"
)

// Numbers is a way of writing numbers. The zero value is undecided, and reads only those that need no choice.
type Numbers string

// The ways of writing numbers.
const (
	English   Numbers = "a decimal point" // 3,137.66
	Colombian Numbers = "a decimal comma" // 3.137,66
)

// Thousands come in threes and never after a lone zero, which is what tells 0,125 from 1,125.
var numberPatterns = map[Numbers]*regexp.Regexp{
	English:   regexp.MustCompile(`^(-?) ?\$? ?(\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.(\d+))?$`),
	Colombian: regexp.MustCompile(`^(-?) ?\$? ?(\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d+))?$`),
}

var (
	plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")
	ungrouped   = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")

	numbers = rivals[Numbers, string]{English, Colombian, readNumber, "is not a number", "write numbers with no mark between the thousands, and not with three decimals"}
)

// DecideNumbers returns the convention that a file's cells show, if any. It fails if they show both.
func DecideNumbers(cells Cells) (Numbers, error) { return numbers.decide(cells) }

// Parse returns a number, which may have a $ sign, in plain notation such as -3137.66.
func (n Numbers) Parse(text string) (string, error) { return numbers.parse(n, text) }

func readNumber(n Numbers, text string) (string, bool) {
	parts := numberPatterns[n].FindStringSubmatch(plainSpaces.Replace(text))
	if parts == nil {
		return "", false
	}
	return strings.TrimSuffix(parts[1]+ungrouped.Replace(parts[2])+"."+parts[3], "."), true
}
