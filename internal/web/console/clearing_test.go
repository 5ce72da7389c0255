package console_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
)

// These tests confirm deliveries, give delivery notices and upload hedge ratios in the console. browser_test.go
// explains how a tab is driven, and gateway_test.go who is who in the market.

// clearingPages returns the page of each report under /clearing.
func clearingPages() (pages []string) {
	reports := []dayend.Report{dayend.Stress, dayend.StressAccounts, dayend.Fees, dayend.FeeTotals}
	for _, report := range append(reports, dayend.Standing...) {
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
	b.expect("dialog .notice.critical", "on its last trading day, 2019-02-28")
	b.click("dialog button", "Cancel")

	// Five closes lead to 2019-01-23, when M004-C3 must deliver shares of ECOPETROL.
	for range 5 {
		b.closeDay()
	}
	b.visit("/clearing?report=transfers&q=M004-C3")
	b.click("td button", "Confirm")
	b.fill("#action-received", "500,000")
	b.submitDialog("DECEVAL", "Apply now")
	b.expect("#report-transfers", "ECOPETROL1,000,000")
	b.click("td button", "Declare a failure")
	b.fill("#action-failed_price", "3,000")
	b.submitDialog("No shares", "Apply now")
	b.expectNo("#report-transfers", "ECOPETROL")
	b.visit("/accounts/M004-C3")
	b.expect("#collateral", "Retained for deliveries")
	b.visit("/day/2019-01-23?report=settlement&q=M004-C3")
	b.expect("#report-settlement", "Penalty to the house")
	b.checkPages(clearingPages(), errorNotice)
	b.visit("/clearing?report=fees&q=M004")
	b.expect("#report-fees", "Delivery")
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
	b.expectNo("dialog", "")
	b.visit("/clearing?report=notices")
	b.expect("#report-notices", "M002-PTESH19FTFIT15240720DECEVAL100")
}

func TestHedgeRatiosGoFromAFileToTheOffsets(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "en")
	file := filepath.Join(t.TempDir(), "closes.csv")
	must(t, os.WriteFile(file, []byte("Date,COLCAP,ISA\n2018-12-28,1300,13000\n"), 0o600))
	b.visit("/market/offsets?q=ISA")
	b.do(chromedp.SetUploadFiles("#history-files", []string{file}))
	b.expect("dialog", "from 2018-12-28 to 2018-12-28")
	b.fill("#action-operator", "officer")
	b.submitDialog("January's ratios", "Apply now")
	b.expect("#market-offsets", "6.844262")
}
