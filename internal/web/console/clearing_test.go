package console_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
)

func clearingPages() (pages []string) {
	for _, report := range append([]dayend.Report{
		dayend.Stress, dayend.StressAccounts, dayend.Fees, dayend.FeeTotals,
	}, dayend.Standing...) {
		pages = append(pages, "/clearing?report="+string(report))
	}
	return pages
}

func TestADeliveryIsConfirmedInPartAndTheRestFails(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "en")
	b.visit("/clearing?report=baskets")
	b.click("td button", "Notify")
	b.fill("#action-account", "M002-P")
	b.fill("#action-quantity-1", "100")
	b.fill("#action-operator", "officer")
	b.click("dialog button.primary", "Notify")
	b.see("dialog .notice.critical", "on its last trading day, 2019-02-28")
	b.click("dialog button", "Cancel")

	for range 5 {
		b.eval(`(await import("/console/core/api.js")).ask("/day/close", {})`)
	}
	b.visit("/clearing?report=transfers&q=M004-C3")
	b.click("td button", "Confirm")
	b.fill("#action-received", "500,000")
	b.send("DECEVAL", "Apply now")
	b.see("#report-transfers", "ECOPETROL1,000,000")
	b.click("td button", "Declare a failure")
	b.fill("#action-failed_price", "3,000")
	b.send("No shares", "Apply now")
	b.seeNo("#report-transfers", "ECOPETROL")
	b.visit("/accounts/M004-C3")
	b.see("#collateral", "Retained for deliveries")
	b.visit("/day/2019-01-23?report=settlement&q=M004-C3")
	b.see("#report-settlement", "Penalty to the house")
	b.tour(clearingPages(), failure)
	b.visit("/clearing?report=fees&q=M004")
	b.see("#report-fees", "Delivery")
}

func TestASellerNotifiesItsDeliverableAndDepository(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "en")
	b.visit("/clearing?report=baskets")
	b.eval(`(await import("/console/core/api.js")).ask("/commands", {id: "c", reason: "r", edits: [
		{action: "set", table: "contracts", row: {symbol: "TESH19F", last_trading_day: %s}}]})`, g.date.String())
	b.click("td button", "Notify")
	b.fill("#action-account", "M002-P")
	b.do(chromedp.SendKeys("#action-depository", "DE"))
	b.fill("#action-quantity-1", "100")
	b.fill("#action-operator", "officer")
	b.click("dialog button.primary", "Notify")
	b.seeNo("dialog", "")
	b.visit("/clearing?report=notices")
	b.see("#report-notices", "M002-PTESH19FTFIT15240720DECEVAL100")
}

func TestHedgeRatiosGoFromAFileToTheOffsets(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "en")
	file := filepath.Join(t.TempDir(), "closes.csv")
	must(t, os.WriteFile(file, []byte("Date,COLCAP,ISA\n2018-12-28,1300,13000\n"), 0o600))
	b.visit("/market/offsets?q=ISA")
	b.do(chromedp.SetUploadFiles("#history-files", []string{file}))
	b.see("dialog", "from 2018-12-28 to 2018-12-28")
	b.fill("#action-operator", "officer")
	b.send("January's ratios", "Apply now")
	b.see("#market-offsets", "6.844262")
}
