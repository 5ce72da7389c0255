package riskcore_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests check single accounts' margins and risks against known figures. The market and its accounts are explained
// in fixture_test.go.

// The figures are from BVC's product brochures. Each margin is the multiplier × the price × the fluctuation.
func TestPublishedMargins(t *testing.T) {
	for _, c := range []struct {
		name                        string
		multiplier                  int
		price                       market.Numeral
		fluctuationPct, marginPesos string
	}{
		{"TRM future", 50_000, "1863.45", "8", "7453800"},
		{"TES future", 2_500_000, "107.270", "2.7", "7240725"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFixture()
			f.Groups[0].FluctuationPct = decimal.RequireFromString(c.fluctuationPct)
			f.contract("FUT").Multiplier = whole(c.multiplier)
			f.quote("FUT").Close = price(c.price)
			f.carry("A", "FUT", 1)
			f.carry("B", "FUT", -1)
			core := f.open(t)
			expectMargin(t, core, "A", c.marginPesos)
			expectMargin(t, core, "B", c.marginPesos)
		})
	}
}

func TestMarginRoundsHalfUp(t *testing.T) {
	// A tenth of each price ends in half a centavo, which a float64 cannot hold.
	for last, want := range map[market.Numeral]string{
		"10.05": "1.01", "11.45": "1.15", "81.35": "8.14", "10.049": "1.00",
	} {
		f := newFixture()
		f.contract("FUT").Multiplier = one
		f.quote("FUT").Close = price(last)
		f.carry("A", "FUT", 1)
		expectMargin(t, f.open(t), "A", want)
	}
}

// The setting chooses between the exact normal distribution and a polynomial. The two give different margins for an
// option, and each agrees with the reference implementation.
func TestExactNormalSetting(t *testing.T) {
	margins := map[bool]market.Money{}
	for _, exact := range []bool{false, true} {
		f := newFixture()
		f.Settings.ExactNormal = exact
		f.carry("A", "CALL", -1000)
		core := f.open(t)
		expectMargin(t, core, "A", newReference(f.Market).figures["A"].margin.String())
		a, _ := core.Account("A")
		margins[exact] = a.Margin
	}
	if margins[false] == margins[true] {
		t.Errorf("the margin is %s with either distribution", margins[true])
	}
}

// A trade at 104 leaves FUT valued at 100. So the buyer's risk is the margin of 1,000 plus a loss of 400, and the
// seller's is that margin less a gain of 400.
func TestTradeDoesNotChangeTheMarks(t *testing.T) {
	core := newFixture().open(t)
	r := trade("T1", "FUT", "1", "A", "B")
	r.Price = "104"
	expect(t, core, r, "accepted")
	for id, want := range map[market.AccountID]market.Money{"A": 1400 * market.Peso, "B": 600 * market.Peso} {
		expectMargin(t, core, id, "1000")
		if a, _ := core.Account(id); a.Risk != want {
			t.Errorf("%s has a risk of %s, want %s", id, a.Risk, want)
		}
	}
}

func TestPriceUpdateRevaluesOrChangesNothing(t *testing.T) {
	f := newFixture()
	f.carry("A", "FUT", 1)
	core := f.open(t)

	update := market.Quote{Symbol: "FUT", Expiry: f.contract("FUT").Expiry, Last: price("90")}
	mustReprice(t, core, update)
	*update.Last = 0                                  // the core must have made its own copy
	mustReprice(t, core, market.Quote{Symbol: "FUT"}) // an empty update keeps the price
	if a, _ := core.Account("A"); a.Margin != 900*market.Peso || a.Risk != 1900*market.Peso {
		t.Errorf("got %+v, want a margin of 900 and a loss of 1,000 since the close", a)
	}
	if f.quote("FUT").Last != nil {
		t.Error("the caller's market was changed")
	}

	before := core.State()
	for want, bad := range map[string]market.Quote{
		"is neither in the table contracts": {Symbol: "NONE", Close: price("1")},
		"must be above zero, not 0":         {Symbol: "SPOT", Last: price("0")},
		"must be above zero for an option":  {Symbol: "CALL", VolatilityPct: &zero},
		"column close: is blank":            {Symbol: "NDF", Expiry: today + 60, Last: price("100")},
	} {
		expectError(t, reprice(core, market.Quote{Symbol: "FUT", Last: price("50")}, bad), want)
		mustReprice(t, core)
		expectSameLines(t, "after a refused update", core.State(), before)
	}
}

// A random day seldom gives one account the lots that make one RI scenario the worst on its own.
// Here every account is a handful of lots in one security, of the kinds that the scenarios tell apart.
func TestRepoScenariosAgreeWithReference(t *testing.T) {
	gen := newGenerator(*firstSeed)
	for range slow.Count(500, 50) {
		f := newFixture()
		for range 1 + gen.IntN(6) {
			f.Positions = append(f.Positions, market.Position{
				Account:   "A",
				Symbol:    "REPO",
				Quantity:  market.Quantity(pick(gen, -1, 1) * (1 + gen.IntN(9))),
				Price:     gen.near(pick(gen, 75.0, 100, 125)),
				TradeDate: pick(gen, today, today-1),
				Expiry:    pick(gen, today, today+1, today+2),
			})
		}
		ref := &reference{priceSet: priceSet{Market: f.Market}}
		want := centavos(ref.intradayMargin(market.Equity, ref.lots("A", nil)))
		if got, _ := f.open(t).Account("A"); !got.Risk.Decimal().Equal(want) {
			t.Fatalf("%+v\nhave a risk of %s, want %s", f.Positions, got.Risk, want)
		}
	}
}
