package httpapi_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover spreads, which are trades with several legs. harness_test.go explains the market, the operators and
// the syntax of trades and edits.

func TestWhatIfTakesASpread(t *testing.T) {
	g := startGateway(t)
	// Each spread of one FUT and five ECOF needs 105,000, so 95 fit in ALFA's LRI of 10,000,000.
	spread := api.Trade{Buyer: "ALFA-P", Seller: "BIG-P", Legs: []api.Leg{
		{Side: "buy", Symbol: "FUT", Quantity: "100", Price: "1000"},
		{Side: "sell", Symbol: "ECOF", Quantity: "500", Price: "1000"},
	}}
	e := post[api.Explanation](g, "viewer", "/what-if", spread, 200)
	g.expect("the verdict", []any{e.Reason, e.Spreads, e.Limits[0].After}, "[LRI 100 10500000.00]")
	// Its LOLE of 30,000 shares stops it sooner, at 300 ECOF.
	g.expect("the largest quantity", e.LargestQuantity, "60")

	spread.Legs[1].Quantity = "many"
	g.expectWhatIfRefused(spread, `leg 2, column quantity`)
	spread.Legs[1].Quantity = "1"
	spread.Legs[1].Side = "short"
	g.expectWhatIfRefused(spread, `legs[1].side`)
	spread.Legs = spread.Legs[:1]
	g.expect("one leg", post[api.Explanation](g, "viewer", "/what-if", spread, 200).Reason, "BAD_SPREAD")
}

// expectWhatIfRefused checks that the what-if of a trade is refused with 422 and a text that contains want.
func (g *testGateway) expectWhatIfRefused(trade api.Trade, want string) {
	g.t.Helper()
	if text := g.call("viewer", "POST "+v1+"/what-if", trade, 422); !strings.Contains(text, want) {
		g.t.Errorf("got %s, want %s", text, want)
	}
}

func TestAMemberSeesOnlyItsOwnPartOfASpread(t *testing.T) {
	g := startGateway(t)
	legs := []riskcore.Leg{
		{Symbol: "FUT", Quantity: "2", Price: "1000"}, {Symbol: "ECOF", Quantity: "6", Price: "1000", Sold: true},
	}
	spread := g.report("ALFA-P buys 2 LABEL from BIG-P")
	spread.Legs = legs
	g.decide(spread, accepted)
	d := get[api.DecisionDetail](g, "alfa", "/decisions/1")
	g.expect("its holders", d.Holders, "[{ALFA-P ALFA own 1 FUT buy 2} {ALFA-P ALFA own 2 ECOF sell 6}]")
	g.expect("its whole spreads", d.SpreadHolders, "[{ALFA-P ALFA own 0  buy 2}]")

	// A correction that takes the trade to other members shows the first one none of its legs.
	correction := g.report("BETA-P buys 2 LABEL from BIG-P")
	correction.Action = riskcore.Correct
	correction.Ref = spread.ID
	correction.Legs = legs
	g.decide(correction, accepted)
	d = get[api.DecisionDetail](g, "alfa", "/decisions/2")
	g.expect("the correction's terms", []any{d.Legs, d.Spreads}, "[[] ]")
	g.expect("alfa's searches", []any{g.tape("alfa", "symbol=ECOF"), g.tape("alfa", "q=ecof")}, "[[1] [1]]")
	g.expect("the others'", []any{g.tape("beta", "symbol=ECOF"), g.tape("viewer", "symbol=NDF")}, "[[2] []]")
	g.expectHidden("alfa", "BETA", "BIG")
}
