package dayend_test

import (
	"math"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
)

// One account has sold a listed and a non-standard option, an NDF, a swap and a repo, and has a surplus to share
// between two segments. The test computes its risk in each of the twelve stress scenarios: four pairs of price shocks,
// each with three volatility shocks. fixture_test.go explains the accounts and the notation.
func TestStressOfEachKindOfContract(t *testing.T) {
	t.Parallel()
	const client = "M001-C1"
	m := sampleOf("ECO0H19", "USD-", "NDF", "OIS3M-20190116", "REPO-ECO")
	at := slices.IndexFunc(m.Accounts, func(a market.Account) bool { return a.ID == client })
	m.Accounts[at].OTC = true
	m.Accounts[at].Collateral = 1e9 * market.Peso
	f := newFixture(t, m)
	for _, terms := range []string{
		"ECO0H19PE0280000 10 50", "USD-CALL 100000 60 2019-03-13 3200", "NDF 30000 3150 2019-03-13",
		"OIS3M-20190116 2 4.3", "REPO-ECO 5000 2930 2019-02-15",
	} {
		f.tradeBetween(seller, client, terms)
	}
	marks := m.Marks()
	const derivatives, equity = 0, 2 // indexes of margins
	margins := f.SegmentMargins(client)
	volatility := func(symbol market.Symbol) float64 { // the non-standard curve is flat
		at := slices.IndexFunc(m.Quotes, func(q market.Quote) bool { return q.Symbol == symbol })
		return m.Quotes[at].VolatilityPct.InexactFloat64() / 100
	}
	_, forward := marks["NDF"].At(date("2019-03-13"))
	// value is what the client's derivatives are worth, given the direction of each price shock and a volatility shock.
	value := func(trm, others float64, shift int) float64 {
		factor := [...]float64{1, 0.55, 1.89}[shift]
		put := optionPrice(-1, 2930*(1+0.19*others), 2800, volatility("ECO0H19PE0280000")*factor, 58)
		call := optionPrice(1, 3137.66*(1+0.079*trm), 3200, volatility("USD-CALL")*factor, 56)
		ndf := forward.Float() * (1 + 0.079*trm)
		swap := (1 + marks["OIS3M-20190116"][0].Close.Float()/100*90/360) * (1 + 0.0037*others)
		return -10*1000*put - 100000*call - 30000*ndf - 2*5e8*swap
	}
	// cover is a segment's share of the collateral, in proportion to its margin.
	cover := func(segment int) float64 {
		return 1e9 * float64(margins[segment]) / float64(margins[derivatives]+margins[equity])
	}

	var tables dayend.Tables
	tables.AddStress(f.View())
	rows := slices.DeleteFunc(cells(&tables, dayend.StressAccounts), func(row []string) bool {
		return row[0] != client
	})
	rounding := margins[derivatives] + margins[equity] - f.Exposure(client).Margin
	if len(rows) != 2 || rounding > 1 || rounding < -1 {
		t.Fatalf("got %v, and margins %v", rows, margins)
	}
	const firstScenario = 6 // the column s1
	for s := range 12 {
		shock := [...][2]float64{{1, 1}, {-1, -1}, {-1, 1}, {1, -1}}[s/3] // of the TRM, and of the other prices
		for i, want := range []float64{
			value(0, 0, 0) - value(shock[0], shock[1], s%3) - cover(derivatives),
			-5000*2930*0.19*shock[1] - cover(equity),
		} {
			if got := number(rows[i][firstScenario+s]).InexactFloat64(); math.Abs(got-want) > 0.02 {
				t.Errorf("%s, s%d: got %.2f, want %.2f", rows[i][1], s+1, got, want)
			}
		}
	}
}
