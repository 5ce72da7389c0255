package httpapi_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests follow the future ECOF through physical delivery, from the seller's notices to the fees for being late.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// listBasket lets ECOF deliver either of two shares, and makes today its last trading day.
func (g *testGateway) listBasket() {
	g.t.Helper()
	g.enact(`add securities security=ECOPETROL kind=share haircut_pct=10;
		add securities security=OTHER kind=share haircut_pct=10;
		add deliverables symbol=ECOF security=ECOPETROL conversion_factor=1;
		add deliverables symbol=ECOF security=OTHER conversion_factor=0.5;
		set contracts symbol=ECOF last_trading_day=` + g.today.String())
}

// notice returns a seller's notice, with a new id, of the security that it will deliver for a quantity of ECOF.
func (g *testGateway) notice(account market.AccountID, security market.Symbol, quantity api.Decimal) api.Notice {
	return api.Notice{
		ID: api.CommandID(g.newID()), Account: account, Symbol: "ECOF",
		Deliverables: []api.Deliverable{{Security: security, Quantity: quantity}},
	}
}

// reportRows returns the rows of a CSV report without its header, separated by spaces.
func (g *testGateway) reportRows(who, report string) string {
	g.t.Helper()
	_, rows, _ := strings.Cut(g.call(who, "GET "+v1+"/reports/"+report+".csv", nil, 200), "\n")
	return strings.Join(strings.Fields(rows), " ")
}

func TestEachWindowTakesItsOwnNotices(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("NANO-P sells 10 ECOF to BIG-P", accepted)
	g.listBasket()
	// From 19:00 the account's member has an hour to give notice, then its clearing member, and then the officers.
	for _, c := range []struct {
		time, who string
		security  market.Symbol
		quantity  api.Decimal
		status    int
	}{
		{"18:59", "nano", "OTHER", "1", 409},
		{"19:00", "beta", "OTHER", "1", 422}, // not its account
		{"19:00", "nano", "OTHER", "0", 422},
		{"19:00", "nano", "OTHER", "10", 200},
		{"19:59", "nano", "OTHER", "3", 200}, // in place of the 10
		{"20:00", "nano", "OTHER", "1", 409},
		{"20:00", "alfa", "OTHER", "8", 422},
		{"20:59", "alfa", "ECOPETROL", "2", 200},
		{"21:00", "alfa", "OTHER", "1", 409},
		{"21:59", "officer", "OTHER", "1", 200},
		{"22:00", "officer", "OTHER", "1", 409},
	} {
		g.setClock("2019-01-16 " + c.time)
		notice := g.notice("NANO-P", c.security, c.quantity)
		for range 2 { // a retry adds nothing
			g.call(c.who, "POST "+v1+"/notices", notice, c.status)
		}
	}
	g.restart()
	g.expect("notices", g.reportRows("nano", "today/notices"), "NANO-P,ECOF,OTHER,,4 NANO-P,ECOF,ECOPETROL,,2")
	g.expect("another's", g.reportRows("beta", "today/notices"), "")
}

func TestADeliveryCountsAsRiskUntilItIsRecordedAndIsChargedIfLate(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact("add tariff fee=late from=0 charge=late_event per=each rate=7; " +
		"add tariff fee=interest from=0 charge=late_interest per=year_pct rate=36.5")
	g.trade("ALFA-P sells 300 ECOF to BETA-P", accepted)
	g.trade("ALFA-C buys 1 FUT from BIG-P", accepted)
	g.listBasket()
	for range 4 {
		g.setClock(g.today.String() + " 19:00")
		if g.today.String() == "2019-01-21" {
			g.trade("ALFA-P sells 1 ECOF to BETA-P", "CONTRACT_CLOSED")
		}
		g.closeDay()
	}
	g.setPrice("FUT", "900") // ALFA-C loses 100,000, which ALFA will pay late
	g.closeDay()
	g.setClock("2019-01-23 09:00")
	// exposure returns the shares that ALFA owes, the risk of its account, and the collateral retained from the buyer.
	exposure := func() []api.Decimal {
		return []api.Decimal{
			g.limit("ALFA", riskcore.LOLE).Used, get[api.Account](g, "alfa", "/accounts/ALFA-P").Risk,
			get[api.Account](g, "beta", "/accounts/BETA-P").Retained,
		}
	}
	g.expect("before", exposure(), "[30000.00 300000.00 300000.00]") // 300 × 100 shares, and 300 × 1,000 of margin
	g.expect("the seller's pair", g.reportRows("alfa", "today/pairs"),
		"ALFA-P,,2019-01-23-0001,2019-01-23,ECOF,clearing_house,ECOPETROL,DECEVAL,300,30000,1000,3000000.00,0,0.00,")
	g.expect("the buyer's transfers", g.reportRows("beta", "today/transfers"),
		"BETA,CUD,2019-01-23,COP,in,3000000,3000000 BETA-P,DECEVAL,2019-01-23,ECOPETROL,out,30000,0")
	g.expect("another member's", g.reportRows("nano", "today/pairs")+g.reportRows("nano", "2019-01-22/transfers"), "")
	g.call("alfa", "GET "+v1+"/reports/today/fund.csv", nil, 403)
	g.call("alfa", "GET "+v1+"/reports/today/stress.csv", nil, 403)
	g.call("viewer", "GET "+v1+"/reports/today/settlement.csv", nil, 404)
	g.submit("officer", "release accounts account=BETA-P collateral=999700001", 422)

	g.setClock("2019-01-23 10:00")
	g.expect("after ten", g.reportRows("beta", "today/transfers"),
		"BETA-P,CUD,2019-01-23,COP,in,3000000,3000000 BETA-P,DECEVAL,2019-01-23,ECOPETROL,out,30000,0")
	const confirm = "deposit confirmations due=2019-01-23 "
	receipts := confirm + "party=ALFA-P asset=ECOPETROL received=10000;" +
		confirm + "party=BETA-P asset=COP received=3000000"
	g.approve("second", g.submit("officer", receipts, 202), 200)
	g.restart()
	g.expect("after a third", exposure(), "[20000.00 200000.00 0.00]")

	g.setClock("2019-01-23 16:01")
	g.await("an alert", func() bool {
		return strings.Contains(g.call("alfa", "GET "+v1+"/alerts", nil, 200), "ALFA-P is late with 20000 ECOPETROL")
	})
	g.expect("the buyer's alerts", get[api.Alerts](g, "beta", "/alerts").Alerts, "[]")
	g.enact(confirm + "party=ALFA-P asset=ECOPETROL received=20000; " +
		"deposit payments payment=2019-01-22-001 paid=100000")
	g.expect("after all", exposure(), "[0.00 0.00 0.00]")
	g.closeDay()
	// A day's interest on that payment is 100,000 × 36.5% / 365.
	g.expect("fees", g.reportRows("viewer", "2019-01/fees"),
		"ALFA,late,late_event,each,2,7,14.00 ALFA,interest,late_interest,year_pct,2.739726,36.5,100.00")
	g.expect("another's fees", g.reportRows("beta", "2019-01/fees"), "")
}
