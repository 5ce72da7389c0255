package market

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"
)

// The rules in this file each check one value, whatever the rest of the market holds. Column types apply most of them.

const maxIDBytes = 64

// maxPesos keeps sums of amounts within the range of Money.
const maxPesos = 1e15 * Peso

var (
	one     = decimal.NewFromInt(1)
	hundred = decimal.NewFromInt(100)
)

func validID[V ~string](id V) error {
	if id == "" || len(id) > maxIDBytes || strings.ContainsFunc(string(id), unicode.IsControl) {
		return fmt.Errorf("%.80q must be 1 to %d bytes of text with no control characters", id, maxIDBytes)
	}
	return nil
}

func oneOf[V ~string](value V, allowed ...V) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("%.40q is not one of %s", value, strings.ReplaceAll(formatList(allowed), " ", ", "))
	}
	return nil
}

func notNegative[V ~int | ~int64](n V) error {
	if n < 0 {
		return errors.New("must not be negative")
	}
	return nil
}

func decimalNotNegative(d decimal.Decimal) error { return notNegative(d.Sign()) }

func positive(d decimal.Decimal) error {
	if !d.IsPositive() {
		return fmt.Errorf("must be above zero, not %s", d)
	}
	return nil
}

type decimalRule = func(decimal.Decimal) error

// between returns the rule that a number is in a range, both ends included.
func between(least, most float64) decimalRule {
	low, high := decimal.NewFromFloat(least), decimal.NewFromFloat(most)
	return func(d decimal.Decimal) error {
		if d.LessThan(low) || d.GreaterThan(high) {
			return fmt.Errorf("must be from %s to %s, not %s", low, high, d)
		}
		return nil
	}
}

var upTo100 = between(0, 100)

// wholeUpTo returns the rule that a number is whole, and from 1 to most.
func wholeUpTo(most float64) decimalRule {
	inRange := between(1, most)
	return func(d decimal.Decimal) error {
		if !d.IsInteger() {
			return errors.New("must be a whole number")
		}
		return inRange(d)
	}
}

// below100 is the rule for a percentage by which a price or a volatility falls, since the result must stay above zero.
func below100(pct decimal.Decimal) error {
	if pct.IsNegative() || pct.GreaterThanOrEqual(hundred) {
		return fmt.Errorf("must be at least 0 and below 100, not %s", pct)
	}
	return nil
}

func upToMaxQuantity(q Quantity) error {
	if q > MaxQuantity {
		return errors.New("is too large")
	}
	return notNegative(q)
}

func upToMaxPesos(m Money) error {
	if m < 0 || m > maxPesos {
		return errors.New("must be from 0 to COP 10^15")
	}
	return nil
}
