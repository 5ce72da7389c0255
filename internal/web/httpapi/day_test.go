package httpapi_test

import (
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests close the business day, and check its reports, its payments and what carries over to the next.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// closeDay closes the business day, and dates later reports with the next one.
func (g *testGateway) closeDay() api.Close {
	g.t.Helper()
	c := post[api.Close](g, "officer", "/day/close", nil, 200)
	g.today, _ = market.ParseDate(string(c.Next))
	return c
}

// setClock puts the gateway's clock at a time in Bogotá.
func (g *testGateway) setClock(text string) {
	at, err := time.Parse("2006-01-02 15:04 -07", text+" -05")
	must(g.t, err)
	g.clockOffset.Store(int64(time.Until(at)))
}

// reportFile returns the text of a report, given a path such as "2019-01-16/settlement.csv".
func (g *testGateway) reportFile(who, path string) string {
	return g.call(who, "GET "+v1+"/reports/"+path, nil, 200)
}

func TestADayClosesIntoReportsAndPayments(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.setClock("2019-01-16 19:00")
	g.trade("ALFA-P sells 10 FUT to BIG-P", accepted)
	g.trade("NANO-P buys 4 FUT from BETA-P", accepted)
	g.enact("set accounts account=NANO-P payment_agent=BANK")
	g.setPrice("FUT", "1020")
	// The rise of 20 is worth 20,000 a contract.
	const settlement = "account,concept,amount\nALFA-P,variation,-200000.00\nBETA-P,variation,-80000.00\n" +
		"BIG-P,variation,200000.00\nNANO-P,variation,80000.00\n"

	before := g.call("viewer", "GET "+v1+"/limits", nil, 200)
	preview := post[api.Close](g, "viewer", "/day/preview", nil, 200)
	g.expect("the preview", []any{preview.Date, preview.Next, preview.Collects, preview.Pays},
		"[2019-01-16 2019-01-17 280000.00 280000.00]")
	g.expect("its report", g.reportFile("viewer", "preview/settlement.csv"), settlement)
	g.call("alfa", "GET "+v1+"/reports/preview/settlement.csv", nil, 404)
	g.call("viewer", "GET "+v1+"/reports/2019-01-16/settlement.csv", nil, 404)
	g.expect("the limits after a preview", g.call("viewer", "GET "+v1+"/limits", nil, 200), before)

	pending := g.submit("officer", "deposit accounts account=ALFA-P collateral=1", 202)
	g.call("officer", "POST "+v1+"/day/close", api.CloseRequest{Date: "2019-01-17"}, 409)
	closed := g.closeDay()
	g.expect("the margin to post", closed.ToPost, "1428000.00") // 14 contracts at 10% of 1,020,000
	g.expect("a pending command", get[api.Command](g, "viewer", pending).Status, api.Declined)

	for range 2 {
		again := post[api.Close](g, "second", "/day/close", api.CloseRequest{Date: "2019-01-16"}, 200)
		g.expect("a retry", again, closed)
		g.expect("the date", get[api.Status](g, "viewer", "/status").BusinessDate, "2019-01-17")
		g.expect("the closed days", get[api.Closes](g, "viewer", "/reports").Closes, []api.Close{closed})
		g.expect("settlement", g.reportFile("viewer", "2019-01-16/settlement.csv"), settlement)
		rows := decode[[]map[string]string](g, g.reportFile("viewer", "2019-01-16/settlement.json?q=nano"))
		g.expect("as JSON", rows, "[map[account:NANO-P amount:80000.00 concept:variation]]")
		g.expect("payments", g.reportFile("viewer", "2019-01-16/payments.csv"),
			"member,payment_agent,amount,due,payment\n"+
				"ALFA,,-200000.00,2019-01-17,2019-01-16-001\nALFA,BANK,80000.00,2019-01-17,\n"+
				"BETA,,-80000.00,2019-01-17,2019-01-16-002\nBIG,,200000.00,2019-01-17,\n")
		// 1,428,000 + 200,000.
		g.expect("ALFA's LRI: its accounts' margin and what it owes", g.limit("ALFA", riskcore.LRI).Used, "1628000.00")
		g.restart()
	}

	for _, file := range []string{"settlement", "payments", "margin", "limits", "positions"} {
		text := g.reportFile("alfa", "2019-01-16/"+file+".csv")
		if !strings.Contains(text, "ALFA") || strings.Contains(text, "BETA") || strings.Contains(text, "BIG") {
			t.Errorf("ALFA's %s:\n%s", file, text)
		}
	}
	g.call("alfa", "GET "+v1+"/reports/2019-01-16/payers.csv", nil, 403)
	g.call("viewer", "GET "+v1+"/reports/2019-01-16/settlement.xls", nil, 404)
	g.expect("totals, for a member", get[api.Close](g, "alfa", "/reports/2019-01-16").Collects, "")
	g.expect("payments, for a member", len(get[api.Payments](g, "beta", "/payments").Payments), 1)
}

func TestAnUnpaidAmountUsesTheLRIAndBecomesLate(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.setClock("2019-01-16 19:00")
	g.trade("BETA-P sells 20 FUT to BIG-P", accepted)
	g.setPrice("FUT", "1040")
	g.expect("while its collateral covers the loss", g.limit("BETA", riskcore.LRI).Used, "0.00")
	g.closeDay()
	g.expect("once it is due", g.limit("BETA", riskcore.LRI).Used, "800000.00") // 20 × 40,000

	g.enact("deposit payments payment=2019-01-16-001 paid=300000")
	g.expect("after a part is paid", g.limit("BETA", riskcore.LRI).Used, "500000.00")
	g.setClock("2019-01-17 07:58")
	g.awaitMonitor()
	g.alerts(0)
	g.setClock("2019-01-17 08:01")
	late := g.alerts(1)[0]
	g.expect("the late event", []any{late.Kind, late.Payment.Unpaid, late.Cleared.IsZero()},
		"[late_payment 500000.00 true]")

	g.closeDay()
	g.expect("a day later", g.limit("BETA", riskcore.LRI).Used, "500000.00")
	g.submit("officer", "deposit payments payment=2019-01-16-001 paid=500000.01", 422)
	g.approve("second", g.submit("officer", "deposit payments payment=2019-01-16-001 paid=500000", 202), 200)
	g.expect("once paid", []any{g.limit("BETA", riskcore.LRI).Used, g.alerts(1)[0].Cleared.IsZero()}, "[0.00 false]")
}

func TestAMissingPriceRefusesTheClose(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact("set settings name=require_prices value=yes")
	g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
	g.trade("ALFA-P buys 1 ECOF from BIG-P", accepted)
	g.setPrice("FUT", "1001")
	for _, route := range []string{"/day/preview", "/day/close"} {
		g.expect(route, post[api.Problem](g, "officer", route, nil, 422).Detail,
			"the day cannot close without today's last price of ECOF")
	}
	g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
	g.setPrice("ECOF", "1000")
	g.closeDay()
}

func TestARepeatIsKnownAfterItsDayHasClosed(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	early := g.report("ALFA-P buys 1 FUT from BIG-P")
	early.TradeDate++
	g.decide(early, "SESSION_CLOSED")
	first := g.trade("ALFA-P buys 5 FUT from BIG-P", accepted)
	rejected := g.trade("ALFA-P buys 500 FUT from BIG-P", "LRI")
	g.closeDay()

	g.decide(early, "SESSION_CLOSED") // its answer stands, though its day has come
	// SecondaryTradeReportID has the trade's registration number, which tells a repeat from a new trade.
	reused := first
	reused.TradeDate = g.today
	g.expect("an id used again the next day", g.venue("BVC").Report(reused).Get(tag.SecondaryTradeReportID), 2)
	g.decide(g.annulment(first), "UNKNOWN_TRADE") // it must not find today's trade of that id

	for range 2 {
		g.expect("the repeat", g.venue("BVC").Report(first).Get(tag.SecondaryTradeReportID), 1)
		g.decide(rejected, "LRI")
		g.decide(early, "SESSION_CLOSED")
		other := first
		other.Quantity = "6"
		unknown := first
		unknown.ID = riskcore.ReportID(g.newID())
		g.decide(other, "DUPLICATE_ID")
		g.decide(unknown, "SESSION_CLOSED")
		g.expect("the position", get[api.Account](g, "viewer", "/accounts/ALFA-P").Positions[0].Quantity, 10)
		g.closeDay()
		g.restart()
	}
	g.expect("a trade of the second day", g.venue("BVC").Report(reused).Get(tag.SecondaryTradeReportID), 2)
	g.expect("the new day's tape", len(get[api.Decisions](g, "viewer", "/decisions").Decisions), 0)
}
