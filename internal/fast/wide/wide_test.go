package wide_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/riskgate/riskgate/internal/fast/wide"
)

// sample is one number, both as a wide.Int and as the big.Int that it is checked against.
type sample struct {
	wide wide.Int
	big  *big.Int
}

// samples returns the int64s at the edges of the range, their products, and products of random int64s of every length.
func samples() (all []sample) {
	edges := []int64{0, 1, -1, 1 << 32, -1 << 32, math.MaxInt64, math.MinInt64}
	product := func(a, b int64) {
		all = append(all, sample{wide.Product(a, b), new(big.Int).Mul(big.NewInt(a), big.NewInt(b))})
	}
	for _, a := range edges {
		all = append(all, sample{wide.From(a), big.NewInt(a)})
		for _, b := range edges {
			product(a, b)
		}
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		product(int64(random.Uint64())>>random.IntN(64), int64(random.Uint64())>>random.IntN(64))
	}
	return all
}

func TestConversionsAgreeWithBig(t *testing.T) {
	for _, x := range samples() {
		if x.wide.Big().Cmp(x.big) != 0 {
			t.Errorf("got %s, want %s", x.wide.Big(), x.big)
		}
		if want, _ := x.big.Float64(); math.Abs(x.wide.Float()-want) > math.Abs(want)*0x1p-51 {
			t.Errorf("%s as a float is %g", x.big, x.wide.Float())
		}
	}
}

func TestArithmeticAgreesWithBig(t *testing.T) {
	all := samples()
	for _, x := range all {
		for _, y := range all {
			// Only twice the square of MinInt64 does not fit.
			sum := new(big.Int).Add(x.big, y.big)
			if sum.BitLen() < 128 && x.wide.Add(y.wide).Big().Cmp(sum) != 0 {
				t.Fatalf("%s + %s gave %s", x.big, y.big, x.wide.Add(y.wide).Big())
			}
			if want := new(big.Int).Sub(x.big, y.big); x.wide.Sub(y.wide).Big().Cmp(want) != 0 {
				t.Fatalf("%s - %s gave %s", x.big, y.big, x.wide.Sub(y.wide).Big())
			}
			want := x.big.Cmp(y.big)
			isAbove := x.wide.Above(y.wide)
			isEqual := x.wide == y.wide
			if x.wide.Compare(y.wide) != want || isAbove != (want > 0) || isEqual != (want == 0) {
				t.Fatalf("%s and %s do not compare as %d", x.big, y.big, want)
			}
		}
	}
}
