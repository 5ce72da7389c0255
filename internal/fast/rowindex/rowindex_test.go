package rowindex

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFindsWhatAMapWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	index := New[int32](10)
	want := map[Hash][]int32{}
	// The hashes are few, so that rows share them. They fall in two shards, and start probing near either end of a
	// shard's slots, so that probes wrap around.
	draw := func() Hash { return Hash(random.Uint64N(2)<<63 | uint64(uint32(random.Int32N(3000)-1500))) }
	for row := range int32(5000) {
		h := draw()
		index.Add(h, row)
		want[h] = append(want[h], row)

		h = draw()
		if got := slices.Sorted(index.Find(h)); !slices.Equal(got, want[h]) {
			t.Fatalf("after %d rows, hash %x has %v, want %v", row+1, h, got, want[h])
		}
		if guess, found := index.First(h); found != slices.Contains(want[h], guess) {
			t.Fatalf("hash %x: guessed %d, %v among %v", h, guess, found, want[h])
		}
	}
}
