package slab

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListsGrowWithoutTouchingEachOther(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var s Slab[int]
	got := make([][]int, 50)
	want := make([][]int, 50)
	for n := range 20_000 {
		// The draw favours the first lists, so that the very first outgrows a block.
		i := random.IntN(1 + random.IntN(1+random.IntN(len(got))))
		got[i] = append(s.GrowByOne(got[i]), n)
		want[i] = append(want[i], n)
		if n%100 == 0 {
			got[i] = s.Clone(got[i])
		}
	}
	if !slices.EqualFunc(got, want, slices.Equal) || len(got[0]) <= lastBlock {
		t.Errorf("the lists differ, or the first has only %d items", len(got[0]))
	}
}
