package demo

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests give the demo's simulated traders a core on the sample market, with no gateway, and check the mix of
// reports that they make.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// riskReasons are the rejections that a correct report may get.
var riskReasons = []riskcore.Reason{riskcore.OverLRI, riskcore.OverLMC, riskcore.OverLOLE, riskcore.Collateral}

// takeTurns has a core decide the traders' next reports. It returns the accepted reports, how many reports got each
// reason, and the number of warnings. It fails the test if a report is invalid, other than a deliberate mistake.
func takeTurns(
	t *testing.T, core *riskcore.Core, traders *traders, turns int,
) (accepted []riskcore.Report, reasons map[riskcore.Reason]int, warnings int) {
	t.Helper()
	if err := traders.setMarket(core.Market()); err != nil {
		t.Fatal(err)
	}
	reasons = map[riskcore.Reason]int{}
	for range turns {
		report, onAnswer, ok := traders.next()
		if !ok {
			continue
		}
		outcome := core.Decide(report)
		onAnswer(outcome.Accepted())
		if outcome.Accepted() {
			accepted = append(accepted, report)
		} else if !slices.Contains(riskReasons, outcome.Reason) && traders.turns%turnsPerCycle != mistakeTurn {
			t.Fatalf("%+v is no deliberate mistake, and gets %s", report, outcome)
		}
		reasons[outcome.Reason]++
		warnings += len(outcome.Alerts)
	}
	return accepted, reasons, warnings
}

// However long the demo runs, each stretch of it must show acceptances, warnings, and every limit at work.
func TestTradingStaysVariedOverALongRun(t *testing.T) {
	core := must(riskcore.New(must(sample.Load())))
	traders := must(newTraders(core.Market(), 1))
	const turns = 300
	for i := range slow.Count(40, 3) {
		accepted, reasons, warnings := takeTurns(t, core, traders, turns)
		lacksAReason := slices.ContainsFunc(riskReasons, func(r riskcore.Reason) bool { return reasons[r] == 0 })
		if len(accepted) < turns*8/10 || warnings == 0 || lacksAReason {
			t.Fatalf("stretch %d has %d warnings and the reasons %v", i, warnings, reasons)
		}
	}
}

func TestEveryKindOfProductTrades(t *testing.T) {
	core := must(riskcore.New(must(sample.Load())))
	accepted, _, _ := takeTurns(t, core, must(newTraders(core.Market(), 1)), 1000)
	for _, prefix := range strings.Fields("TRM ELM ELS INF OIS1 OISFOR OISIBR USD0 USD-CALL USD-PUT NDF TFIT REPO-") {
		hasPrefix := func(r riskcore.Report) bool { return strings.HasPrefix(string(r.Symbol), prefix) }
		if !slices.ContainsFunc(accepted, hasPrefix) {
			t.Errorf("no trade in %s is accepted", prefix)
		}
	}
	for _, label := range []market.Symbol{"ROLL", "BUTTERFLY"} {
		if !slices.ContainsFunc(accepted, func(r riskcore.Report) bool { return r.Symbol == label && r.IsSpread() }) {
			t.Errorf("no %s is accepted", label)
		}
	}
	if !slices.ContainsFunc(accepted, func(r riskcore.Report) bool { return r.Buyer.Account == "M001-D" }) {
		t.Error("there is nothing to allocate")
	}
}

// Forty-five days pass the expiry of the first swaps, and of every limitSeeker's contract.
func TestTradingGoesOnDayAfterDay(t *testing.T) {
	slow.Skip(t)
	core := must(riskcore.New(must(sample.Load())))
	traders := must(newTraders(core.Market(), 1))
	amend := func(edits []market.Edit) {
		patch, _, err := core.Market().Edit(edits)
		if err == nil {
			err = core.Amend(patch)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for day := range 45 {
		amend(must(quoter.PriceListings(core.Market())))
		amend(script(shock).changesAt(day).Apply(core.Market()))
		if accepted, reasons, _ := takeTurns(t, core, traders, 90); len(accepted) < 30 {
			t.Fatalf("%s has the reasons %v", core.Market().Settings.BusinessDate, reasons)
		}
		core = must(dayend.Close(core.Copy())).Next
	}
}

func TestNothingIsReportedWhenNothingTrades(t *testing.T) {
	m := must(sample.Load())
	for i := range m.Contracts {
		m.Contracts[i].Suspended = true
	}
	core := must(riskcore.New(m))
	if _, reasons, _ := takeTurns(t, core, must(newTraders(m, 1)), 60); len(reasons) > 0 {
		t.Errorf("got the reasons %v", reasons)
	}
}
