package console_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show a spread, which is a trade with several legs, on the tape, in transfers and in what-if.
// browser_test.go explains how a tab is driven, and gateway_test.go who is who in the market.

// spread returns a report in which buyer buys the quantity near of TRMH19F, and sells the quantity far of TRMM19F.
func (g *testGateway) spread(buyer market.AccountID, near, far market.Numeral) riskcore.Report {
	r := g.sale()
	r.Symbol = "TRM-1x2"
	r.Quantity = near
	r.Price = "-19.83"
	r.Buyer.Account = buyer
	r.Seller.Account = "M002-P"
	r.Legs = []riskcore.Leg{
		{Symbol: "TRMH19F", Quantity: near, Price: "3149.86"},
		{Symbol: "TRMM19F", Quantity: far, Price: "3169.69", Sold: true},
	}
	return r
}

func TestASpreadIsShownAndAllocatedByItsLegs(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	g.accept(g.spread("M001-D", "10", "20"))
	b := g.signIn("giver", memberOf("M001"), "en")
	b.visit("/tape?symbol=TRMM19F")
	b.expect("#tape tr.accepted", "+TRMH19F −2×TRMM19F10Spread")
	file := b.export("tape")
	for _, row := range []string{",TRMH19F,,,10,3149.86,M001-D,,", ",TRMM19F,,,20,3169.69,,M001-D,"} {
		if !strings.Contains(file, row) {
			t.Errorf("the tape's file lacks %s:\n%s", row, file)
		}
	}

	b.click("#tape td a", "")
	b.expect("#legs tr[data-key='2']", "2SellTRMM19F203,169.69")
	b.click("#wholes tr[data-key='buy M001-D'] button", "Allocate")
	b.expect("dialog", "Leg 2Sell · 2×TRMM19F · 3,169.69")
	b.fill("#action-to", "M001-C1")
	b.fill("#action-quantity", "4")
	b.submitDialog("The client's order", "Allocate")
	b.expect("#holders", "2TRMM19FM001-C1SellClientM0018")
	b.click("#holders tr[data-key='2 sell M001-D'] button", "Allocate")
	b.fill("#action-to", "M001-P")
	b.fill("#action-quantity", "3")
	b.submitDialog("The rest", "Allocate")
	b.expect("#holders", "2TRMM19FM001-PSellOwnM0013")
	b.expect("#wholes", "M001-DBuyDailyM0014") // the 6 and 9 left of the legs make 4 whole spreads of 1 by 2
	b.visit("/moves")
	b.expect("#moves", "Allocation+TRMH19F −2×TRMM19FBuy4Spread")
	b.expect("#moves", "AllocationTRMM19FSell33,169.69")
}

func TestARejectedSpreadIsTriedInWhatIf(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	g.venue.Report(g.spread("M007-C1", "900", "1800"))
	b := g.signIn("officer", officer, "es-CO")
	b.visit("/decisions/1")
	b.expect("#then .largest", "de 900 spreads solicitados")
	b.click("a.button", "Llevar al simulador")
	b.expect("#outcome .largest", "de 900 spreads solicitados")
	b.fill("#spread-quantity1", "1")
	b.fill("#spread-quantity2", "2")
	b.click("#spread button", "Agregar una pata")
	b.fill("#spread-symbol3", "NONE")
	b.fill("#spread-quantity3", "1")
	b.fill("#spread-price3", "3189,52")
	b.click("#spread button.primary", "")
	b.expect("#outcome .ruling", "leg 3: no contract has this symbol")
	b.click("#spread button", "Quitar")
	b.expectNo("#spread-symbol3", "")
	b.click("#spread button.primary", "")
	b.expect("#outcome .ruling .good", "")
}
