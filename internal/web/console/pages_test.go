package console_test

import (
	"bufio"
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/simulation/demo"
)

// These tests open the console's pages in each language and role, and sign in and out. browser_test.go explains how a
// tab is driven, and gateway_test.go who is who in the market.

// ownPages returns the pages that M007 may see about itself. rejection is the number of one of its rejected trades.
func ownPages(rejection string) []string {
	return []string{
		"/tape", "/decisions/1", "/decisions/" + rejection, "/alerts", "/members/M007", "/accounts/M007-C1",
		"/accounts/M007-C1/margin?group=RV-ECO", "/accounts/M007-C1/margin?scenario=11", "/accounts/M007-D", "/moves",
		"/day", "/",
	}
}

// staffPages has the pages that M007 may not see. init adds one for each table of the market.
var staffPages = []string{
	"/members/M001", "/members/N001", "/accounts/M001-P/margin", "/commands", "/what-if/prices", "/what-if/spread",
	"/what-if?symbol=TRMH19F&quantity=500&price=3149.86&buyer=M001-P&seller=M007-C1",
}

func init() {
	for _, table := range market.Tables() {
		staffPages = append(staffPages, "/market/"+string(table))
	}
}

// checkPages visits pages, and fails on any that has an element that matches the selector unwanted, or text that
// betrays a script's mistake, such as "undefined" or an unfilled "{blank}".
func (b *tab) checkPages(pages []string, unwanted string) {
	b.t.Helper()
	for _, page := range pages {
		b.visit(page)
		found := b.eval(`document.querySelector(%s)?.outerHTML ??
			document.body.textContent.match(/undefined|NaN|null|\[object|\{\w+\}/) ?? ""`, unwanted)
		if found != "" {
			b.t.Errorf("%s shows %s", page, found)
		}
	}
}

// These selectors match an error on a page, and a button that changes something.
const (
	errorNotice  = ".notice.critical"
	actionButton = "main :is(.controls button:not([aria-pressed]), .heading button, .next button, " +
		".tools button:not(.quiet, [aria-keyshortcuts]))"
)

func TestEveryPageIsWholeInBothLanguages(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	pages := slices.Concat(ownPages(g.sellUntilRejected()), staffPages, reportPages(g.date), clearingPages())
	for language, overview := range map[string]string{"en-GB": "Overview", "es-CO": "Resumen"} {
		b := g.signIn(language, administrator, language)
		b.expect("h1", overview)
		b.expect(actionButton, "")
		b.checkPages(pages, errorNotice)
	}
}

func TestAViewerIsOfferedNoActionAndAMemberOnlyTransfers(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	own := ownPages(g.sellUntilRejected())
	viewer := g.signIn("viewer", credential.Access{Role: operator.Viewer}, "en")
	viewer.checkPages(slices.Concat(own, staffPages, reportPages(g.date)[:1], []string{"/clearing?report=baskets"}),
		errorNotice+", "+actionButton)

	member := g.signIn("member", memberOf("M007"), "en")
	const staffLinks = "a[href*=M001], a[href*=market], a[href*=what-if], a[href*=commands]"
	member.checkPages(own, errorNotice+", "+actionButton+":not([data-move]), "+staffLinks)
	member.expect("#board tbody tr:only-child", "M007")

	cleared := g.signIn("non-clearing", memberOf("N001"), "en")
	cleared.expect("#accounts", "N001-P")
}

func TestSigningInAndOut(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	b := openTab(t, g.url(), "en")
	enter := func(token string) {
		b.fill("#token", token)
		b.click("button", "Sign in")
	}
	enter("mistaken")
	b.expect(".notice", "not valid")
	enter(g.secret(credential.Operator, "feed", credential.Access{Role: operator.PriceFeed}))
	b.expect(".notice", "a feed has no console")
	enter(g.secret(credential.Operator, "first officer", officer))
	b.expect(".who", "first officer")

	b.eval("location.hash = %s", "#token="+g.secret(credential.Operator, "second officer", officer))
	b.expect(".who", "second officer")
	b.waitUntil("navigation.entries().every(({url}) => !url.includes('token'))")

	b.click("button", "Sign out")
	b.expect("label", "Access token")
	b.waitUntil("!sessionStorage.getItem('riskgate.token')")
}

func TestTheDemosLinkOpensTheConsoleSignedIn(t *testing.T) {
	t.Parallel()
	startChromium(t)
	ctx, stop := context.WithCancel(context.Background())
	screen, out := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- demo.Run(ctx, demo.Config{Rate: 5, Seed: 1, HTTPAddress: "127.0.0.1:0"}, out)
		_ = out.Close()
	}()
	t.Cleanup(func() {
		stop()
		must(t, <-ended)
	})

	link := ""
	pattern := regexp.MustCompile(`http://\S+#token=\w+`)
	lines := bufio.NewScanner(screen)
	for link == "" && lines.Scan() {
		link = pattern.FindString(lines.Text())
	}
	go func() { _, _ = io.Copy(io.Discard, screen) }()
	if link == "" {
		t.Fatal("the demo printed no link")
	}

	b := openTab(t, link, "en")
	b.expect(".who", "officer")
	b.expect("#latest tr.accepted", "")
	if address := b.eval("location.href"); strings.Contains(address, "token") {
		t.Errorf("the address is still %s", address)
	}
}
