package riskcore_test

import (
	"fmt"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/shock"
	"github.com/riskgate/riskgate/riskcore"
)

// A shock changes prices and volatilities by a percentage. The swap OIS is quoted as a rate, so the shock applies to
// the price that the rate stands for, and the index IBR is left alone. The rest of the market is explained in
// fixture_test.go.
func TestShocksChangeThePricesThatQuotesStandFor(t *testing.T) {
	f := newFixture()
	f.Contracts = append(f.Contracts,
		market.Contract{
			Symbol: "OIS", Kind: market.Future, Group: "G", Settlement: market.AtExpiry, Multiplier: whole(100),
			Index: "IBR", Start: today, Expiry: today + 90,
		},
		market.Contract{
			Symbol: "OTC", Kind: market.Call, Group: "G", Settlement: market.AtExpiry, Multiplier: whole(1), OTC: true,
		})
	f.Quotes = append(f.Quotes,
		market.Quote{Symbol: "IBR", Close: price("4.25")},
		market.Quote{Symbol: "OIS", Close: price("4")},
		market.Quote{Symbol: "OTC", Expiry: today + 30, VolatilityPct: new(whole(20))})

	// At 4% for 90 days the swap's price is 1.01. A rise of 1% makes that 1.0201, which is a rate of 8.04%.
	for name, c := range map[string]struct {
		shock riskcore.Shock
		want  map[market.Symbol]string // the last price and the volatility, each <nil> if it is not set
	}{
		"all": {
			riskcore.Shock{PricePct: whole(1)},
			map[market.Symbol]string{"OIS": "8.04 <nil>", "IBR": "<nil> <nil>", "REPO": "101 <nil>", "OTC": "<nil> 20"},
		},
		"one group": {
			riskcore.Shock{Group: "G", PricePct: whole(1)},
			map[market.Symbol]string{"OIS": "8.04 <nil>", "FUT": "101 <nil>", "REPO": "<nil> <nil>"},
		},
		"volatility": {
			riskcore.Shock{Group: "G", VolatilityPct: whole(50)},
			map[market.Symbol]string{"OTC": "<nil> 30", "CALL": "<nil> 30", "FUT": "<nil> <nil>"},
		},
	} {
		m, err := shock.Apply(f.Market, []riskcore.Shock{c.shock})
		if err != nil {
			t.Fatal(err)
		}
		for symbol, want := range c.want {
			q := fixture{m}.quote(symbol)
			if got := fmt.Sprint(q.Last, q.VolatilityPct); got != want {
				t.Errorf("%s: %s is at %s, want %s", name, symbol, got, want)
			}
		}
	}
}
