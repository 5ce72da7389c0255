package demo

import (
	"testing"

	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/riskcore"
)

// However long the demo runs, each stretch of it must show acceptances, warnings, and every limit at work.
func TestTradingNeverRunsDown(t *testing.T) {
	m, err := sample.Load()
	if err != nil {
		t.Fatal(err)
	}
	core, err := riskcore.New(m)
	if err != nil {
		t.Fatal(err)
	}
	traders := newTraders(m, 1)
	const stretch = 300
	for i := range 40 {
		reasons, warnings := map[riskcore.Reason]int{}, 0
		for range stretch {
			report, settle := traders.next()
			outcome := core.Decide(report)
			settle(outcome.Accepted())
			reasons[outcome.Reason]++
			warnings += len(outcome.Alerts)
		}
		if reasons[""] < stretch*8/10 || warnings == 0 ||
			min(reasons[riskcore.OverLRI], reasons[riskcore.OverLMC], reasons[riskcore.OverLOLE], reasons[riskcore.Collateral]) == 0 {
			t.Fatalf("stretch %d has %d warnings and the reasons %v", i, warnings, reasons)
		}
	}
}
