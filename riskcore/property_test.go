package riskcore_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// This file plays random days (random_market_test.go) through the core and through a second, plain implementation of
// the rules (reference_*_test.go). The two must agree on every decision and, to the centavo, on every figure.

var (
	long = flag.Bool("long", false,
		"run twenty times as many random days, and every worked case through the reference")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first random day; each further day takes the next")
)

const reportsPerDay = 60

func TestMain(m *testing.M) {
	// The reference makes many short-lived decimals on a tiny heap, so collecting less often saves a third of the time.
	debug.SetGCPercent(1000)
	os.Exit(m.Run())
}

// eachDay runs a parallel subtest, named by its seed, for each of a number of random days. With -short it runs one.
func eachDay(t *testing.T, days uint64, test func(*testing.T, *generator)) {
	days = uint64(slow.Count(int(days), 1))
	if *long {
		days *= 20
	}
	for seed := *firstSeed; seed < *firstSeed+days; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			test(t, newGenerator(seed))
		})
	}
}

// tally counts the kinds of outcome that the random days produced. The test fails if a kind is missing, so a change to
// the generator cannot silently stop testing a rule.
type tally struct {
	sync.Mutex
	days int
	seen map[string]int
}

func (c *tally) add(r riskcore.Report, o riskcore.Outcome) {
	c.Lock()
	defer c.Unlock()
	if r.IsSpread() && !o.Repeat && r.Action != riskcore.Annul {
		c.seen["spread "+cmp.Or(string(o.Reason), "accepted")]++
	}
	switch {
	case o.Repeat:
		c.seen["repeat"]++
	case o.Accepted():
		c.seen[[]string{"trade", "annulment", "correction"}[r.Action]]++
	case r.Action == riskcore.Correct && o.Reason != riskcore.UnknownTrade:
		c.seen["rejected correction"]++
		fallthrough
	default:
		c.seen[string(o.Reason)]++
	}
	for _, u := range alertsOf(o) {
		if u.Excess().IsZero() {
			c.seen["warning"]++
		} else if r.Action != riskcore.Annul {
			c.seen["breach in alert mode"]++
		}
	}
}

func (c *tally) endDay() {
	c.Lock()
	defer c.Unlock()
	c.days++
}

func TestCoreAgreesWithReference(t *testing.T) {
	const days = 20
	counts := &tally{seen: map[string]int{}}
	t.Cleanup(func() {
		if counts.days < days {
			return // Some days failed, or -run or -short left some out.
		}
		t.Log(counts.seen)
		for _, event := range []string{
			"trade", "repeat", "annulment", "correction", "rejected correction", "warning", "breach in alert mode",
			"DUPLICATE_ID", "UNKNOWN_TRADE", "COLLATERAL", "LRI", "LMC", "LOLE",
			"spread accepted", "spread BAD_SPREAD", "spread COLLATERAL", "spread LRI", "spread LMC",
		} {
			if counts.seen[event] == 0 {
				t.Errorf("the random days never met %s", event)
			}
		}
	})
	eachDay(t, days, func(t *testing.T, gen *generator) {
		core := mustOpen(t, gen.market)
		ref := newReference(gen.market)
		expectSameFigures(t, "at the open", core, ref)
		var records []riskcore.Record
		for i := range reportsPerDay {
			if i%25 == 24 {
				updates := gen.priceChange()
				mustReprice(t, core, updates...)
				ref.reprice(updates)
				expectSameFigures(t, fmt.Sprint("after the price change before report ", i), core, ref)
			}
			r := gen.report(records)
			ref.alerts = nil
			got := core.Decide(r)
			want := ref.decide(r)
			if !sameOutcome(got, want) || !sameUsages(alertsOf(got), ref.alerts) {
				t.Fatalf("%+v\ncore:      %s\nreference: %s and %v", r, describe(got), describe(want), ref.alerts)
			}
			expectSameFigures(t, fmt.Sprintf("after %+v", r), core, ref)
			records = append(records, riskcore.Record{Report: r, Decision: got.Decision})
			counts.add(r, got)
		}
		counts.endDay()
	})
}

// alertsOf returns the usage of the limit behind each of an outcome's alerts.
func alertsOf(o riskcore.Outcome) (alerts []riskcore.Usage) {
	for _, g := range o.Alerts {
		alerts = append(alerts, g.Usage())
	}
	return alerts
}

func describe(o riskcore.Outcome) string {
	return fmt.Sprintf("%v, number %d, expiry %q, repeat %t, alerts %v",
		o.Decision, o.Registration, o.Expiry, o.Repeat, alertsOf(o))
}

// sameOutcome compares the core's outcome with the reference's. The detail counts only if the reference gives one.
func sameOutcome(got, want riskcore.Outcome) bool {
	want.Detail = cmp.Or(want.Detail, got.Detail)
	return got.Decision == want.Decision && got.Repeat == want.Repeat
}

// within reports whether two sums differ by at most a centavo for each account, which rounding can explain.
func within(accounts int64, a, b dec) bool {
	return a.Sub(b).Abs().LessThanOrEqual(decimal.New(accounts, -2))
}

// sameUsages reports whether two lists have the same usages, in any order.
func sameUsages(got, want []riskcore.Usage) bool {
	const mostAccountsOfOneMember = 3
	for _, w := range want {
		matches := func(g riskcore.Usage) bool {
			return g.Member == w.Member && g.Limit == w.Limit && g.Underlying == w.Underlying &&
				g.Size.Equal(w.Size) && within(mostAccountsOfOneMember, g.Used, w.Used)
		}
		if !slices.ContainsFunc(got, matches) {
			return false
		}
	}
	return len(got) == len(want)
}

// expectSameFigures compares every account's margin, risks and positions, and every limit, with the reference's.
func expectSameFigures(t *testing.T, when string, core *riskcore.Core, ref *reference) {
	t.Helper()
	sameMoney := func(got market.Money, want dec) bool { return within(1, got.Decimal(), want) }
	for _, id := range tradingAccounts {
		got, _ := core.Account(id)
		want := ref.figures[id]
		if !sameMoney(got.Margin, want.margin) || !sameMoney(got.Risk, want.risk) {
			t.Fatalf("%s\n%s has margin %s and risk %s, want %s and %s",
				when, id, got.Margin, got.Risk, want.margin, want.risk)
		}
		if calls := core.CallRisk(id); !slices.EqualFunc(calls, want.calls, sameMoney) {
			t.Fatalf("%s\n%s risks the calls\n%v, want\n%v", when, id, calls, want.calls)
		}
		if net := netPositions(ref.lots(id, ref.standing)); !ref.sameHoldings(got.Positions, net) {
			t.Fatalf("%s\n%s holds %v, want %v", when, id, got.Positions, net)
		}
	}
	if got, want := core.Limits(), ref.limits(ref.figures); !sameUsages(got, want) {
		t.Fatalf("%s\nthe limits are\n%v, want\n%v", when, got, want)
	}
}

// sameHoldings reports whether the core's holdings are exactly the net positions that are not zero.
func (r *reference) sameHoldings(holdings []riskcore.Holding, net map[series]dec) bool {
	open := 0
	for _, quantity := range net {
		if !quantity.IsZero() {
			open++
		}
	}
	differs := func(h riskcore.Holding) bool {
		return !net[series{h.Symbol, cmp.Or(h.Expiry, r.contract(h.Symbol).Expiry)}].Equal(whole(h.Quantity))
	}
	return len(holdings) == open && !slices.ContainsFunc(holdings, differs)
}
