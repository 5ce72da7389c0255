package quoter_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// marksAfter returns a market's prices after some edits.
func marksAfter(t *testing.T, m *market.Market, edits []market.Edit) map[market.Symbol]market.Marks {
	t.Helper()
	patch, _, err := m.Edit(edits)
	if err != nil {
		t.Fatal(err)
	}
	return must(m.With(patch)).Marks()
}

// A change to an underlying's price applies to its contracts in the sample market, unless a contract has a change of
// its own, as TRMM19F does here. Swaps and options do not follow.
func TestAGroupFollowsItsUnderlying(t *testing.T) {
	m := must(sample.Load())
	double := decimal.NewFromInt(2)
	half := decimal.New(5, -1)
	marks := marksAfter(t, m, quoter.PriceChanges{
		"TRM": double, "TRMM19F": half, "ECOPETROL": half, "IBR": double, "ELM": double,
	}.Apply(m))
	for symbol, factor := range map[market.Symbol]float64{
		"TRM": 2, "TRSH19F": 2, "NDF": 2, "TRMM19F": 0.5, "REPO-ECO": 0.5, "ELMH19F": 2, "IBR": 2,
		"OIS3M-20190116": 1, "COLCAP": 1,
	} {
		for _, q := range marks[symbol] {
			if q.Last == nil || float64(*q.Last) != factor*float64(*q.Close) {
				t.Errorf("%s goes from %s to %s, want a factor of %v", symbol, q.Close, q.Last, factor)
			}
		}
	}
	if last := marks["USD0H19CE0315000"][0].Last; last != nil {
		t.Errorf("an option is given the price %s, and would not close at its model's", last)
	}
}

// The test removes some prices from the sample market. PriceListings must then give each of those contracts the close
// of a related contract or of its underlying, or a model price if it is an option.
func TestListingsArePricedFromTheirRelatives(t *testing.T) {
	m := must(sample.Load())
	before := m.Marks()
	m.Positions = nil
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool {
		isIndexFuture := len(q.Symbol) == 7 && q.Symbol[:3] == "COL"
		return isIndexFuture || q.Symbol == "TRMZ19F" || q.Symbol == "OIS3M-20190116" || q.Symbol == "USD0H19PE0315000"
	})
	marks := marksAfter(t, m, must(quoter.PriceListings(m)))
	for symbol, like := range map[market.Symbol]market.Symbol{
		"TRMZ19F": "TRSZ19F", "OIS3M-20190116": "OIS3M-20190115", "COLH19F": "COLCAP",
		"USD0H19PE0315000": "", // the sample's own close is its model price, to the centavo
	} {
		got := marks[symbol][0].Close
		want := before[cmp.Or(like, symbol)][0].Close
		if math.Abs(got.Float()-want.Float()) > 0.005 {
			t.Errorf("%s is listed at %s, want %s", symbol, got, want)
		}
	}
}
