package market

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Each function in this file parses one cell of a market file. The cell is not blank, and the table reader has already
// rewritten it in the plain form, such as 3137.66 or 08:00.

func parseText[T ~string](text string) (T, error) { return T(text), nil }

func parseWord[T ~string](text string) (T, error) { return T(strings.ToLower(text)), nil }

var parseQuantity = table.Unambiguous(func(text string) (Quantity, error) { return Numeral(text).Quantity() })

func parsePrice(text string) (Price, error) { return Numeral(text).Price() }

var parseMoney = table.Unambiguous(func(text string) (Money, error) {
	centavos, err := Numeral(text).scaled(moneyDecimals)
	return Money(centavos), err
})

var parseSize = table.Unambiguous(parseDecimal)

// parseUnitsOrPesos reads a number with at most the decimals of money.
func parseUnitsOrPesos(text string) (decimal.Decimal, error) {
	amount, err := parseMoney(text)
	return amount.Decimal(), err
}

func parseInt(text string) (int, error) {
	n, err := Numeral(text).scaled(0)
	if n != int64(int32(n)) {
		return 0, Numeral(text).tooLarge()
	}
	return int(n), err
}

func parseInts(text string) (all []int, err error) {
	for word := range strings.FieldsSeq(text) {
		n, err := parseInt(word)
		if err != nil {
			return nil, err
		}
		all = append(all, n)
	}
	return all, nil
}

func parseDecimal(text string) (decimal.Decimal, error) {
	// The text is checked first, because the library would accept an exponent, and 1e999999999 costs gigabytes.
	d, ok := Numeral(text).split()
	switch {
	case !ok:
		return decimal.Zero, Numeral(text).notNumber()
	case len(d.whole) > 15 || len(text) > 48:
		return decimal.Zero, fmt.Errorf("%.40q has too many digits", text)
	}
	return decimal.NewFromString(text)
}

func parseYesNo(text string) (bool, error) {
	word := strings.ToLower(text)
	if word != "yes" && word != "no" {
		return false, fmt.Errorf("%.40q is neither yes nor no", text)
	}
	return word == "yes", nil
}

func parseTimeOfDay(text string) (time.Duration, error) {
	if text == "24:00" {
		return 24 * time.Hour, nil
	}
	t, err := time.Parse("15:04", text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a time written as HH:MM", text)
	}
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute, nil
}

func parseWords[T ~string](text string) (all []T, _ error) {
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		all = append(all, T(word))
	}
	return all, nil
}

func parsePatterns(text string) ([]string, error) { return strings.Fields(text), nil }

func parseWeights(text string) (map[VenueID]decimal.Decimal, error) {
	weights := map[VenueID]decimal.Decimal{}
	for word := range strings.FieldsSeq(text) {
		venue, number, _ := strings.Cut(word, "=")
		weight, err := parseDecimal(number)
		if err != nil {
			return nil, fmt.Errorf("%.80q is not a venue and its weight, such as BVC=1.5", word)
		}
		weights[VenueID(venue)] = weight
	}
	return weights, nil
}

// decimalAboveZero makes a parser refuse zero and negative numbers.
func decimalAboveZero(parse func(string) (decimal.Decimal, error)) func(string) (decimal.Decimal, error) {
	return func(text string) (decimal.Decimal, error) {
		value, err := parse(text)
		if err == nil && !value.IsPositive() {
			err = fmt.Errorf("must be above zero, not %.40q", text)
		}
		return value, err
	}
}

// aboveZero is like decimalAboveZero, for a field in which zero stands for a blank cell.
func aboveZero[T ~int | ~int64](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (T, error) {
		value, err := parse(text)
		if err == nil && value <= 0 {
			err = fmt.Errorf("must be above zero, or blank for none, not %.40q", text)
		}
		return value, err
	}
}
