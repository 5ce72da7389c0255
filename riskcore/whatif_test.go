package riskcore_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover what-ifs, which say what a trade or a price shock would do without doing it. For a rejected trade a
// what-if also gives the largest quantity that would pass, and the deposits that would let it all pass. The fixed
// market and its accounts are explained in fixture_test.go, and the random days in random_market_test.go.

// depositEdits returns the edits that make the suggested deposits. The deposit at the index short is one unit too
// small; pass -1 for none.
func depositEdits(e riskcore.Explanation, short int) (edits []market.Edit) {
	e.Deposits = slices.Clone(e.Deposits)
	if short >= 0 {
		deposit := &e.Deposits[short]
		least := decimal.New(1, -2) // a centavo
		if deposit.Limit == riskcore.LOLE {
			least = whole(1) // a unit of the underlying
		}
		deposit.Amount = deposit.Amount.Sub(least)
		if deposit.Amount.IsZero() {
			e.Deposits = slices.Delete(e.Deposits, short, short+1)
		}
	}
	for _, r := range present.Explanation(e).Remedies {
		edits = append(edits, market.Edit{Action: r.Edit.Action, Table: r.Edit.Table, Row: r.Edit.Row})
	}
	return edits
}

func TestAWhatIfExplainsWhatTheCoreWouldDecide(t *testing.T) {
	counts := tally{seen: map[string]int{}}
	t.Cleanup(func() {
		if testing.Short() {
			return // One day cannot meet every reason.
		}
		for _, reason := range []string{
			"LRI", "LMC", "LOLE", "COLLATERAL", "VOLUME_FILTER", "REDUCE_ONLY", "spread LRI", "spread COLLATERAL",
		} {
			if counts.seen[reason] == 0 {
				t.Errorf("no what-if met %s: %v", reason, counts.seen)
			}
		}
	})
	eachDay(t, 30, func(t *testing.T, gen *generator) {
		if gen.oneIn(5) {
			gen.market.Members[1].Status = market.ReduceOnly
		}
		core := mustOpen(t, gen.market)
		var records []riskcore.Record
		// twin is a core in the same state that the test may change.
		twin := func(edits ...market.Edit) *riskcore.Core {
			c, err := riskcore.Resume(riskcore.Snapshot{Market: gen.market}, changesOf(records...))
			if err != nil {
				t.Fatal(err)
			}
			mustAmend(t, c, edits...)
			return c
		}
		for range reportsPerDay {
			r := gen.report(records)
			whatIf := core.WhatIf(r)
			early := core.WhatIf(r).Explain()
			before := core.Limits()
			outcome := core.Decide(r)
			e := whatIf.Explain() // after the core has changed
			if e.Decision != outcome.Decision || fmt.Sprint(e) != fmt.Sprint(early) {
				t.Fatalf("%+v\ndecided: %v\nexplained after: %+v\nexplained before: %+v", r, outcome, e, early)
			}
			if outcome.Repeat {
				continue
			}
			if outcome.Accepted() {
				checkImpacts(t, e.Impacts, before, core.Limits())
			} else if e.Reason.DependsOnSize() {
				counts.add(r, outcome)
				checkLargestQuantity(t, twin(), r, e.LargestQuantity)
				checkDeposits(t, twin, r, e)
			}
			records = append(records, riskcore.Record{Report: r, Decision: outcome.Decision})
		}
	})
}

// checkImpacts requires that the impacts are all that a trade did to the limits.
func checkImpacts(t *testing.T, impacts []riskcore.LimitImpact, before, after []riskcore.Usage) {
	t.Helper()
	for i, was := range before {
		want := riskcore.LimitImpact{Usage: was, Before: was.Used}
		at := slices.IndexFunc(impacts, func(m riskcore.LimitImpact) bool {
			return alert.KeyOf(m.Usage) == alert.KeyOf(was)
		})
		if at >= 0 {
			want = impacts[at]
		}
		if !want.Before.Equal(was.Used) || !want.Used.Equal(after[i].Used) {
			t.Fatalf("%v went to %v, and the what-if has %v", was, after[i].Used, want)
		}
	}
}

// checkLargestQuantity checks an explanation's LargestQuantity by trying every quantity.
func checkLargestQuantity(t *testing.T, core *riskcore.Core, r riskcore.Report, got market.Quantity) {
	t.Helper()
	// The search starts from the greatest common divisor of the legs, which is the number of whole spreads.
	var want market.Quantity
	for _, leg := range legsOf(r) {
		for q, _ := leg.Quantity.Quantity(); q > 0; { // Euclid's algorithm
			want, q = q, want%q
		}
	}
	size := want
	for ; want > 0; want-- {
		smaller := r
		smaller.ID = riskcore.ReportID(fmt.Sprint("try", want))
		smaller.Quantity = market.Numeral(fmt.Sprint(want))
		smaller.Legs = slices.Clone(r.Legs)
		for i, leg := range r.Legs {
			q, _ := leg.Quantity.Quantity()
			smaller.Legs[i].Quantity = market.Numeral(fmt.Sprint(q / size * want))
		}
		if core.Decide(smaller).Accepted() {
			break
		}
	}
	if got != want {
		t.Errorf("%+v: the largest quantity is %d, and the what-if has %d", r, want, got)
	}
}

