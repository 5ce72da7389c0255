package alert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests check how the webhook posts alerts. They use no network: a fake transport stands in for the receiver.

// receiver stands in for the network. It hands each request to the test, which answers it.
type receiver struct {
	requests chan *http.Request
	statuses chan int
}

func (r receiver) RoundTrip(request *http.Request) (*http.Response, error) {
	r.requests <- request
	answer := httptest.NewRecorder()
	answer.Header().Set("Location", "/elsewhere")
	answer.WriteHeader(<-r.statuses)
	return answer.Result(), nil
}

// answer waits for a request, answers it, and returns its body.
func (r receiver) answer(t *testing.T, status int) string {
	t.Helper()
	request := <-r.requests
	equal(t, "the request", []any{request.Method, request.URL, request.Header.Get("Content-Type")},
		"[POST http://127.0.0.1/secret application/json]")
	body, err := io.ReadAll(request.Body)
	must(t, err)
	r.statuses <- status
	synctest.Wait()
	return string(body)
}

func (f *fixture) newWebhook() *Webhook {
	w, err := f.Webhook("http://127.0.0.1/secret")
	must(f.t, err)
	return w
}

// runWebhook starts a webhook that posts to the returned receiver. It must be called in a synctest bubble, whose clock
// jumps over the webhook's pauses.
func (f *fixture) runWebhook() (w *Webhook, r receiver, stop func()) {
	w = f.newWebhook()
	r = receiver{make(chan *http.Request), make(chan int)}
	w.client.Transport = r
	ctx, cancel := context.WithCancel(f.t.Context())
	go w.Run(ctx)
	return w, r, func() {
		cancel()
		synctest.Wait()
	}
}

func TestTheWebhookPostsEachAlertInOrderAsInFormat1(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFixture(t)
		want := readFormat1(t)
		f.newWebhook() // This stores the cursor, so that the alerts raised next are not skipped.
		f.raiseEveryKind()
		w, r, stop := f.runWebhook()
		defer stop()
		for n := 1; n <= 8; n++ {
			equal(t, "the body", r.answer(t, http.StatusNoContent), want[fmt.Sprintf("alert/%020d", n)])
			equal(t, "the backlog", w.Backlog(), 8-n)
		}
	})
}

func TestTheWebhookRetriesEverMoreSlowly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFixture(t)
		w, r, stop := f.runWebhook()
		defer stop()
		f.Raise(ForVenue("A"), ForVenue("B"))
		first := r.answer(t, http.StatusFound)

		var pauses []time.Duration
		pauseBefore := func(status int) (body string) {
			before := time.Now()
			body = r.answer(t, status)
			pauses = append(pauses, time.Since(before))
			return body
		}
		for range 10 {
			equal(t, "the retry", pauseBefore(http.StatusInternalServerError), first)
		}
		equal(t, "the backlog", w.Backlog(), 2)
		pauseBefore(http.StatusOK)
		pauseBefore(http.StatusBadRequest)
		pauseBefore(http.StatusOK)
		// The pause doubles up to a minute. The second alert is posted at once, and its retry starts afresh.
		equal(t, "the pauses", pauses, "[200ms 400ms 800ms 1.6s 3.2s 6.4s 12.8s 25.6s 51.2s 1m0s 1m0s 0s 200ms]")
		equal(t, "the backlog", w.Backlog(), 0)
	})
}

func TestTheWebhookSkipsOlderAlertsAndResumesAfterARestart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFixture(t)
		expectVenue := func(body string, venue market.VenueID) {
			t.Helper()
			if !strings.Contains(body, fmt.Sprintf(`"venue":%q`, venue)) {
				t.Errorf("got %s, want the alert of %s", body, venue)
			}
		}
		f.Raise(ForVenue("OLD"))
		_, r, stop := f.runWebhook()
		f.Raise(ForVenue("NEW"))
		expectVenue(r.answer(t, http.StatusOK), "NEW")
		stop()

		f.Raise(ForVenue("MISSED"))
		f.restart()
		_, r, stop = f.runWebhook()
		defer stop()
		expectVenue(r.answer(t, http.StatusOK), "MISSED")
	})
}

// unreachable is a transport on which every request fails.
type unreachable struct{}

func (unreachable) RoundTrip(*http.Request) (*http.Response, error) {
	return nil, errors.New("no route")
}

// A webhook's URL often holds a secret, so no error may repeat it.
func TestTheWebhooksErrorsLeaveOutItsURL(t *testing.T) {
	f := newFixture(t)
	w := f.newWebhook()
	w.client.Transport = unreachable{}
	f.Raise(dropped)
	equal(t, "the error", w.post(t.Context(), 1), "no route")

	for _, address := range []string{
		"", "127.0.0.1/secret", "ftp://127.0.0.1/secret", "https:///secret", "http://%secret",
	} {
		equal(t, address, CheckWebhookURL(address), "the webhook must be a URL that begins with https:// or http://")
	}
	must(t, CheckWebhookURL("https://127.0.0.1/secret"))
}
