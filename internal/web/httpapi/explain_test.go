package httpapi_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a rejection's explanation and a what-if agree with what real trades then do. A decision's Then
// explains it as the book stood at that moment, and its Now as the book stands at present. harness_test.go explains the
// market, the operators and the syntax of trades and edits.

// overruns describes each limit that a trade would exceed, as "ALFA LRI <before> to <after> of <size>".
func overruns(e *api.Explanation) []string {
	return mapEach(slices.DeleteFunc(slices.Clone(e.Limits), func(m api.LimitMove) bool { return !m.Overrun }),
		func(m api.LimitMove) string {
			return fmt.Sprintf("%s %s %s to %s of %s", m.Member, m.Limit, m.Before, m.After, m.Size)
		})
}

// remedies describes each deposit that would let a trade pass, by its kind, member, account or underlying, and amount.
func remedies(e *api.Explanation) []string {
	return mapEach(e.Remedies, func(r api.Remedy) string {
		return fmt.Sprintf("%s %s %s%s %s", r.Kind, r.Member, r.Account, r.Underlying, r.Amount)
	})
}

func TestARejectionIsExplained(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	// Each case first trades the quantity held. The quantity asked is then rejected, and largest is the most that
	// passes.
	for name, c := range map[string]struct {
		reason, trade        string
		held, asked, largest int
		overruns, remedies   string
	}{
		"LRI": {
			reason: "LRI", trade: "NANO-P sells %d FUT to BIG-P", held: 30, asked: 95, largest: 70,
			overruns: "[ALFA LRI 3000000.00 to 12500000.00 of 10000000.00]",
			remedies: "[collateral ALFA NANO-P 2500000.00]",
		},
		"LMC": {
			reason: "LMC", trade: "BETA-P sells %d FUT to BIG-P", held: 100, asked: 100, largest: 45,
			overruns: "[BETA LMC 5500000.00 to 11000000.00 of 8000000.00]",
			remedies: "[extra_lmc BETA  3000000.00]",
		},
		"LOLE": {
			reason: "LOLE", trade: "BETA-P sells %d ECOF to BIG-P", held: 120, asked: 200, largest: 180,
			overruns: "[BETA LOLE 12000.00 to 32000.00 of 30000.00]",
			remedies: "[gole BETA ECOPETROL 2000]",
		},
		"COLLATERAL": {
			reason: "COLLATERAL", trade: "ALFA-C sells %d NDF to BIG-P", held: 4000, asked: 7500, largest: 6000,
			overruns: "[]",
			remedies: "[collateral ALFA ALFA-C 150000.00]",
		},
		"both sides": {
			reason: "LRI", trade: "BETA-P sells %d FUT to ALFA-P", held: 10, asked: 190, largest: 90,
			overruns: "[ALFA LRI 1000000.00 to 20000000.00 of 10000000.00 " +
				"BETA LMC 550000.00 to 11000000.00 of 8000000.00]",
			remedies: "[collateral ALFA ALFA-P 10000000.00 extra_lmc BETA  3000000.00]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := startGateway(t)
			trade := func(quantity int, want string) riskcore.Report {
				return g.trade(fmt.Sprintf(c.trade, quantity), want)
			}
			trade(c.held, accepted)
			trade(c.asked, c.reason)
			trade(c.largest+1, c.reason)
			largest := trade(c.largest, accepted)

			var d api.DecisionDetail
			for restarted := range 2 {
				if restarted == 1 {
					g.restart()
				}
				d = get[api.DecisionDetail](g, "viewer", "/decisions/2")
				g.expect("then", []any{d.Then.Reason, d.Then.LargestQuantity, overruns(d.Then), remedies(d.Then)},
					[]any{c.reason, c.largest, c.overruns, c.remedies})
				g.expect("now", d.Now.LargestQuantity, 0)
			}
			// Nobody read the third decision before the restart.
			g.expect("the next", get[api.DecisionDetail](g, "viewer", "/decisions/3").Then.LargestQuantity, c.largest)

			g.annul(largest)
			edits := mapEach(d.Then.Remedies, func(r api.Remedy) api.Edit { return r.Edit })
			g.call("officer", "POST "+v1+"/commands", api.Request{ID: "remedy", Reason: "a test", Edits: edits}, 202)
			g.approve("second", "/commands/remedy", 200)
			g.expect("now", get[api.DecisionDetail](g, "viewer", "/decisions/2").Now.Decision, accepted)
			trade(c.asked+1, c.reason)
			trade(c.asked, accepted)
		})
	}
}

