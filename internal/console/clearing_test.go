package console_test

import (
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/dayend"
)

func clearingPages() (pages []string) {
	for _, report := range append([]dayend.Report{dayend.Stress, dayend.StressAccounts, dayend.Fees, dayend.FeeTotals}, dayend.Standing...) {
		pages = append(pages, "/clearing?report="+string(report))
	}
	return pages
}

func TestADeliveryIsConfirmedInPartAndTheRestFails(t *testing.T) {
	t.Parallel()
	h := openHouse(t, gateway.Config{NoAuth: true})
	b := openTab(t, h.url(), "en")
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
