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

func TestARejectedTradePassesOnceTwoOfficersPostItsCollateral(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	first := g.signIn("first officer", officer, "en")
	second := g.signIn("second officer", officer, "es-CO")
	first.see("#board tr.normal", "M007")

	g.sellUntilRejected()
	first.see("#board tbody tr.warning:first-child", "M007")
	first.see("#open-alerts", "of its LRI")
	first.until("document.title.includes('Alerts: 1')")

	first.click("#latest tr.rejected a", "")
	first.see("#then tr.critical", "M007LRI")
	first.see("#then .largest", "of 18 asked for")
	first.see("#now .remedy", "M007-C1")
	first.click("#now button", "Post this collateral")
	first.see("dialog .effects", "1,110,000,000.00")
	first.send("Wire received", "Send for approval")
	first.see("#now .notice", "already waiting for approval")
	if g.venue.Report(g.sale()).Accepted() {
		t.Fatal("the deposit counted before it was approved")
	}

	second.see(".menu a[href='#/commands'] .count", "1")
	second.click(".menu a", "Instrucciones")
	second.see("#pending", "Wire received")
	second.click("#pending button", "Aprobar")
	second.see("dialog .effects", "1.110.000.000,00")
	second.click("dialog button.primary", "Aprobar")
	second.see("#commands", "second officer")

	first.see("#now", "It would pass now")
	first.click(".menu a", "Tape")
	first.see("#tape tr.rejected", "")
	again := g.sale()
	if ack := g.venue.Report(again); !ack.Accepted() {
		t.Fatalf("after the deposit the trade got %s", ack)
	}
	first.see("#tape tbody tr.accepted:first-child", string(again.ID))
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
	inert := func(panel string, cells ...string) {
		t.Helper()
		b.seeNo("#console :is(img, script, i, #injected)", "")
		rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(b.export(panel), "\uFEFF"))).ReadAll()
		must(t, err)
		for _, cell := range cells {
			if !slices.Contains(rows[1], cell) {
				t.Errorf("the file of %s has %q, without %q", panel, rows[1], cell)
			}
		}
	}

	b.visit("/tape")
	b.see("#tape td", id)
	inert("tape", "'"+id, symbol)
	b.click("#tape td a", "")
	b.see("#report dd", symbol)
	b.click("a", "Try it in what-if")
	b.until("document.querySelector('#trade-symbol').value === %s", symbol)

	b.visit("/market")
	b.click("button", "Halt the market")
	b.send(reason, "Apply now")
	b.see(".banner", "Market halted")
	b.visit("/commands")
	b.see("#commands td", reason)
	inert("commands", "'"+reason, "<i>officer</i>")
}

func TestARefusedLogonShowsWithItsCause(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.visit("/market/venues")
	b.see("#refused-logons", "None since the gateway started.")
	for _, name := range []market.VenueID{"SEN", "<b id=injected>"} {
		venuetest.Dial(t, g.FIXAddress(), name).Say("A", "98=0|108=30|554=wrong|")
	}
	b.see("#refused-logons td", "Wrong credentials")
	b.see("#refused-logons td", `as "<b id=injected>": Password(554)`)
	b.seeNo("#injected", "")
	b.see(".vital.venues", "Logon refused")
}

func TestAStoppedGatewayShowsAsLostUntilItIsBack(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.see("#board", "M007")

	g.stop()
	b.see(".banner.lost", "the last data came at")
	b.see("#board header", "Stale")
	b.until("document.title.startsWith('CONNECTION LOST')")

	g.start()
	g.sellUntilRejected()
	b.see("#board tr.warning", "M007")
	b.see("#latest tr.rejected", "")
	b.seeNo(".banner.lost", "")
}

// cable carries answers until it is pulled, and then swallows them with the connection still open.
type cable struct {
	http.ResponseWriter
	pulled *atomic.Bool
}

func (c cable) Unwrap() http.ResponseWriter { return c.ResponseWriter }

func (c cable) Write(p []byte) (int, error) {
	if c.pulled.Load() {
		return len(p), nil
	}
	return c.ResponseWriter.Write(p)
}

func TestASilentStreamShowsAsLost(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	var pulled atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: g.HTTPAddress()})
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		proxy.ServeHTTP(cable{w, &pulled}, r)
	}))
	t.Cleanup(front.Close)

	b := openTab(t, front.URL+"/", "en")
	b.see("#board", "M007")
	pulled.Store(true)
	b.see(".banner.lost", "the last data came at")
}

func TestARowUnderThePointerKeepsItsPlace(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := g.signIn("officer", officer, "en")
	b.see("#board tbody tr:first-child", "M007")
	b.do(chromedp.Click(chromedp.CSS("#board tbody tr:first-child .meter")))

	// M007 buys its position back, and is no longer the worst.
	purchase := g.sale()
	purchase.Buyer, purchase.Seller = purchase.Seller, purchase.Buyer
	purchase.Quantity = "240"
	before := b.eval("document.querySelector('#board .usage').textContent")
	g.venue.Report(purchase)
	b.seeNo("#board .usage", before)
	b.see("#board tbody tr:first-child", "M007")
	b.do(chromedp.MouseEvent("mouseMoved", 0, 0))
	b.seeNo("#board tbody tr:first-child", "M007")
}

func TestAnAmountIsReadInSpanishAndARetryCannotPostItTwice(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{NoAuth: true})
	b := openTab(t, g.url(), "es-CO")
	b.visit("/accounts/M007-C1")
	b.click("button", "Constituir o liberar")
	b.fill("#action-amount", "1500.25")
	b.fill("#action-operator", "Dirección de riesgos")
	b.see("dialog .fault", "1.234.567,89")
	b.fill("#action-amount", "1.500,25")
	b.see("dialog td.after", "1.110.001.500,25")

	b.loseAnswerTo("/commands")
	b.fill("#action-reason", "Consignación")
	b.click("dialog button.primary", "Aplicar ahora")
	b.see("dialog .notice.critical", "no responde")
	b.click("dialog button.primary", "Aplicar ahora")
	b.seeNo("dialog", "")

	b.visit("/market/accounts?q=M007-C1")
	file := b.export("market-accounts")
	want := "M007-C1;M007;client;1110001500,25;no;no;\r\n"
	if !strings.HasSuffix(file, want) {
		t.Errorf("the file is %q, and should end in %q", file, want)
	}
	b.visit("/commands")
	b.see("#commands", "Dirección de riesgos")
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
	b.see(".toast", `row 2, column last: "3.400" is ambiguous`)
	b.eval(`Object.assign(document.getElementById(%s), { value: "colombian" }).dispatchEvent(new Event("change"))`,
		"notation")
	upload("S\xedmbolo;\xdaltimo\nTRMH19F;3.400\n")
	b.see("dialog td.after", "3,400")
	b.click("dialog button", "Cancel")
	upload("\uFEFFsymbol;last\r\n\"TRMH19F\";3400,5\r\n")
	b.see("dialog td.after", "3,400.5")
	b.fill("#action-operator", "officer")
	b.send("The feed is down", "Apply now")

	b.visit("/alerts")
	b.see("#alerts .dues", "M007")
	b.click("#alerts tr:has(.dues) button", "Acknowledge")
	b.fill("#action-comment", "Members called")
	b.click("dialog button.primary", "Acknowledge")
	b.seeNo("#alerts .dues", "")
	b.visit("/alerts?show=all")
	b.see("#alerts .signed", "Members called")
}
