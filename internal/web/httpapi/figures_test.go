package httpapi_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests check the figures that the API serves for members, accounts, margins, history and metrics.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

func TestFromMemberDownToTheScenarioCurve(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-C sells 30 FUT to BIG-P", accepted)
	g.trade("NANO-P buys 10 FUT from BIG-P", accepted)
	m := get[api.MemberDetail](g, "alfa", "/members/ALFA")
	// ALFA-C needs 3,000,000 and has 1,000,000, and NANO-P adds 1,000,000 to the LRI. The LMC is 30 × 55,000.
	g.expect("ALFA", []any{m.Accounts, m.Totals, m.BindingScenario, m.Limits[0].Used, m.Limits[1].Used},
		"[2 {3000000.00 1000000.00 2000000.00 1650000.00} 11 3000000.00 1650000.00]")
	g.expect("NANO", m.Members, "[{NANO non_clearing active 1 {1000000.00 0.00 1000000.00 0.00}}]")
	g.expect("a fall", m.CallScenarios[0], "{-11 450000.00}") // NANO-P loses 500,000 and needs 50,000 less
	g.expect("the position", get[api.Account](g, "alfa", "/accounts/ALFA-C").Positions[0].Quantity, -30)

	steps := get[api.Margin](g, "alfa", "/accounts/ALFA-C/margin?scenario=11")
	curve := steps.Groups[0].Columns
	// After a rise of 5%, each of the 30 FUT needs 105,000 and has lost 50,000.
	g.expect("in the scenario that binds", []any{steps.Margin, steps.CallLoss, len(curve), curve[0], curve[10]},
		"[3150000.00 1500000.00 11 {-10 0 -3150000.00 0.00 false} {10 0 3150000.00 0.00 true}]")
}

func number(d api.Decimal) decimal.Decimal { return decimal.RequireFromString(string(d)) }

// The sums that api.Margin documents must hold on the sample market, which has options, repos, spreads and offsets.
func TestTheSampleMarketsFiguresAddUp(t *testing.T) {
	slow.Skip(t)
	g := newTestGateway(t)
	g.config.Seed = sample.Load
	g.start()
	g.call("feed", "POST "+v1+"/prices", csv("symbol,last\nTRM,3400\nTRMH19F,3410\nECOPETROL,2500"), 200)
	used := map[string]decimal.Decimal{}
	for _, row := range get[api.Table](g, "viewer", "/market/accounts").Rows {
		a := get[api.Account](g, "officer", "/accounts/"+row["account"])
		m := get[api.Margin](g, "second", "/accounts/"+row["account"]+"/margin")
		segments := map[string]decimal.Decimal{}
		margin := decimal.Zero
		for _, s := range m.Groups {
			groupMargin := number(s.NetLoss).Add(number(s.SpreadCost)).Sub(number(s.Credit)).Add(number(s.Adjustment))
			segments[string(s.Segment)] = segments[string(s.Segment)].Add(groupMargin)
		}
		for _, total := range segments {
			margin = margin.Add(decimal.Max(total, decimal.Zero))
		}
		if margin.Sub(number(a.Margin)).Abs().GreaterThan(decimal.New(10, -2)) { // each step is rounded to the centavo
			t.Errorf("%s: the steps come to %s, and the margin is %s", a.Account, margin, a.Margin)
		}
		uncovered := number(m.IntradayMargin).Add(number(m.Unsettled)).Sub(number(m.Collateral))
		g.expect(row["account"]+"'s risk", a.Risk, decimal.Max(decimal.Zero, uncovered).StringFixed(2))
		lri := string(a.ClearingMember) + "LRI"
		lmc := string(a.ClearingMember) + "LMC"
		used[lri] = used[lri].Add(number(a.Risk))
		used[lmc] = used[lmc].Add(number(a.CallRisk))
	}
	for _, l := range get[api.Limits](g, "viewer", "/limits").Limits {
		if key := string(l.Member) + string(l.Limit); l.Underlying == "" {
			g.expect(key, l.Used, used[key].StringFixed(2))
		}
	}

	// Absurd prices that two officers let through must leave the pages that would show it readable.
	for _, rows := range []csv{
		"symbol,last,volatility_pct\nTRM,999999999,\nTRMH19F,999999999,\nUSD0H19CE0325000,,999999999999999",
		"symbol,last,volatility_pct,dividends\nTRM,0.000000001,,\nTRMH19F,0.000000001,,\n" +
			"USD0H19CE0325000,,0.00000000000000000000000000001,999999999",
	} {
		waiting := post[api.PriceReceipt](g, "officer", "/prices", rows, 202).Command
		g.call("second", "POST "+v1+"/commands/"+string(waiting.ID)+"/approve", nil, 200)
		for _, path := range []string{
			"/accounts/M007-C1", "/accounts/M007-C1/margin?scenario=-11",
			"/members/M007", "/members/M007/history", "/alerts",
		} {
			g.call("viewer", "GET "+v1+path, nil, 200)
		}
	}
}

