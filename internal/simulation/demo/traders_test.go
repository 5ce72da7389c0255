package demo

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/riskcore"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var forRisk = []riskcore.Reason{riskcore.OverLRI, riskcore.OverLMC, riskcore.OverLOLE, riskcore.Collateral}

// stretch has the traders take some turns on a core.
func stretch(
	t *testing.T, core *riskcore.Core, traders *traders, turns int,
) (accepted []riskcore.Report, reasons map[riskcore.Reason]int, warnings int) {
	t.Helper()
	if err := traders.follow(core.Market()); err != nil {
		t.Fatal(err)
	}
	reasons = map[riskcore.Reason]int{}
	for range turns {
		report, settle, ok := traders.next()
		if !ok {
			continue
		}
		outcome := core.Decide(report)
		if settle(outcome.Accepted()); outcome.Accepted() {
			accepted = append(accepted, report)
		} else if !slices.Contains(forRisk, outcome.Reason) && traders.count%30 != 11 {
			t.Fatalf("%+v is no deliberate mistake, and gets %s", report, outcome)
		}
		reasons[outcome.Reason]++
		warnings += len(outcome.Alerts)
	}
	return accepted, reasons, warnings
}

// However long the demo runs, each stretch of it must show acceptances, warnings, and every limit at work.
func TestTradingNeverRunsDown(t *testing.T) {
	core := must(riskcore.New(must(sample.Load())))
	traders := must(newTraders(core.Market(), 1))
	const turns = 300
	for i := range 40 {
		accepted, reasons, warnings := stretch(t, core, traders, turns)
		if len(accepted) < turns*8/10 || warnings == 0 ||
			min(reasons[riskcore.OverLRI], reasons[riskcore.OverLMC], reasons[riskcore.OverLOLE],
				reasons[riskcore.Collateral]) == 0 {
			t.Fatalf("stretch %d has %d warnings and the reasons %v", i, warnings, reasons)
		}
	}
}

func TestEveryKindOfProductTrades(t *testing.T) {
	core := must(riskcore.New(must(sample.Load())))
	accepted, _, _ := stretch(t, core, must(newTraders(core.Market(), 1)), 1000)
	for _, prefix := range strings.Fields("TRM ELM ELS INF OIS1 OISFOR OISIBR USD0 USD-CALL USD-PUT NDF TFIT REPO-") {
		if !slices.ContainsFunc(accepted, func(r riskcore.Report) bool {
			return strings.HasPrefix(string(r.Symbol), prefix)
		}) {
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

// Forty-five days pass the expiry of the first swaps, and of every contract that is pushed.
func TestTradingGoesOnDayAfterDay(t *testing.T) {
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
		amend(script(shock).moves(day).Apply(core.Market()))
		if accepted, reasons, _ := stretch(t, core, traders, 90); len(accepted) < 30 {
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
	if _, reasons, _ := stretch(t, core, must(newTraders(m, 1)), 60); len(reasons) > 0 {
		t.Errorf("got the reasons %v", reasons)
	}
}
