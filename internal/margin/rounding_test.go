package margin

import (
	"math"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

func TestCentavosRoundsHalfUpAndClampsToItsRange(t *testing.T) {
	for _, c := range []struct {
		pesos float64
		want  market.Money
	}{
		{-5, 0},
		{0.00499, 0},
		{1.005, 101}, // just short of the half in binary
		{1234567890.125, 123456789013},
		{1e14 - 1, maxAmount - market.Peso},
		{1e14, maxAmount},
		{1e30, maxAmount},
		{math.Inf(1), maxAmount},
		{math.NaN(), maxAmount},
	} {
		if got := centavos(c.pesos); got != c.want {
			t.Errorf("%v pesos are %d centavos, want %d", c.pesos, got, c.want)
		}
	}
}
