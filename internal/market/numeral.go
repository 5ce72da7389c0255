package market

import (
	"fmt"
	"strings"
)

// Numeral is a number as a venue wrote it. A report's quantity and price stay in this form until they are checked. That
// way a number which is fractional, or too large for its type, can be rejected for its true reason, and is recognised
// if the report is repeated.
type Numeral string

// Valid reports whether n is plain decimal notation: digits, with at most a leading minus and one point.
func (n Numeral) Valid() bool {
	_, ok := n.split()
	return ok
}

// Equal reports whether n and other are the same number, as 10 and 10.0 are. Text
// that is no number equals only itself.
func (n Numeral) Equal(other Numeral) bool {
	a, okA := n.split()
	b, okB := other.split()
	return n == other || okA && okB && a == b
}

// IsCount reports whether n is a whole number above zero, however large.
func (n Numeral) IsCount() bool {
	d, ok := n.split()
	return ok && !d.negative && d.whole != "" && d.fraction == ""
}

// Quantity converts n to a Quantity. It fails unless n is a whole number between -MaxQuantity and MaxQuantity.
func (n Numeral) Quantity() (Quantity, error) {
	q, err := n.scaled(0)
	if Quantity(max(q, -q)) > MaxQuantity {
		return 0, n.tooLarge()
	}
	return Quantity(q), err
}

// Price converts n to a Price. It fails if n has more than nine digits on either side of the point.
func (n Numeral) Price() (Price, error) {
	p, err := n.scaled(priceDecimals)
	return Price(p), err
}

// scaled returns n·10^decimals if that is a whole number of at most 18 digits.
func (n Numeral) scaled(decimals int) (int64, error) {
	d, ok := n.split()
	switch {
	case !ok:
		return 0, n.notNumber()
	case d.fraction != "" && decimals == 0:
		return 0, fmt.Errorf("%.40q is not a whole number", n)
	case len(d.fraction) > decimals:
		return 0, fmt.Errorf("%.40q has more than %d decimals", n, decimals)
	case len(d.whole)+decimals > 18:
		return 0, n.tooLarge()
	}
	var value int64
	for i := range len(d.whole) {
		value = value*10 + int64(d.whole[i]-'0')
	}
	for i := range decimals {
		value *= 10
		if i < len(d.fraction) {
			value += int64(d.fraction[i] - '0')
		}
	}
	if d.negative {
		value = -value
	}
	return value, nil
}

func (n Numeral) notNumber() error {
	return fmt.Errorf("%.40q is not a plain number such as 3137.66", n)
}

func (n Numeral) tooLarge() error { return fmt.Errorf("%.40q is too large", n) }

// digits is a number without the zeros and the sign that do not change its value.
type digits struct {
	negative        bool
	whole, fraction string
}

func (n Numeral) split() (digits, bool) {
	text, negative := strings.CutPrefix(string(n), "-")
	whole, fraction, _ := strings.Cut(text, ".")
	if whole == "" && fraction == "" || !allDigits(whole) || !allDigits(fraction) {
		return digits{}, false
	}
	d := digits{whole: strings.TrimLeft(whole, "0"), fraction: strings.TrimRight(fraction, "0")}
	d.negative = negative && d != digits{}
	return d, true
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}
