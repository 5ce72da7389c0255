package market_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// Random patches are applied one by one, and are also joined into a single patch. Both ways must give the same market,
// and the joined patch must stay small.
func TestJoinedPatchesGiveWhatEachGivesInTurn(t *testing.T) {
	const expiry = market.Date(18_000)
	opening := &market.Market{
		Settings:  market.Settings{BusinessDate: expiry - 30},
		Contracts: []market.Contract{{Symbol: "A", Expiry: expiry}},
	}
	random := rand.New(rand.NewPCG(1, 0))
	var joined market.Patch
	want := opening
	for n := range market.Price(500) {
		// The price of A has two keys: with its expiry and without.
		symbol := market.Symbol(rune('A' + random.IntN(4)))
		date := expiry * market.Date(random.IntN(2))
		patch := market.Patch{Quotes: []market.Quote{{Symbol: symbol, Expiry: date, Last: &n}}}
		if random.IntN(10) == 0 {
			patch.Settings = market.Settings{BusinessDate: expiry - 30, ExactNormal: random.IntN(2) == 0}
		}
		var err error
		if want, err = want.With(&patch); err != nil {
			t.Fatal(err)
		}
		joined.Join(&patch)
		if got, err := opening.With(&joined); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("after patch %d got %+v, %v; want %+v", n, got, err, want)
		}
	}
	if len(joined.Quotes) > 50 {
		t.Errorf("the changes to 7 prices are kept as %d rows", len(joined.Quotes))
	}
}
