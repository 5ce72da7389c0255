package console_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// This file has the harness that drives the console in a headless Chromium. Most methods of a tab take a CSS selector
// and a text, and wait for an element that matches the one and contains the other. An empty text matches any element.
// The cells of a row run together in its text, so "M001-C1BuyClient" is three cells.

// waitTimeout bounds every wait. It is reached only when a test fails.
const waitTimeout = 30 * time.Second

// chromium is started by the first test that needs it. Each tab has a profile of its own.
var chromium struct {
	once    sync.Once
	context context.Context
	err     error
	stop    func()
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

var must = testkit.Must

// startChromium returns the context of the shared browser. It skips the test under -short, or if there is no Chromium.
// In CI a missing Chromium is a failure.
func startChromium(t *testing.T) context.Context {
	t.Helper()
	slow.Skip(t)
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool {
		_, err := exec.LookPath(name)
		return err == nil
	})
	switch {
	case found < 0 && os.Getenv("CI") == "true":
		t.Fatal("there is no chromium on PATH")
	case found < 0:
		t.Skip("there is no chromium on PATH")
	}
	chromium.once.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:],
			chromedp.ExecPath(names[found]), chromedp.DisableGPU, chromedp.WSURLReadTimeout(waitTimeout),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("disable-quic", true),
			// Otherwise each window starts renderers for an address bar that nobody sees.
			chromedp.Flag("disable-features",
				"Translate,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI"))
		allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
		chromium.context, _ = chromedp.NewContext(allocator)
		chromium.stop = func() {
			_ = chromedp.Cancel(chromium.context)
			stop()
		}
		chromium.err = chromedp.Do(chromium.context)
	})
	must(t, chromium.err)
	return chromium.context
}

// tab is a page in the browser. Its test fails on any script error, missing translation, breach of
// the content security policy, or request to another origin.
type tab struct {
	t         *testing.T
	context   context.Context
	downloads string // the folder that downloaded files go to
}

// openTab opens a link in a new tab, whose preferred language is the given one.
func openTab(t *testing.T, link, language string) *tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(startChromium(t), chromedp.WithNewBrowserContext())
	b := &tab{t, ctx, t.TempDir()}
	var watchers sync.WaitGroup
	t.Cleanup(func() {
		cancel()
		watchers.Wait()
	})

	origin, _, _ := strings.Cut(link, "#")
	messages := chromedp.Console(ctx)
	requests := chromedp.Events(ctx, network.RequestWillBeSent)
	watchers.Go(func() {
		for message, err := range messages {
			// The browser logs every refusal by the gateway, and some tests ask for one.
			if err == nil && (message.Source != "network" || strings.Contains(message.URL, "/console/")) {
				t.Errorf("the browser logged %s (%s:%d)", message, message.URL, message.Line)
			}
		}
	})
	watchers.Go(func() {
		for sent, err := range requests {
			if err != nil {
				continue
			}
			if url := sent.Request.URL; !strings.HasPrefix(url, origin) && !strings.HasPrefix(url, "data:") {
				t.Errorf("the page asked for %s", url)
			}
		}
	})

	_, err := chromedp.Call(ctx, emulation.SetUserAgentOverride,
		emulation.SetUserAgentOverrideParams{UserAgent: "test", AcceptLanguage: language})
	must(t, err)
	_, err = chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: "allow", BrowserContextID: chromedp.FromContext(ctx).BrowserContextID, DownloadPath: b.downloads,
	})
	must(t, err)
	b.do(chromedp.EmulateViewport(1440, 900), chromedp.Navigate(link))
	return b
}

// do runs steps in the tab, and fails the test on an error.
func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.context, waitTimeout)
	defer cancel()
	must(b.t, chromedp.Do(ctx, steps...))
}

// script fills each %s of a JavaScript expression with a value, written as JSON.
func script(format string, values ...any) string {
	literals := make([]any, len(values))
	for i, value := range values {
		literals[i], _ = json.Marshal(value)
	}
	return fmt.Sprintf(format, literals...)
}

