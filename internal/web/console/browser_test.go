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

	"github.com/riskgate/riskgate/internal/testkit/slow"
)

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

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startChromium(t *testing.T) context.Context {
	t.Helper()
	slow.Skip(t)
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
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
		chromium.stop = func() { _ = chromedp.Cancel(chromium.context); stop() }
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
	downloads string
}

// openTab opens a link in a browser whose language is given.
func openTab(t *testing.T, link, language string) *tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(startChromium(t), chromedp.WithNewBrowserContext())
	b := &tab{t, ctx, t.TempDir()}
	var watchers sync.WaitGroup
	t.Cleanup(func() { cancel(); watchers.Wait() })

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
			if err == nil && !strings.HasPrefix(sent.Request.URL, origin) &&
				!strings.HasPrefix(sent.Request.URL, "data:") {
				t.Errorf("the page asked for %s", sent.Request.URL)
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

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.context, waitTimeout)
	defer cancel()
	must(b.t, chromedp.Do(ctx, steps...))
}

// script fills each %s of a JavaScript expression with a value.
func script(format string, values ...any) string {
	literals := make([]any, len(values))
	for i, value := range values {
		literals[i], _ = json.Marshal(value)
	}
	return fmt.Sprintf(format, literals...)
}

func (b *tab) try(expression string) (string, error) {
	ctx, cancel := context.WithTimeout(b.context, waitTimeout)
	defer cancel()
	return chromedp.Run(ctx,
		chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
}

// eval returns the value of an expression as text.
func (b *tab) eval(format string, values ...any) string {
	b.t.Helper()
	value, err := b.try(script(format, values...))
	must(b.t, err)
	return value
}

func (b *tab) eventually(what string, holds func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(waitTimeout); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s, on this page:\n%s", what, b.eval("document.body.innerText"))
		}
	}
}

// until waits for an expression to be true. An expression that throws, as it may while the page reloads, is tried
// again.
func (b *tab) until(format string, values ...any) {
	b.t.Helper()
	expression := script(format, values...)
	b.eventually(expression, func() bool {
		value, _ := b.try("Boolean(" + expression + ")")
		return value == "true"
	})
}

// element returns a JavaScript expression for the first element that matches a selector and contains some text.
const element = "[...document.querySelectorAll(%s)].find((e) => e.textContent.includes(%s))"

func (b *tab) see(selector, text string) {
	b.t.Helper()
	b.until(element, selector, text)
}

func (b *tab) seeNo(selector, text string) {
	b.t.Helper()
	b.until("!"+element, selector, text)
}

func (b *tab) click(selector, text string) {
	b.t.Helper()
	b.until("((e) => e.ariaDisabled !== 'true' && (e.click(), true))("+element+")", selector, text)
}

// fill replaces what is in a field, key by key.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.until("((e) => (e.focus(), e.select(), true))(document.querySelector(%s))", selector)
	b.do(chromedp.KeyEvent(text))
}

// visit goes to a page of the console, and waits until all of it has loaded.
func (b *tab) visit(page string) {
	b.t.Helper()
	b.see("#connection .good", "")
	b.eval("(location.hash === %[1]s) || new Promise((moved) => { addEventListener('hashchange', () => "+
		"setTimeout(moved), {once: true}); location.hash = %[1]s })", "#"+page)
	b.until("document.querySelector('main h1, main .notice') && !document.querySelector('.loading')")
}

// send gives the open dialog a reason, and presses its button once the button has the expected text.
func (b *tab) send(reason, button string) {
	b.t.Helper()
	b.fill("#action-reason", reason)
	b.click("dialog button.primary", button)
	b.seeNo("dialog", "")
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

// download is export for a file whose name matches a pattern.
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
