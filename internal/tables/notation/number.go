package notation

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
)

// Numbers is a way of writing numbers, named by its decimal mark. The zero value is undecided, and reads only the
// numbers that mean the same in both ways.
type Numbers string

// The ways of writing numbers.
const (
	English   Numbers = "point" // 3,137.66
	Colombian Numbers = "comma" // 3.137,66
)

// maxCellBytes bounds the work on a cell that is too long to be a number or a date.
const maxCellBytes = 64

func (n Numbers) String() string { return "a decimal " + string(n) }

// ParseNumbers parses the value of the option decimal_mark.
func ParseNumbers(text string) (Numbers, error) {
	switch strings.ToLower(text) {
	case "point", "punto", ".":
		return English, nil
	case "comma", "coma", ",":
		return Colombian, nil
	}
	return "", errors.New("must be point or comma")
}

// Number is the value of a cell.
type Number struct {
	Plain   string // such as -3137.66
	Percent bool   // whether it had a percent sign, which leaves Plain as it was written
	Other   string // what the other convention makes of it, if that is another number
}

// AmbiguityError returns the error for a number that has an Other reading. It says how to write each reading
// unambiguously.
func (n Number) AmbiguityError(text string) error {
	thousands, decimals := n.Other, n.Plain
	if strings.Contains(thousands, ".") {
		thousands, decimals = decimals, thousands
	}
	if strings.Contains(text, ",") {
		decimals = strings.Replace(decimals, ".", ",", 1)
	}
	return fmt.Errorf("%.40q %w; write %s for thousands or %s0 for decimals", text, ErrAmbiguous, thousands, decimals)
}

// Parse reads a number. It may have a sign of pesos or of percent, and may be negative in an accountant's ways: (5) or
// 5-.
func (n Numbers) Parse(text string) (Number, error) {
	if isInteger(text) && len(text) <= maxCellBytes {
		return Number{Plain: text}, nil
	}
	english, inEnglish := readNumber(English, text)
	colombian, inColombian := readNumber(Colombian, text)
	if inEnglish && english == colombian {
		return english, nil
	}
	english.Other, colombian.Other = colombian.Plain, english.Plain
	switch {
	case n == English && inEnglish:
		return english, nil
	case n == Colombian && inColombian:
		return colombian, nil
	case inEnglish && inColombian:
		return Number{}, english.AmbiguityError(text)
	case inEnglish || inColombian:
		return Number{}, fmt.Errorf("%.40q does not have %v like the rest of the file; write all numbers in one way",
			text, n)
	case exponent.MatchString(text):
		return Number{}, fmt.Errorf("%.40q is not a plain number, and a spreadsheet drops digits when it writes one "+
			"so; give the column a number format", text)
	}
	return Number{}, fmt.Errorf("%.40q is not a number such as 3137.66 or 3.137,66", text)
}

var (
	exponent = regexp.MustCompile(`^[-+]?\d+([.,]\d+)?[eE][-+]?\d+$`)
	// Thousands come in threes and never after a lone zero, which is what tells 0,125 from 1,125.
	// In Colombia an apostrophe may mark the millions.
	grouped = map[Numbers]*regexp.Regexp{
		English:   regexp.MustCompile(`^[1-9]\d{0,2}(?:[, ']\d{3})+$`),
		Colombian: regexp.MustCompile(`^[1-9]\d{0,2}(?:[. ']\d{3})+$`),
	}
	// plainSigns replaces typographic spaces, minus signs and apostrophes with those of ASCII.
	plainSigns = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2212", "-", "\u2019", "'",
		"\u00b4", "'")
	ungrouped = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

// readNumber reads a number in one convention. It returns the zero Number if it cannot.
func readNumber(n Numbers, text string) (number Number, ok bool) {
	if len(text) > maxCellBytes {
		return number, false
	}
	digits, sign, percent := stripSignAndUnit(text)
	mark := "."
	if n == Colombian {
		mark = ","
	}
	if strings.ContainsAny(digits, "eE") {
		plain, ok := readScientific(digits, mark)
		if !ok {
			return number, false
		}
		return Number{Plain: sign + plain, Percent: percent}, true
	}
	whole, fraction, hasMark := strings.Cut(digits, mark)
	switch {
	case hasMark && !isDigits(fraction):
		return number, false
	case isDigits(whole):
	case whole == "" && hasMark:
		whole = "0"
	case grouped[n].MatchString(whole):
		whole = ungrouped.Replace(whole)
	default:
		return number, false
	}
	if hasMark {
		whole += "." + fraction
	}
	return Number{Plain: sign + whole, Percent: percent}, true
}

var scientific = regexp.MustCompile(`^(\d)(?:([.,])(\d+))?[eE]([-+]?\d\d?)$`)

// readScientific accepts 3.4591E+04 and 1E-05, but not 2.4E+12, which is how Excel shows a long number that it has
// rounded.
func readScientific(text, mark string) (plain string, ok bool) {
	match := scientific.FindStringSubmatch(text)
	if match == nil || match[2] != "" && match[2] != mark {
		return "", false
	}
	d, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
	return d.String(), err == nil && d.Exponent() <= 0
}

// stripSignAndUnit takes at most one sign and one unit off a number. Anything else stays with the digits, which then
// fail to parse.
func stripSignAndUnit(text string) (digits, sign string, percent bool) {
	if strings.Trim(text, "0123456789.,") == "" {
		return text, "", false
	}
	digits = plainSigns.Replace(text)
	// cut takes a prefix and a suffix off the digits if they have both, and reports whether it did.
	cut := func(prefix, suffix string) bool {
		rest, starts := strings.CutPrefix(digits, prefix)
		rest, ends := strings.CutSuffix(rest, suffix)
		if starts && ends {
			digits = strings.TrimSpace(rest)
		}
		return starts && ends
	}
	var signed, hasUnit bool
	for range 2 { // The sign may be outside the unit or inside it, as in -$ 5 and $ -5.
		if !hasUnit {
			percent = cut("", "%")
			hasUnit = percent || cut("COP $", "") || cut("COP$", "") || cut("COP", "") || cut("$", "") ||
				cut("", "COP") || cut("", "$")
			if hasUnit && !percent && !signed && digits == "-" { // The accounting format writes zero as $ -.
				return "0", "", false
			}
		}
		if !signed && (cut("-", "") || cut("(", ")") || cut("", "-")) {
			sign = "-"
			signed = true
		}
		signed = signed || cut("+", "")
	}
	return digits, sign, percent
}

// bareIn returns the convention in which a text is only digits and a decimal mark, or "" if there is none.
func bareIn(text string) Numbers {
	switch strings.Trim(strings.TrimPrefix(text, "-"), "0123456789") {
	case ".":
		return English
	case ",":
		return Colombian
	}
	return ""
}