// try evaluates a JavaScript expression, which may use await, and returns its value as text.
func (b *tab) try(expression string) (string, error) {
	ctx, cancel := context.WithTimeout(b.context, waitTimeout)
	defer cancel()
	return chromedp.Run(ctx,
		chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
}

// eval evaluates an expression that is formatted as by script, and returns its value as text. An error fails the test.
func (b *tab) eval(format string, values ...any) string {
	b.t.Helper()
	value, err := b.try(script(format, values...))
	must(b.t, err)
	return value
}

// eventually polls until a condition holds. After waitTimeout it fails the test, and prints the page's text.
func (b *tab) eventually(what string, holds func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(waitTimeout); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s, on this page:\n%s", what, b.eval("document.body.innerText"))
		}
	}
}

// waitUntil waits for an expression to be true. An expression that throws, as it may while the page reloads, is tried
// again.
func (b *tab) waitUntil(format string, values ...any) {
	b.t.Helper()
	expression := script(format, values...)
	b.eventually(expression, func() bool {
		value, _ := b.try("Boolean(" + expression + ")")
		return value == "true"
	})
}

// element is the format of a JavaScript expression for the first element that matches a selector and contains a text.
const element = "[...document.querySelectorAll(%s)].find((e) => e.textContent.includes(%s))"

// expect waits until an element matches the selector and contains the text.
func (b *tab) expect(selector, text string) {
	b.t.Helper()
	b.waitUntil(element, selector, text)
}

// expectNo waits until no element matches the selector and contains the text.
func (b *tab) expectNo(selector, text string) {
	b.t.Helper()
	b.waitUntil("!"+element, selector, text)
}

// click waits until the first element with the selector and the text is enabled, and clicks it.
func (b *tab) click(selector, text string) {
	b.t.Helper()
	b.waitUntil("((e) => e.ariaDisabled !== 'true' && (e.click(), true))("+element+")", selector, text)
}

// fill replaces what is in a field, key by key.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.waitUntil("((e) => (e.focus(), e.select(), true))(document.querySelector(%s))", selector)
	b.do(chromedp.KeyEvent(text))
}

// visit goes to a page of the console, and waits until all of it has loaded.
func (b *tab) visit(page string) {
	b.t.Helper()
	b.expect("#connection .good", "")
	b.eval(`(location.hash === %[1]s) || new Promise((moved) => {
		addEventListener('hashchange', () => setTimeout(moved), {once: true});
		location.hash = %[1]s
	})`, "#"+page)
	b.waitUntil("document.querySelector('main h1, main .notice') && !document.querySelector('.loading')")
}

// submitDialog types a reason into the open dialog, presses its button once that has the expected text, and waits for
// the dialog to close.
func (b *tab) submitDialog(reason, button string) {
	b.t.Helper()
	b.fill("#action-reason", reason)
	b.click("dialog button.primary", button)
	b.expectNo("dialog", "")
}

// closeDay closes the business day through the console's API client, without the dialog.
func (b *tab) closeDay() {
	b.t.Helper()
	b.eval(`(await import("/console/core/api.js")).ask("/day/close", {})`)
}

// loseAnswerTo lets the next request to a route reach the gateway, and loses its answer.
func (b *tab) loseAnswerTo(route string) {
	b.t.Helper()
	b.eval(`((real) => window.fetch = async (url, init) => {
		const answer = await real(url, init);
		if (url !== %s) return answer;
		window.fetch = real;
		throw new TypeError("lost");
	})(fetch) && 0`, "/api/v1"+route)
}

// export presses a panel's CSV button and returns the file.
func (b *tab) export(panel string) string {
	b.t.Helper()
	return b.download(panel, panel+"-*.csv")
}

// download presses a panel's CSV button, and returns the file whose name matches "riskgate-" and the pattern.
func (b *tab) download(panel, pattern string) string {
	b.t.Helper()
	b.click("#"+panel+" .tools button", "CSV")
	var text []byte
	b.eventually("a download", func() bool {
		if files, _ := filepath.Glob(filepath.Join(b.downloads, "riskgate-"+pattern)); len(files) > 0 {
			text, _ = os.ReadFile(files[0])
		}
		return len(text) > 0
	})
	return string(text)
}
