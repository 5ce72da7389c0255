package console_test

import (
	"encoding/csv"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests follow operators through the console's main tasks, and through a lost connection. browser_test.go
// explains how a tab is driven, and gateway_test.go who is who in the market.

func TestARejectedTradePassesOnceTwoOfficersPostItsCollateral(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	first := g.signIn("first officer", officer, "en")
	second := g.signIn("second officer", officer, "es-CO")
	first.expect("#board tr.normal", "M007")

	g.sellUntilRejected()
	first.expect("#board tbody tr.warning:first-child", "M007")
	first.expect("#open-alerts", "of its LRI")
	first.waitUntil("document.title.includes('Alerts: 1')")

	first.click("#latest tr.rejected a", "")
	first.expect("#then tr.critical", "M007LRI")
	first.expect("#then .largest", "of 18 asked for")
	first.expect("#now .remedy", "M007-C1")
	first.click("#now button", "Post this collateral")
	first.expect("dialog .effects", "1,110,000,000.00")
	first.submitDialog("Wire received", "Send for approval")
	first.expect("#now .notice", "already waiting for approval")
	if g.venue.Report(g.sale()).Accepted() {
		t.Fatal("the deposit counted before it was approved")
	}

	second.expect(".menu a[href='#/commands'] .count", "1")
	second.click(".menu a", "Instrucciones")
	second.expect("#pending", "Wire received")
	second.click("#pending button", "Aprobar")
	second.expect("dialog .effects", "1.110.000.000,00")
	second.click("dialog button.primary", "Aprobar")
	second.expect("#commands", "second officer")

	first.expect("#now", "It would pass now")
	first.click(".menu a", "Tape")
	first.expect("#tape tr.rejected", "")
	again := g.sale()
	if ack := g.venue.Report(again); !ack.Accepted() {
		t.Fatalf("after the deposit the trade got %s", ack)
	}
	first.expect("#tape tbody tr.accepted:first-child", string(again.ID))
}

func TestMarkupAndFormulasStayText(t *testing.T) {
	t.Parallel()
	const (
		id     = `=HYPERLINK("x"),<img src=x onerror=alert(1)>`
		symbol = `<b id=injected>@/?#%`
		reason = `+1;<script>alert(2)</script>`
	)
	g := startGateway(t, gateway.Config{})
	b := g.signIn("<i>officer</i>", officer, "en")
	report := g.sale()
	report.ID = id
	report.Symbol = symbol
	g.venue.Report(report)
	// expectInert checks that no text has become an element, and that the first row of the panel's CSV has the cells.
	expectInert := func(panel string, cells ...string) {
		t.Helper()
		b.expectNo("#console :is(img, script, i, #injected)", "")
		rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(b.export(panel), "\uFEFF"))).ReadAll()
		must(t, err)
		for _, cell := range cells {
			if !slices.Contains(rows[1], cell) {
				t.Errorf("the file of %s has %q, without %q", panel, rows[1], cell)
			}
		}
	}

	b.visit("/tape")
	b.expect("#tape td", id)
	expectInert("tape", "'"+id, symbol)
	b.click("#tape td a", "")
	b.expect("#report dd", symbol)
	b.click("a", "Try it in what-if")
	b.waitUntil("document.querySelector('#trade-symbol').value === %s", symbol)

	b.visit("/market")
	b.click("button", "Halt the market")
	b.submitDialog(reason, "Apply now")
	b.expect(".banner", "Market halted")
	b.visit("/commands")
	b.expect("#commands td", reason)
	expectInert("commands", "'"+reason, "<i>officer</i>")
}

func TestARefusedLogonShowsWithItsCause(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.visit("/market/venues")
	b.expect("#refused-logons", "None since the gateway started.")
	for _, name := range []market.VenueID{"SEN", "<b id=injected>"} {
		venuetest.Dial(t, g.FIXAddress(), name).Say("A", "98=0|108=30|554=wrong|")
	}
	b.expect("#refused-logons td", "Wrong credentials")
	b.expect("#refused-logons td", `as "<b id=injected>": Password(554)`)
	b.expectNo("#injected", "")
	b.expect(".vital.venues", "Logon refused")
}

func TestAStoppedGatewayShowsAsLostUntilItIsBack(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.expect("#board", "M007")

	g.stop()
	b.expect(".banner.lost", "the last data came at")
	b.expect("#board header", "Stale")
	b.waitUntil("document.title.startsWith('CONNECTION LOST')")

	g.start()
	g.sellUntilRejected()
	b.expect("#board tr.warning", "M007")
	b.expect("#latest tr.rejected", "")
	b.expectNo(".banner.lost", "")
}

