package riskgate_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate"
)

func sampleCore(t *testing.T) *riskgate.Core {
	t.Helper()
	core, err := riskgate.Sample()
	if err != nil {
		t.Fatal(err)
	}
	return core
}

func TestASpreadBooksWhatItsLegsWould(t *testing.T) {
	together, apart := sampleCore(t), sampleCore(t)
	near := together.Date().AddDate(0, 0, 30)
	far := together.Date().AddDate(0, 0, 90)
	price := decimal.NewFromInt(3150)
	decisions := []riskgate.Decision{
		together.DecideSpread(riskgate.Spread{
			Venue: "SND", ID: "1", Buyer: "M001-P", Seller: "M002-P",
			Legs: []riskgate.Leg{
				{Symbol: "NDF", Expiry: near, Quantity: 1000, Price: price},
				{Symbol: "NDF", Expiry: far, Quantity: 3000, Price: price, Sold: true},
			},
		}),
		apart.Decide(riskgate.Trade{
			Venue: "SND", ID: "1", Symbol: "NDF", Expiry: near, Quantity: 1000, Price: price,
			Buyer: "M001-P", Seller: "M002-P",
		}),
		apart.Decide(riskgate.Trade{
			Venue: "SND", ID: "2", Symbol: "NDF", Expiry: far, Quantity: 3000, Price: price,
			Buyer: "M002-P", Seller: "M001-P",
		}),
	}
	got, _ := together.Account("M001-P")
	want, _ := apart.Account("M001-P")
	anyRejected := slices.ContainsFunc(decisions, func(d riskgate.Decision) bool { return !d.Accepted() })
	if anyRejected || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and %+v, want %+v", decisions, got, want)
	}
}

func TestABadSpreadIsRejected(t *testing.T) {
	core := sampleCore(t)
	leg := riskgate.Leg{Symbol: "TRMH19F", Quantity: 1, Price: decimal.NewFromInt(3150)}
	tooMany := slices.Repeat([]riskgate.Leg{leg}, riskgate.MaxLegs+1)
	for want, legs := range map[string][]riskgate.Leg{
		"BAD_SPREAD: Legs is empty":                                     nil,
		"BAD_SPREAD: a spread has from 2 to 12 legs, and this has 1":    {leg},
		"BAD_SPREAD: a spread has from 2 to 12 legs, and this has 13":   tooMany,
		"BAD_ID: leg 2: Symbol is too long, or has a control character": {leg, {Symbol: "A\x01"}},
	} {
		s := riskgate.Spread{Venue: "BVC", ID: riskgate.TradeID(want), Buyer: "M001-P", Seller: "M002-P", Legs: legs}
		tried, _ := core.TrySpread(s)
		if decided := core.DecideSpread(s); decided.String() != want || tried != decided {
			t.Errorf("got %q and %q, want %q", tried, decided, want)
		}
	}
}
