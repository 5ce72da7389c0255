package market_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// expectResult checks the result of a conversion. want is the value as it prints, or else the end of the error.
func expectResult(t *testing.T, what string, value any, err error, want string) {
	t.Helper()
	if err == nil && fmt.Sprint(value) != want || err != nil && !strings.HasSuffix(err.Error(), `" `+want) {
		t.Errorf("%s: got %v and the error %v, want %s", what, value, err, want)
	}
}

func TestANumeralIsReadAsAQuantityAndAsAPrice(t *testing.T) {
	const tooLarge, notWhole = "is too large", "is not a whole number"
	for _, c := range []struct {
		text            market.Numeral
		count           bool   // what IsCount returns
		quantity, price string // the value, or the end of the error
	}{
		{"10", true, "10", "10"},
		{"0000000000000000000010.0000000000000", true, "10", "10"},
		{"10.", true, "10", "10"},
		{"0", false, "0", "0"},
		{"-0.0", false, "0", "0"},
		{"-7", false, "-7", "-7"},
		{".5", false, notWhole, "0.5"},
		{"-3137.66", false, notWhole, "-3137.66"},
		{"999999999.999999999", false, notWhole, "999999999.999999999"},
		{"0.0000000001", false, notWhole, "has more than 9 decimals"},
		{"1000000000", true, "1000000000", tooLarge},
		{"1000000000000000", true, "1000000000000000", tooLarge},
		{"1000000000000001", true, tooLarge, tooLarge},
		{"-1000000000000001", false, tooLarge, tooLarge},
		{"-9223372036854775808", false, tooLarge, tooLarge},
		{"18446744073709551617", true, tooLarge, tooLarge},
	} {
		if !c.text.Valid() || c.text.IsCount() != c.count {
			t.Errorf("%s: Valid is %t and IsCount %t, want true and %t",
				c.text, c.text.Valid(), c.text.IsCount(), c.count)
		}
		quantity, err := c.text.Quantity()
		expectResult(t, string(c.text)+" as a quantity", quantity, err, c.quantity)
		price, err := c.text.Price()
		expectResult(t, string(c.text)+" as a price", price, err, c.price)
	}
}

func TestTextThatIsNotANumberIsRefused(t *testing.T) {
	for _, text := range []market.Numeral{
		"", "-", ".", "-.", "+1", "--1", "1-", " 1", "1.2.3", "1,000", "1_000", "1e3", "0x10", "NaN", "١",
	} {
		_, quantityErr := text.Quantity()
		_, priceErr := text.Price()
		if text.Valid() || text.IsCount() || quantityErr == nil || priceErr == nil {
			t.Errorf("%q was taken for a number", text)
		}
		if same := text; !text.Equal(same) || text.Equal("0") || text.Equal("other") {
			t.Errorf("%q should equal only itself", text)
		}
	}
}

func FuzzNumeralAgreesWithDecimal(f *testing.F) {
	for _, pair := range [][2]string{
		{"10", "10.0"}, {"10", "1"}, {"-0", "0.00"}, {"-1", "1"}, {"0.10", ".1"}, {"0.01", "0.1"}, {"007", "7."},
	} {
		f.Add(pair[0], pair[1])
	}
	f.Fuzz(func(t *testing.T, textA, textB string) {
		a := market.Numeral(textA)
		b := market.Numeral(textB)
		if !a.Valid() || !b.Valid() {
			t.Skip()
		}
		x := decimal.RequireFromString(textA)
		y := decimal.RequireFromString(textB)
		if a.Equal(b) != x.Equal(y) {
			t.Errorf("%s.Equal(%s) is %t", a, b, a.Equal(b))
		}
		if price, err := a.Price(); err == nil && !price.Decimal().Equal(x) {
			t.Errorf("%s was read as %s", a, price)
		}
	})
}