// checkDeposits requires that the suggested deposits make r pass, and that it fails if any one of them is a unit short.
// twin returns a copy of the core with some edits applied.
func checkDeposits(t *testing.T, twin func(...market.Edit) *riskcore.Core, r riskcore.Report, e riskcore.Explanation) {
	t.Helper()
	depositsHelp := e.Reason != riskcore.VolumeFilter && e.Reason != riskcore.ReduceOnly
	if depositsHelp != (len(e.Deposits) > 0) {
		t.Fatalf("%v has the deposits %v", e.Decision, e.Deposits)
	}
	if !depositsHelp {
		return
	}
	for short := -1; short < len(e.Deposits); short++ {
		if got := twin(depositEdits(e, short)...).Decide(r); got.Accepted() != (short == -1) {
			t.Errorf("%+v with %v, of which number %d is short: %v", r, e.Deposits, short, got)
		}
	}
}

func TestLargestQuantityOfALargeTrade(t *testing.T) {
	f := newFixture()
	f.member("M1").ExtraLRI = 12_345_678 * market.Peso
	core := f.open(t)
	for _, quantity := range []market.Numeral{"12346", "1000000000000000", "99999999999999999999"} {
		if e := core.WhatIf(trade("", "FUT", quantity, "A", "B")).Explain(); e.LargestQuantity != 12_345 {
			t.Errorf("of %s: got %+v", quantity, e)
		}
	}
}

// An over-the-counter trade must leave no risk. A is short 600 and its collateral covers 100 contracts, so only a
// purchase of 500 to 700 passes.
func TestLargestQuantityWhenSmallOnesFailToo(t *testing.T) {
	f := newFixture().funded()
	f.Positions = []market.Position{{Account: "A", Symbol: "NDF", Expiry: today + 30, Quantity: -600}}
	f.account("A").Collateral = 100_000 * market.Peso
	e := f.open(t).WhatIf(trade("", "NDF", "1000", "A", "B")).Explain()
	if e.Reason != riskcore.Collateral || e.LargestQuantity != 700 {
		t.Errorf("got %+v", e)
	}
}

func TestShocksDoWhatTheSamePricesWould(t *testing.T) {
	f := newFixture()
	f.carry("A", "FUT", 10)
	f.carry("B", "CALL", -5)
	f.Positions = append(f.Positions, market.Position{
		Account: "C", Symbol: "REPO", Expiry: today + 5, Quantity: 7, Price: *price("100"),
	})
	core := f.open(t)
	state := core.State()
	before := core.Limits()
	impacts, err := core.Shared(riskcore.NoLock).TryShocks([]riskcore.Shock{
		{PricePct: whole(-20)}, {Group: "G", PricePct: whole(10), VolatilityPct: whole(50)},
	})
	if err != nil {
		t.Fatal(err)
	}
	expectSameLines(t, "after a shock", core.State(), state)
	mustAmend(t, core,
		edit("set prices symbol=SPOT last=110"),
		edit("set prices symbol=FUT last=110"),
		edit("set prices symbol=NDF expiry=%s last=110", today+30),
		edit("set prices symbol=CALL volatility_pct=30"),
		edit("set prices symbol=REPO last=80"))
	checkImpacts(t, impacts, before, core.Limits())
	if sameUsages(before, core.Limits()) {
		t.Error("the prices changed no limit")
	}

	for cause, shocks := range map[string][]riskcore.Shock{
		`no group "NONE"`: {{Group: "NONE"}},
		"shocked twice":   {{Group: "G"}, {Group: "G"}},
		"above -100%":     {{PricePct: whole(-100)}},
		"is too large":    {{PricePct: whole(999_999_999)}},
	} {
		_, err := core.Shared(riskcore.NoLock).TryShocks(shocks)
		expectError(t, err, cause)
	}
}

func TestAWhatIfWithNoIDIsNotADuplicateOfATradeWithNone(t *testing.T) {
	core := newFixture().open(t)
	expect(t, core, trade("", "FUT", "1", "A", "B"), "accepted")
	if e := core.WhatIf(trade("", "FUT", "2", "A", "B")).Explain(); !e.Accepted() || e.Repeat {
		t.Errorf("got %+v, want a new acceptance", e)
	}
}
