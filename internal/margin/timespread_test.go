package margin

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// spreadsOfAllPairs forms time spreads exactly as art. 2.5.1.3 words it. It goes through every pair of expiries, the
// closest pairs first and among those the latest.
func spreadsOfAllPairs(legs []leg) (spreads []spread) {
	type pair struct{ early, late *leg }
	var pairs []pair
	for late := range legs {
		for early := range late {
			pairs = append(pairs, pair{&legs[early], &legs[late]})
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int {
		return cmp.Or(
			cmp.Compare(a.late.place-a.early.place, b.late.place-b.early.place),
			cmp.Compare(b.late.place, a.late.place))
	})
	for _, p := range pairs {
		if p.early.delta*p.late.delta < 0 {
			count := min(math.Abs(p.early.delta), math.Abs(p.late.delta))
			p.early.delta -= math.Copysign(count, p.early.delta)
			p.late.delta -= math.Copysign(count, p.late.delta)
			spreads = append(spreads, spread{count: count, priceGap: math.Abs(p.early.price - p.late.price)})
		}
	}
	return spreads
}

// appendSpreads looks only at neighbouring expiries, and must still form the same spreads in the same order.
func TestNeighboursGiveTheSpreadsOfAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 20_000 {
		// Small whole numbers make ties in distance, and legs that cancel, common.
		// Powers of two as prices let a gap tell which two legs were paired.
		legs := make([]leg, random.IntN(9))
		var place int32
		for i := range legs {
			place += 1 + random.Int32N(3)
			legs[i] = leg{
				delta: math.Copysign(float64(1+random.IntN(5)), random.NormFloat64()),
				price: math.Ldexp(1, i),
				place: place,
			}
		}
		got := appendSpreads(nil, slices.Clone(legs))
		want := spreadsOfAllPairs(slices.Clone(legs))
		if !slices.Equal(got, want) {
			t.Fatalf("%+v gave %v, want %v", legs, got, want)
		}
	}
}
