package console_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
)

// These tests allocate and give up a trade, close the day and record a payment in the console. browser_test.go explains
// how a tab is driven, and gateway_test.go who is who in the market.

// reportPages returns the pages that show a day's reports.
func reportPages(date market.Date) (pages []string) {
	for _, report := range dayend.Reports {
		pages = append(pages, "/day/"+date.String()+"?report="+string(report))
	}
	return pages
}

func TestATradeIsAllocatedAndGivenUpToAnotherMember(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	trade := g.sale()
	trade.Buyer.Account = "M001-D"
	trade.Seller.Account = "M002-P"
	trade.Quantity = "900"
	g.accept(trade)
	giver := g.signIn("giver", memberOf("M001"), "en")
	taker := g.signIn("taker", memberOf("M007"), "es-CO")
	// transfer presses the button verb in the row of the account holder, and fills in and sends its dialog.
	transfer := func(holder, verb, field, to, quantity string) {
		t.Helper()
		giver.click("#holders tr[data-key='buy "+holder+"'] button", verb)
		giver.fill("#action-"+field, to)
		giver.fill("#action-quantity", quantity)
		giver.submitDialog("The client's order", verb)
	}

	giver.visit("/accounts/M001-D")
	giver.click(".notice a", "Go to its trades")
	giver.click("#tape td a", "")
	transfer("M001-D", "Allocate", "to", "M001-C1", "6")
	giver.expect("#holders", "M001-C1BuyClientM0016")
	transfer("M001-D", "Give up", "to_member", "M007", "890")
	transfer("M001-C1", "Give up", "to_member", "M007", "2")

	accept := func(row string) {
		t.Helper()
		taker.click("#offers tr:"+row+" button", "Aceptar")
		taker.fill("#action-to", "M007-C1")
		taker.click("dialog button.primary", "Aceptar")
		taker.expectNo("dialog", "")
	}
	taker.expect(".menu a[href='#/moves'] .count", "2")
	taker.visit("/moves")
	accept("nth-child(2)")
	taker.click(".toast .critical a", "Ver por qué")
	taker.expect("h1 + .notes", "Give-up · Excede el LRI")
	taker.expect("#then .largest", "de 890 solicitados")
	taker.visit("/moves")
	accept("first-child")
	taker.expect("#moves", "En firme")
	taker.click("#offers tr:only-child button", "Denegar")
	taker.click("dialog button.primary", "Denegar")
	taker.expect("#offers", "No hay give-ups")

	giver.visit("/tape")
	giver.expect("#tape tr.accepted:first-child .verdict", "Give-up")
	giver.expect("#tape tr:has(.moved)", "to M001-C1from M001-DAllocation")

	taker.visit("/accounts/M007-C1")
	taker.click("#positions tr[data-key^=TRMH19F] button", "Traspasar")
	taker.fill("#action-to", "M007-P")
	taker.fill("#action-quantity", "1")
	taker.submitDialog("Cuenta equivocada", "Traspasar")
	taker.expect(".toast .good", "Traspaso · 1 TRMH19F")
}

func TestADayIsClosedAndItsPaymentFreesTheLRI(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	first := g.signIn("first officer", officer, "en")
	second := g.signIn("second officer", officer, "en")
	// M007 sells far below the last price, so it is sure to owe.
	loss := g.sale()
	loss.Price = "3100"
	g.accept(loss)
	today := g.date.String()
	second.visit("/tape")
	second.expect("#tape td", string(loss.ID))
	second.click("button", "Pause")

	first.visit("/day")
	first.click("#today a", "Preview the close")
	first.expect("#report-payments", "M007")
	first.click("button", "Close the day")
	first.expect("dialog .notice", "cannot be undone")
	first.fill("#action-reason", "End of the session")
	first.click("dialog button.primary", "Close "+today)
	first.expect("dialog .fault", "Required")
	first.fill("#action-date", today)
	first.loseAnswerTo("/day/close")
	first.click("dialog button.primary", "Close")
	first.expect("dialog .notice.critical", "does not answer")
	first.expect("dialog .notice", "already closed")
	first.click("dialog button.primary", "Close")
	first.expect("#close", "End of the session")
	second.expect("#tape", "No trade has been reported yet")

	first.click(".tabs a", "Settlement")
	first.fill("#report-settlement input", "m007-c1")
	first.expectNo("#report-settlement", "M001")
	first.expect("#report-settlement", "M007-C1Variation-")
	file := first.download("report-settlement", "settlement-"+today+".csv")
	if !strings.HasPrefix(file, "account,concept,amount\n") || !strings.Contains(file, "M001-P,variation,") {
		t.Errorf("the file is not the whole report:\n%s", file)
	}
	first.visit("/day")
	first.expect("#closes tbody tr:only-child", today)

	const used = "document.querySelector('#limits td[data-label=Used]').textContent.replaceAll(',', '')"
	first.visit("/members/M007")
	first.expect("#lri-use", "Unpaid settlement")
	before := first.eval(used)
	first.click("#payments button", "Record a payment")
	first.fill("#action-paid", "1,000,000")
	first.expect("dialog td.after", "1,000,000.00")
	first.submitDialog("Wire received", "Send for approval")
	first.expect("#payments", "awaits approval")
	second.visit("/commands")
	second.click("#pending button", "Approve")
	second.click("dialog button.primary", "Approve")
	first.waitUntil("Math.round(%s - "+used+") === 1e6", before)

	// The rest is late once the day on which it was due has closed.
	first.closeDay()
	second.do(chromedp.Navigate(g.url() + "#token=" + g.token("member", memberOf("M007"))))
	second.expect(".who", "member")
	second.checkPages(append(reportPages(g.date), "/alerts", "/day"), errorNotice+", "+actionButton+", a[href*=M001]")
	second.expect("#payments tbody tr:first-child .badge", "Late")
	second.visit("/alerts")
	second.expect("#alerts", "M007 had not paid")
}

func TestARefusedCloseNamesTheMissingPrices(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "en")
	b.visit("/market/settings?q=require_prices")
	b.click("td button", "Edit")
	const chooseYes = "(e) => (e.value = 'yes', e.dispatchEvent(new Event('input')))"
	b.waitUntil("(" + chooseYes + ")(document.querySelector('#action-value'))")
	b.fill("#action-operator", "officer")
	b.submitDialog("The feed is in service", "Apply now")
	b.visit("/day/" + g.date.String())
	b.expect("#close .notice.critical", "today's last price of")
	b.expectNo("button", "Close the day")
}
