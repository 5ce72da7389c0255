//go:build !portable

package vector

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

// results runs each of the package's loops, and returns what each gave under its name. The seeded tables are rich in
// zeros, ties and runs of one sign.
func results(seed uint64) map[string]any {
	random := rand.New(rand.NewPCG(seed, 0))
	cells := Width * (1 + random.IntN(22))
	table := func() []float64 {
		x := make([]float64, cells)
		bias := float64(random.IntN(5) - 2)
		coarse := random.IntN(2) == 0
		for i := range x {
			x[i] = bias + 2*random.Float64() - 1
			if coarse {
				x[i] = float64(int(2 * x[i]))
			}
		}
		return x
	}
	filled, sum := table(), table()
	Fill(filled[:cells-4], random.Float64())
	AddScaled(sum[4:], table(), random.NormFloat64())

	a := table()
	b := table()
	cost := table()
	inA, inB := Cancel(a, b, cost, (*Row)(table()))

	var rows [Width]int64
	Largest(table(), table(), random.Float64()*float64(seed%2), &rows)

	c := table()
	d := table()
	margin := table()
	Offset(c, d, table(), table(), margin, &Ratio{0.1 + random.Float64(), 0.1 + random.Float64(), random.Float64()})
	return map[string]any{
		"Reaching":  Reaching(table(), (*Row)(table())),
		"Fill":      filled,
		"AddScaled": sum,
		"Cancel":    []any{a, b, cost, inA, inB},
		"Largest":   rows,
		"Offset":    []any{c, d, margin},
	}
}

func TestAVX2GivesTheSameFigures(t *testing.T) {
	if !accelerated {
		t.Skip("this processor has no AVX2")
	}
	for seed := range uint64(300) {
		accelerated = false
		want := results(seed)
		accelerated = true
		for name, got := range results(seed) {
			if !reflect.DeepEqual(got, want[name]) {
				t.Fatalf("seed %d, %s:\n got %v\nwant %v", seed, name, got, want[name])
			}
		}
	}
}