func TestHistoryComesDownFromAPeakThatNoSnapshotSaw(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	spike := g.report("ALFA-P sells 95 FUT to BIG-P")
	g.burst(spike, g.annulment(spike))
	g.restart()
	points := get[api.History](g, "alfa", "/members/ALFA/history").Series[0].Points
	peak := slices.IndexFunc(points, func(p api.Point) bool { return p.PeakPct == "95.00" })
	if peak < 0 || points[peak].UsedPct != "0.00" {
		t.Errorf("no point has a peak of 95%% and no use: %v", points)
	}
}

func TestHistoryKeepsPeaksAndSurvivesARestart(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	// storePoint lets a minute pass, so that the monitor adds a point to the history.
	storePoint := func() {
		g.awaitMonitor()
		g.clockOffset.Add(int64(time.Minute))
		g.awaitMonitor()
	}
	g.trade("ALFA-P sells 20 FUT to BIG-P", accepted)
	storePoint()
	spike := g.report("ALFA-P sells 75 FUT to BIG-P")
	g.burst(spike, g.annulment(spike), g.report("ALFA-P sells 10 FUT to BIG-P"))
	storePoint()
	g.trade("ALFA-P sells 10 FUT to BIG-P", accepted)
	g.restart()

	// A slow machine may store more points, but these come in this order.
	points := get[api.History](g, "alfa", "/members/ALFA/history").Series[0].Points
	want := []api.Decimal{"0.00", "20.00", "95.00", "40.00"}
	for i, p := range points {
		if len(want) > 0 && p.PeakPct == want[0] {
			want = want[1:]
		}
		if i > 0 && p.Time.Before(points[i-1].Time) {
			t.Errorf("out of order: %v", points)
		}
	}
	if len(want) > 0 || points[len(points)-1].UsedPct != "40.00" {
		t.Errorf("no peak of %v in %v", want, points)
	}
}

func TestStatusAndMetrics(t *testing.T) {
	g := startGateway(t)
	g.decide(g.trade("ALFA-P sells 95 FUT to BIG-P", accepted), accepted) // and its repeat
	g.trade("ALFA-P sells 6 FUT to BIG-P", "LRI")
	g.submit("officer", "deposit members member=ALFA capital=1", 202)
	g.submit("officer", "set venues venue=SEN halted=yes", 200)
	var s api.Status
	g.await("the latency of three checks", func() bool {
		s = get[api.Status](g, "viewer", "/status")
		return s.Latency[0].Count == 3 && s.Latency[1].Count > 0
	})
	g.expect("the status", []any{s.BusinessDate, s.Accepted, s.Rejected, s.OpenAlerts, s.PendingCommands},
		"[2019-01-16 1 1 1 1]")
	// BVC is connected and has reported. SEN is halted and has not.
	g.expect("the venues", mapEach(s.Venues, func(v api.Venue) string {
		return fmt.Sprint(v.Connected, v.Halted, v.LastReport.IsZero())
	}), "[true false false false true true]")

	metrics := g.call("viewer", "GET /metrics", nil, 200)
	for _, line := range []string{
		`decisions_total{decision="accepted",reason="",venue="BVC"} 1`,
		`decisions_total{decision="rejected",reason="LRI",venue="BVC"} 1`,
		`limit_used{limit="LRI",member="ALFA",underlying=""} 9.5e+06`,
		`limit_size{limit="LOLE",member="BETA",underlying="ECOPETROL"} 30000`,
		`venue_connected{venue="BVC"} 1`, `venue_connected{venue="SEN"} 0`, `venue_halted{venue="SEN"} 1`,
		`latency_seconds_count{stage="check"} 3`, `open_alerts 1`, `pending_commands 1`, `market_halted 0`,
	} {
		if !strings.Contains(metrics, "\nriskgate_"+line+"\n") {
			t.Errorf("no metric %s", line)
		}
	}
}
