package workload

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// generate returns a workload, and a core on its market.
func generate(t testing.TB, seed uint64, accounts int) (*Workload, *riskcore.Core) {
	t.Helper()
	w, err := New(seed, accounts)
	if err != nil {
		t.Fatal(err)
	}
	core, err := riskcore.New(w.Market)
	if err != nil {
		t.Fatal(err)
	}
	return w, core
}

func TestTheSeedDeterminesTheMarketAndTheReports(t *testing.T) {
	slow.Skip(t)
	day := func(seed uint64) (*market.Market, []riskcore.Report) {
		w, _ := generate(t, seed, MinAccounts)
		return w.Market, w.Reports(500)
	}
	market1, reports1 := day(1)
	again, reportsAgain := day(1)
	if !reflect.DeepEqual(market1, again) || !reflect.DeepEqual(reports1, reportsAgain) {
		t.Error("one seed gave two different days")
	}
	if _, reports2 := day(2); reflect.DeepEqual(reports1, reports2) {
		t.Error("two seeds gave the same day")
	}
}

// The benchmark's figures mean what the docs say only while the workload keeps this shape.
func TestUsualMarketHasItsStatedShape(t *testing.T) {
	slow.Skip(t)
	const accounts, trades = 10_000, 20_000
	w, core := generate(t, 1, accounts)
	var inOptions, rejected float64
	reasons := map[riskcore.Reason]int{}
	for _, r := range w.Reports(trades) {
		if strings.Contains(string(r.Symbol), "-call") || strings.Contains(string(r.Symbol), "-put") {
			inOptions++
		}
		if outcome := core.Decide(r); !outcome.Accepted() {
			rejected++
			reasons[outcome.Reason]++
		}
	}
	within := func(what string, got, low, high float64) {
		t.Logf("%s: %.4g", what, got)
		if got < low || got > high {
			t.Errorf("%s is %.4g, want %g to %g", what, got, low, high)
		}
	}
	within("contracts", float64(len(w.Market.Contracts)), 1950, 2100)
	within("positions an account", float64(len(w.Market.Positions))/accounts, 9.5, 11)
	within("share in options", inOptions/trades, 0.19, 0.21)
	within("share rejected", rejected/trades, 0.02, 0.05)
	t.Log(reasons)
	if reasons[riskcore.OverLRI] == 0 || reasons[riskcore.OverLMC] == 0 {
		t.Errorf("rejections %v do not include both the LRI and the LMC", reasons)
	}
}
