package riskcore_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a swap and a non-standard option get the same figures as the listed contract that each is
// equivalent to. The market and its accounts are explained in fixture_test.go.

// expectEquivalent books r on one core and listed on another, each after A has sold 3 FUT to B. The figures of A and B
// must agree between the two cores, to within a centavo.
func expectEquivalent(t *testing.T, f fixture, r, listed riskcore.Report) {
	t.Helper()
	var figures [2][]market.Money
	for i, report := range []riskcore.Report{r, listed} {
		core := f.funded().open(t)
		expect(t, core, trade("T0", "FUT", "3", "B", "A"), "accepted")
		expect(t, core, report, "accepted")
		mustAmend(t, core, edit("set prices symbol=SPOT last=104"))
		for _, id := range []market.AccountID{"A", "B"} {
			figures[i] = append(figures[i], core.CallRisk(id)...)
			figures[i] = append(figures[i], core.Exposure(id).Margin)
		}
		// With the account's collateral out of the way, its risk shows the unsettled amounts.
		bare := *core.Market()
		bare.Accounts = slices.Clone(bare.Accounts)
		bare.Accounts[0].Collateral = 0
		snapshot := riskcore.Snapshot{Market: &bare, Accounts: core.Copy().Accounts}
		unfunded, err := riskcore.Resume(snapshot, changesOf())
		if err != nil {
			t.Fatal(err)
		}
		figures[i] = append(figures[i], unfunded.Exposure("A").Risk)
	}
	withinACentavo := func(a, b market.Money) bool { return (a-b)/2 == 0 }
	if !slices.EqualFunc(figures[0], figures[1], withinACentavo) || slices.Max(figures[0]) == 0 {
		t.Errorf("%s has %v\n%s has %v", r.Symbol, figures[0], listed.Symbol, figures[1])
	}
}

func TestSwapIsMarginedAsAFutureOnItsPrice(t *testing.T) {
	f := newFixture()
	future := market.Contract{
		Symbol: "PRICE", Kind: market.Future, Group: "G", Multiplier: whole(10_000), Expiry: today + 92,
		Settlement: market.AtExpiry,
	}
	swap := future
	swap.Symbol = "SWAP"
	swap.Index = "IBR"
	swap.Start = today + 2
	swap.PriceBandPct = whole(50)
	f.Contracts = append(f.Contracts, future, swap)
	// Over 90 days, a rate of 4% is a price of 1.01.
	f.Quotes = append(f.Quotes,
		market.Quote{Symbol: "SWAP", Close: price("4"), Last: price("6")},
		market.Quote{Symbol: "PRICE", Close: price("1.01"), Last: price("1.015")})
	rate := trade("T1", "SWAP", "7", "A", "B")
	priced := trade("T1", "PRICE", "7", "A", "B")
	rate.Price = "8"
	priced.Price = "1.02"
	expectEquivalent(t, f, rate, priced)

	rate.Price = "9.01" // the band is on the rate
	expect(t, f.open(t), rate, "PRICE_FILTER")
}

func TestNonStandardOptionIsMarginedAsAListedOne(t *testing.T) {
	for _, kind := range []market.Kind{market.Call, market.Put} {
		f := newFixture()
		f.Settings.InterestRatePct = whole(0)
		f.Settings.ExactNormal = true
		f.Groups[0].VolatilityShiftPct = whole(30)
		f.Groups[0].SpreadFactor = whole(1)
		f.Groups[0].SpreadMinimum = whole(2)
		listed := f.contract("CALL")
		listed.Kind = kind
		listed.Expiry = today + 364
		// At the money and with no interest, either is worth 100·erf(v·√t / 2√2), and the curve gives a v of 20%.
		premium := 100 * math.Erf(0.2*math.Sqrt(364.0/360)/2/math.Sqrt2)
		f.quote("CALL").Close = price(market.Numeral(fmt.Sprintf("%.9f", premium)))
		f.Contracts = append(f.Contracts, market.Contract{
			Symbol: "OTC", Kind: kind, Group: "G", Multiplier: whole(100), Settlement: market.AtExpiry, OTC: true,
		})
		f.Quotes = append(f.Quotes,
			market.Quote{Symbol: "OTC", Expiry: today + 354, VolatilityPct: new(whole(19))},
			market.Quote{Symbol: "OTC", Expiry: today + 394, VolatilityPct: new(whole(23))})
		r := trade("T1", "OTC", "9", "A", "B")
		r.Maturity = today + 364
		expect(t, f.open(t), r, "BAD_STRIKE")
		r.Strike = "100"
		expect(t, f.open(t), r, "COLLATERAL")
		expectEquivalent(t, f, r, trade("T1", "CALL", "9", "A", "B"))
	}
}
