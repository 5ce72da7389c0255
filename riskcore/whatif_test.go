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

// depositEdits returns the edits that make the suggested deposits. The deposit at the index short is one unit too
// small; pass -1 for none.
func depositEdits(e riskcore.Explanation, short int) (edits []market.Edit) {
	e.Deposits = slices.Clone(e.Deposits)
	if short >= 0 {
		d := &e.Deposits[short]
		least := map[bool]decimal.Decimal{true: whole(1), false: decimal.New(1, -2)}[d.Limit == riskcore.LOLE]
		d.Amount = d.Amount.Sub(least)
		if d.Amount.IsZero() {
			e.Deposits = slices.Delete(e.Deposits, short, short+1)
		}
	}
	for _, r := range present.Explanation(e).Remedies {
		edits = append(edits, market.Edit{Action: r.Edit.Action, Table: r.Edit.Table, Row: r.Edit.Row})
	}
	return edits
}

func TestAWhatIfExplainsWhatTheCoreWouldDecide(t *testing.T) {
	met := tally{met: map[string]int{}}
	t.Cleanup(func() {
		if testing.Short() {
			return // One day cannot meet every reason.
		}
		for _, reason := range []string{
			"LRI", "LMC", "LOLE", "COLLATERAL", "VOLUME_FILTER", "REDUCE_ONLY", "spread LRI", "spread COLLATERAL",
		} {
			if met.met[reason] == 0 {
				t.Errorf("no what-if met %s: %v", reason, met.met)
			}
		}
	})
	eachDay(t, 30, func(t *testing.T, d *generator) {
		if d.oneIn(5) {
			d.market.Members[1].Status = market.ReduceOnly
		}
		core := mustOpen(t, d.market)
		var records []riskcore.Record
		// twin is a core in the same state that the test may change.
		twin := func(edits ...market.Edit) *riskcore.Core {
			c, err := riskcore.Resume(riskcore.Snapshot{Market: d.market}, each(records...))
			if err != nil {
				t.Fatal(err)
			}
			mustAmend(t, c, edits...)
			return c
		}
		for range reportsPerDay {
			r := d.report(records)
			whatIf := core.WhatIf(r)
			early := core.WhatIf(r).Explain()
			before := core.Limits()
			outcome := core.Decide(r)
			e := whatIf.Explain() // after the core has changed
			if e.Decision != outcome.Decision || fmt.Sprint(e) != fmt.Sprint(early) {
				t.Fatalf("%+v\ndecided: %v\ntried: %+v\ntried first: %+v", r, outcome, e, early)
			}
			if outcome.Repeat {
				continue
			}
			if outcome.Accepted() {
				checkImpacts(t, e.Impacts, before, core.Limits())
			} else if e.Reason.DependsOnSize() {
				met.add(r, outcome)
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
	var want market.Quantity
	for _, leg := range legsOf(r) {
		for q, _ := leg.Quantity.Quantity(); q > 0; { // Euclid's algorithm
			want, q = q, want%q
		}
	}
	for size := want; want > 0; want-- {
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

func checkDeposits(t *testing.T, twin func(...market.Edit) *riskcore.Core, r riskcore.Report, e riskcore.Explanation) {
	t.Helper()
	if helps := e.Reason != riskcore.VolumeFilter && e.Reason != riskcore.ReduceOnly; helps != (len(e.Deposits) > 0) {
		t.Fatalf("%v has the deposits %v", e.Decision, e.Deposits)
	} else if !helps {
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

// An over-the-counter trade must leave no risk, so here only those that nearly close the position pass.
func TestLargestQuantityWhenSmallOnesFailToo(t *testing.T) {
	f := newFixture().funded()
	f.Positions = []market.Position{{Account: "A", Symbol: "NDF", Expiry: today + 30, Quantity: -600}}
	f.account("A").Collateral = 100_000 * market.Peso
	if e := f.open(t).WhatIf(trade("", "NDF", "1000", "A", "B")).Explain(); e.Reason != riskcore.Collateral ||
		e.LargestQuantity != 700 {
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
	state, before := core.State(), core.Limits()
	impacts, err := core.Shared(riskcore.NoLock).TryShocks([]riskcore.Shock{
		{PricePct: whole(-20)}, {Group: "G", PricePct: whole(10), VolatilityPct: whole(50)},
	})
	if err != nil {
		t.Fatal(err)
	}
	expectSameLines(t, "after a shock", core.State(), state)
	mustAmend(t, core, edit("set prices symbol=SPOT last=110"), edit("set prices symbol=FUT last=110"),
		edit("set prices symbol=NDF expiry=%s last=110", today+30),
		edit("set prices symbol=CALL volatility_pct=30"), edit("set prices symbol=REPO last=80"))
	checkImpacts(t, impacts, before, core.Limits())
	if sameUsages(before, core.Limits()) {
		t.Error("the prices moved no limit")
	}

	for cause, shocks := range map[string][]riskcore.Shock{
		`no group "NONE"`: {{Group: "NONE"}}, "shocked twice": {{Group: "G"}, {Group: "G"}},
		"above -100%": {{PricePct: whole(-100)}}, "is too large": {{PricePct: whole(999_999_999)}},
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
