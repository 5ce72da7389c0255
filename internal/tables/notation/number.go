package notation

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
)

// Numbers is a way of writing numbers, named by its decimal mark. The zero value is undecided, and reads only those
// that need no choice.
type Numbers string

// The ways of writing numbers.
const (
	English   Numbers = "point" // 3,137.66
	Colombian Numbers = "comma" // 3.137,66
)

// maxCellBytes keeps a run of digits that is no number away from the arithmetic.
const maxCellBytes = 64

func (n Numbers) String() string { return "a decimal " + string(n) }

// ParseNumbers reads the name of a decimal mark.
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

// Doubt returns the error for a number that has an Other reading, and says how to write each so that it has not.
func (n Number) Doubt(text string) error {
	thousands, decimals := n.Other, n.Plain
	if strings.Contains(thousands, ".") {
		thousands, decimals = decimals, thousands
	}
	if strings.Contains(text, ",") {
		decimals = strings.Replace(decimals, ".", ",", 1)
	}
	return fmt.Errorf("%.40q %w; write %s for thousands or %s0 for decimals", text, ErrAmbiguous, thousands, decimals)
}

// Parse reads a number, which may have a sign of pesos or of percent, and be negative in an accountant's ways.
func (n Numbers) Parse(text string) (Number, error) {
	if isInteger(text) && len(text) <= maxCellBytes {
		return Number{Plain: text}, nil
	}
	english, inEnglish := readNumber(English, text)
	colombian, inColombian := readNumber(Colombian, text)
	switch {
	case inEnglish && inColombian && english == colombian:
		return english, nil
	case n == English && inEnglish:
		english.Other = colombian.Plain
		return english, nil
	case n == Colombian && inColombian:
		colombian.Other = english.Plain
		return colombian, nil
	case inEnglish && inColombian:
		english.Other = colombian.Plain
		return Number{}, english.Doubt(text)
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
	plainSigns = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2212", "-", "\u2019", "'",
		"\u00b4", "'")
	ungrouped = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

func readNumber(n Numbers, text string) (number Number, ok bool) {
	if len(text) > maxCellBytes {
		return number, false
	}
	digits, sign, percent := undress(text)
	mark := "."
	if n == Colombian {
		mark = ","
	}
	if strings.ContainsAny(digits, "eE") {
		plain, ok := readScientific(digits, mark)
		return Number{Plain: sign + plain, Percent: percent}, ok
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

// readScientific takes 3.4591E+04 and 1E-05, but not 2.4E+12, which is how Excel rounds a long number off.
func readScientific(text, mark string) (plain string, ok bool) {
	p := scientific.FindStringSubmatch(text)
	if p == nil || p[2] != "" && p[2] != mark {
		return "", false
	}
	d, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
	return d.String(), err == nil && d.Exponent() <= 0
}

// undress takes off at most one sign and one unit. Whatever else there is stays with the digits, and spoils them.
func undress(text string) (digits, sign string, percent bool) {
	if text == "" ||
		isDigits(text[:1]) && isDigits(text[len(text)-1:]) && len(strings.Trim(text, "0123456789.,")) == 0 {
		return text, "", false
	}
	digits = plainSigns.Replace(text)
	cut := func(before, after string) bool {
		rest, starts := strings.CutPrefix(digits, before)
		rest, ends := strings.CutSuffix(rest, after)
		if starts && ends {
			digits = strings.TrimSpace(rest)
		}
		return starts && ends
	}
	signed, hasUnit := false, false
	for range 2 { // -$ 5 and $ -5
		if !hasUnit {
			percent = cut("", "%")
			hasUnit = percent || cut("COP $", "") || cut("COP$", "") || cut("COP", "") || cut("$", "") ||
				cut("", "COP") || cut("", "$")
			if hasUnit && !percent && !signed && digits == "-" { // the accounting format's zero
				return "0", "", false
			}
		}
		if !signed && (cut("-", "") || cut("(", ")") || cut("", "-")) {
			sign, signed = "-", true
		}
		signed = signed || cut("+", "")
	}
	return digits, sign, percent
}

// bareIn returns the convention in which a text is only digits and a decimal mark.
func bareIn(text string) Numbers {
	switch strings.Trim(strings.TrimPrefix(text, "-"), "0123456789") {
	case ".":
		return English
	case ",":
		return Colombian
	}
	return ""
}