// silencedWriter passes a response on until silent is set, and then discards it with the connection still open.
type silencedWriter struct {
	http.ResponseWriter
	silent *atomic.Bool
}

func (w silencedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w silencedWriter) Write(p []byte) (int, error) {
	if w.silent.Load() {
		return len(p), nil
	}
	return w.ResponseWriter.Write(p)
}

func TestASilentStreamShowsAsLost(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	var silent atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: g.HTTPAddress()})
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		proxy.ServeHTTP(silencedWriter{w, &silent}, r)
	}))
	t.Cleanup(front.Close)

	b := openTab(t, front.URL+"/", "en")
	b.expect("#board", "M007")
	silent.Store(true)
	b.expect(".banner.lost", "the last data came at")
}

func TestARowUnderThePointerKeepsItsPlace(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.expect("#board tbody tr:first-child", "M007")
	b.do(chromedp.Click(chromedp.CSS("#board tbody tr:first-child .meter")))

	// M007 buys its position back, and is no longer the worst.
	purchase := g.sale()
	purchase.Buyer, purchase.Seller = purchase.Seller, purchase.Buyer
	purchase.Quantity = "240"
	before := b.eval("document.querySelector('#board .usage').textContent")
	g.venue.Report(purchase)
	b.expectNo("#board .usage", before)
	b.expect("#board tbody tr:first-child", "M007")
	b.do(chromedp.MouseEvent("mouseMoved", 0, 0))
	b.expectNo("#board tbody tr:first-child", "M007")
}

func TestAnAmountIsReadInSpanishAndARetryCannotPostItTwice(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "es-CO")
	b.visit("/accounts/M007-C1")
	b.click("button", "Constituir o liberar")
	b.fill("#action-amount", "1500.25")
	b.fill("#action-operator", "Dirección de riesgos")
	b.expect("dialog .fault", "1.234.567,89")
	b.fill("#action-amount", "1.500,25")
	b.expect("dialog td.after", "1.110.001.500,25")

	b.loseAnswerTo("/commands")
	b.fill("#action-reason", "Consignación")
	b.click("dialog button.primary", "Aplicar ahora")
	b.expect("dialog .notice.critical", "no responde")
	b.click("dialog button.primary", "Aplicar ahora")
	b.expectNo("dialog", "")

	b.visit("/market/accounts?q=M007-C1")
	file := b.export("market-accounts")
	want := "M007-C1;M007;client;1110001500,25;no;no;\r\n"
	if !strings.HasSuffix(file, want) {
		t.Errorf("the file is %q, and should end in %q", file, want)
	}
	b.visit("/commands")
	b.expect("#commands", "Dirección de riesgos")
}

func TestUploadedPricesRaiseAMarginCallThatAnOfficerAcknowledges(t *testing.T) {
	t.Parallel()
	b := openTab(t, startGateway(t, gateway.Config{NoAuth: true}).url(), "en")
	upload := func(text string) {
		file := filepath.Join(t.TempDir(), "prices.csv")
		must(t, os.WriteFile(file, []byte(text), 0o600))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#price-file"), []string{file}))
	}
	b.visit("/market/prices")
	upload("symbol;last\nTRMH19F;3.400\n")
	b.expect(".toast", `row 2, column last: "3.400" is ambiguous`)
	b.eval(`Object.assign(document.getElementById(%s), { value: "colombian" }).dispatchEvent(new Event("change"))`,
		"notation")
	upload("S\xedmbolo;\xdaltimo\nTRMH19F;3.400\n")
	b.expect("dialog td.after", "3,400")
	b.click("dialog button", "Cancel")
	upload("\uFEFFsymbol;last\r\n\"TRMH19F\";3400,5\r\n")
	b.expect("dialog td.after", "3,400.5")
	b.fill("#action-operator", "officer")
	b.submitDialog("The feed is down", "Apply now")

	b.visit("/alerts")
	b.expect("#alerts .dues", "M007")
	b.click("#alerts tr:has(.dues) button", "Acknowledge")
	b.fill("#action-comment", "Members called")
	b.click("dialog button.primary", "Acknowledge")
	b.expectNo("#alerts .dues", "")
	b.visit("/alerts?show=all")
	b.expect("#alerts .signed", "Members called")
}
