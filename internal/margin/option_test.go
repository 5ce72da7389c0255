package margin

import (
	"math"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

func TestPolynomialIsWithinItsErrorOfTheNormal(t *testing.T) {
	for x := -8.0; x <= 8; x += 1.0 / 64 {
		got := polynomialNormal(x)
		want := exactNormal(x)
		if math.Abs(got-want) > 1.2e-5 {
			t.Errorf("N(%g) is %g, want %g", x, got, want)
		}
	}
}

func TestOptionValue(t *testing.T) {
	for _, c := range []struct {
		name                  string
		kind                  market.Kind
		days                  market.Date
		underlying, dividends float64
		want                  optionValue
	}{
		// Each case wants a price and a delta, by Black and Scholes with a strike of 100, interest of 5% and a
		// volatility of 20%. The delta is discounted, as the Circular has it.
		{"call", market.Call, 360, 100, 0, optionValue{10.4506, 0.6058}},
		{"put", market.Put, 360, 100, 0, optionValue{5.5735, -0.3455}},
		{"dividends come off the underlying", market.Call, 360, 103, 3, optionValue{10.4506, 0.6058}},
		{"two years are 730 days", market.Call, 730, 100, 0, optionValue{16.1268, 0.6241}},
		{"dividends above the underlying", market.Put, 360, 1, 3, optionValue{95.1229, -0.9512}},
		{"expiring call in the money", market.Call, 0, 104, 3, optionValue{4, 1}},
		{"expiring put in the money", market.Put, 0, 96, 3, optionValue{4, -1}},
		{"expiring out of the money", market.Call, 0, 96, 0, optionValue{}},
		{"expiring a rounding error from the strike", market.Call, 0, math.Nextafter(100, 101), 0, optionValue{}},
	} {
		settings := market.Settings{BusinessDate: 1000, InterestRatePct: decimal.NewFromInt(5), ExactNormal: true}
		contract := market.Contract{Kind: c.kind, Expiry: 1000 + c.days, Strike: 100 * market.PriceUnit}
		model := newOptionModel(&contract, c.dividends, &settings)
		got := model.value(c.underlying, 0.2)
		if !(math.Abs(got.price-c.want.price) < 1e-4 && math.Abs(got.delta-c.want.delta) < 1e-4) {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
