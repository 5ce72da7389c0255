package table

import (
	"fmt"
	"regexp"
	"strings"
)

// This file refuses numbers such as 50.000 in cells that come from no file, where no other cell can show whether the
// point separates thousands or decimals.

var thousandsOrDecimals = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)

func hasTwoReadings(text string) bool {
	return len(text) > 4 && text[len(text)-4] == '.' && thousandsOrDecimals.MatchString(text)
}

func ambiguous(text string) error {
	return fmt.Errorf("%q is ambiguous; write %s for thousands, or %s0 for decimals", text,
		strings.Replace(text, ".", "", 1), text)
}

// Unambiguous makes a parser refuse a number such as 50.000, which is fifty thousand in Colombia and fifty elsewhere.
// It is for columns in which either could be meant.
func Unambiguous[T any](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (value T, err error) {
		if hasTwoReadings(text) {
			return value, ambiguous(text)
		}
		return parse(text)
	}
}

// Disambiguated returns a plain number in a form that Unambiguous accepts: 1.125 becomes 1.1250.
func Disambiguated(number string) string {
	if hasTwoReadings(number) {
		return number + "0"
	}
	return number
}

// CheckTypedPrice refuses a price such as 2.950 if, read as thousands, it is near the symbol's current price.
func (o *Options) CheckTypedPrice(symbol, text string) error {
	text = strings.TrimSpace(text)
	if hasTwoReadings(text) && o.isNearPrice(strings.TrimSpace(symbol), strings.Replace(text, ".", "", 1)) {
		return ambiguous(text)
	}
	return nil
}
