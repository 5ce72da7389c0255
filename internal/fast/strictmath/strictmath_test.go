package strictmath

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// referencePrecision is the number of bits in the big.Floats that the functions are checked against.
const referencePrecision = 200

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(referencePrecision) }

// preciseExp sums Taylor's series at x/2¹⁶, and squares the sum sixteen times.
func preciseExp(x float64) *big.Float {
	const halvings = 16
	small := precise(x / (1 << halvings))
	sum, term := precise(1), precise(1)
	for n := 1.0; n < 20; n++ {
		term.Mul(term, small)
		sum.Add(sum, term.Quo(term, precise(n)))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// ulp returns one unit in the last place of x: the gap to the next float64 away from zero.
func ulp(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }

// samples returns seeded numbers of either sign and of every size up to a limit.
func samples(limit float64) []float64 {
	random := rand.New(rand.NewPCG(1, 0))
	all := make([]float64, slow.Count(10_000, 1000))
	for i := range all {
		all[i] = math.Ldexp(limit*(2*random.Float64()-1), -random.IntN(1+i%30))
	}
	return all
}

func TestExpIsAccurate(t *testing.T) {
	for _, x := range samples(709.7) {
		got, want := Exp(x), preciseExp(x)
		difference, _ := want.Sub(want, precise(got)).Float64()
		if ulps := math.Abs(difference) / ulp(got); !(ulps < 1.3) {
			t.Errorf("Exp(%v) is %.2f units in the last place out", x, ulps)
		}
	}
}

func TestLogIsAccurate(t *testing.T) {
	for _, power := range samples(740) {
		// The factor keeps the logarithm from being nearly a float64 already.
		x := math.Exp(power) * (1 + math.Sin(power)/3)
		if math.IsInf(x, 0) {
			continue
		}
		// If got is out by a small d, then x/exp(got) is 1 + d.
		got := Log(x)
		ratio := precise(x).Quo(precise(x), preciseExp(got))
		difference, _ := ratio.Sub(ratio, precise(1)).Float64()
		if ulps := math.Abs(difference) / ulp(got); !(ulps < 1.3) {
			t.Errorf("Log(%v) is %.2f units in the last place out", x, ulps)
		}
	}
}

func TestErfcAgreesWithTheStandardLibrary(t *testing.T) {
	for _, x := range samples(26) {
		got, want := Erfc(x), math.Erfc(x)
		if difference := math.Abs(got - want); !(difference <= 1e-15 && difference <= 1e-13*want) {
			t.Errorf("Erfc(%v) is %v, want %v", x, got, want)
		}
	}
}

func TestSpecialCases(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for name, c := range map[string]struct {
		function func(float64) float64
		want     [][2]float64 // each pair is an argument and its result
	}{
		"Exp": {Exp, [][2]float64{
			{0, 1}, {inf, inf}, {-inf, 0}, {nan, nan}, {710, inf}, {1e300, inf}, {-746, 0}, {-1e300, 0},
			{-745, math.SmallestNonzeroFloat64},
		}},
		"Log":  {Log, [][2]float64{{1, 0}, {2, math.Ln2}, {0, -inf}, {inf, inf}, {-1, nan}, {-inf, nan}, {nan, nan}}},
		"Erfc": {Erfc, [][2]float64{{0, 1}, {inf, 0}, {-inf, 2}, {27.99, 0}, {-27.99, 2}, {nan, nan}}},
	} {
		for _, pair := range c.want {
			x, want := pair[0], pair[1]
			if got := c.function(x); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Errorf("%s(%v) is %v, want %v", name, x, got, want)
			}
		}
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, c := range []struct {
		name     string
		function func(float64) float64
	}{
		{"Exp", Exp}, {"math.Exp", math.Exp},
		{"Log", Log}, {"math.Log", math.Log},
		{"Erfc", Erfc}, {"math.Erfc", math.Erfc},
	} {
		b.Run(c.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				c.function(0.1 + float64(i%256)/100)
			}
		})
	}
}