// expectImpacts checks that each limit's present use is what a what-if gave for it. side is before or after.
func (g *testGateway) expectImpacts(impacts []api.LimitMove, side func(api.LimitMove) api.Decimal) {
	g.t.Helper()
	for _, m := range impacts {
		g.expect(fmt.Sprint(m.LimitKey), g.limit(m.Member, m.Limit).Used, side(m))
	}
}

func before(m api.LimitMove) api.Decimal { return m.Before }
func after(m api.LimitMove) api.Decimal  { return m.After }

func TestWhatIfOfATrade(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 10 FUT to BIG-P", accepted)
	e := post[api.Explanation](g, "viewer", "/what-if", api.Trade{
		Symbol: "FUT", Quantity: "85", Price: "1000", Buyer: "BIG-P", Seller: "ALFA-P",
	}, 200)
	// Of 95 FUT, each uses 100,000 of ALFA's LRI, 45,000 of the buyer's LMC and 55,000 of the seller's.
	g.expect("the LRI and the LMC of each side", mapEach(e.Limits, after), "[0.00 9500000.00 4275000.00 5225000.00]")
	g.awaitMonitor()
	g.expectImpacts(e.Limits, before)
	g.expect("the tape and the alerts", []any{g.tape("viewer", ""), g.alerts(0)}, "[[1] []]")
	r := g.trade("ALFA-P sells 85 FUT to BIG-P", accepted)
	g.expectImpacts(e.Limits, after)

	e = post[api.Explanation](g, "viewer", "/what-if", api.Trade{Venue: "BVC", Action: "cancel", Ref: r.ID}, 200)
	g.expect("an annulment", mapEach(e.Limits, after), "[0.00 1000000.00 450000.00 550000.00]")
	g.annul(r)
	g.expectImpacts(e.Limits, after)
}

func TestWhatIfOfAnIDThatHasItsAnswer(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 101 FUT to BIG-P", "LRI")
	e := post[api.Explanation](g, "viewer", "/what-if", get[api.Decision](g, "viewer", g.latestDecision()).Trade, 200)
	// 100 would pass under a new id, so the largest quantity is left empty rather than given as 0.
	g.expect("the answer", []any{e.Reason, e.LargestQuantity}, "[LRI ]")
}

func TestWhatIfOfANewIDSaysThatNothingPasses(t *testing.T) {
	g := startGateway(t)
	g.submit("officer", "set members member=ALFA status=reduce_only; set contracts symbol=FUT max_quantity=4", 200)
	g.trade("ALFA-P sells 5 FUT to BIG-P", "VOLUME_FILTER")
	trade := get[api.Decision](g, "viewer", g.latestDecision()).Trade
	trade.ID = "unused"
	e := post[api.Explanation](g, "viewer", "/what-if", trade, 200)
	g.expect("the answer", []any{e.Reason, e.LargestQuantity}, "[VOLUME_FILTER 0]")
}

func TestWhatIfOfAShock(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 50 FUT to BIG-P", accepted)
	g.trade("NANO-P buys 100 ECOF from BIG-P", accepted)
	shock := post[api.ShockResult](g, "viewer", "/what-if/prices", api.Shock{
		Moves: []api.PriceMove{{PricePct: "-20"}, {Group: "USD", PricePct: "10"}},
	}, 200)
	// FUT: 5,500,000 of margin and 5,000,000 lost. ECOF: 80,000 and 200,000.
	g.expect("ALFA's LRI", overruns(&api.Explanation{Limits: shock.Limits}),
		"[ALFA LRI 5100000.00 to 10780000.00 of 10000000.00]")
	g.awaitMonitor()
	g.expectImpacts(shock.Limits, before)
	g.alerts(0)
	g.call("feed", "POST "+v1+"/prices", csv("symbol,last\nFUT,1100\nTRM,1100\nECOF,800\nECOPETROL,800"), 200)
	g.expectImpacts(shock.Limits, after)
}

func TestRejectionsAreExplainedAgainAfterAFloodThatNobodyRead(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	const tooLarge = "NANO-P sells 125 FUT to BIG-P"
	flood := make([]riskcore.Report, 600) // more than may wait for an explanation
	for i := range flood {
		flood[i] = g.report(tooLarge)
	}
	g.burst(flood...)
	g.await("room for another explanation", func() bool {
		g.trade(tooLarge, "LRI")
		return get[api.DecisionDetail](g, "viewer", g.latestDecision()).Then != nil
	})
	g.expect("the first", get[api.DecisionDetail](g, "viewer", "/decisions/1").Then.LargestQuantity, 100)
}
