package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// TestMain removes the delays between retries, so that no test waits for them.
func TestMain(m *testing.M) {
	clear(retryDelays)
	m.Run()
}

// clientOf returns a client of a mock gateway that answers with the handler.
func clientOf(t *testing.T, handler http.HandlerFunc) *Client {
	t.Helper()
	mock := httptest.NewServer(handler)
	t.Cleanup(mock.Close)
	c, err := New(Config{URL: mock.URL + "/", Token: "SECRET"})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// New refuses a config that would expose the token, and its error never quotes the token. It connects to nothing, so
// these hosts are never reached.
func TestNewProtectsTheToken(t *testing.T) {
	for config, want := range map[Config]string{
		{URL: "http://localhost:1", Token: "SECRET"}:                           "",
		{URL: "http://[::1]:1", Token: "SECRET"}:                               "",
		{URL: "https://gateway.invalid", Token: "SECRET"}:                      "",
		{URL: "http://gateway.invalid"}:                                        "",
		{URL: "http://gateway.invalid", Token: "SECRET", AllowPlaintext: true}: "",
		{URL: "http://gateway.invalid", Token: "SECRET"}:                       "in clear",
		{URL: "HTTP://localhost.invalid", Token: "SECRET"}:                     "in clear",
		{URL: "localhost:1"}:                                                   "must be like",
		{URL: "http://me:SECRET@localhost:1"}:                                  "only its address",
		{URL: "http://localhost:1/#token=SECRET"}:                              "only its address",
		{URL: "http://localhost:1", Token: "SECRET\nSECRET"}:                   "one word",
	} {
		_, err := New(config)
		got := fmt.Sprint(err)
		if (err == nil) != (want == "") || !strings.Contains(got, want) || strings.Contains(got, "SECRET") {
			t.Errorf("%+v: got %v, want %q", config, err, want)
		}
	}
}

// A failure is unsure if an attempt may have taken effect and no later answer settles whether it did.
func TestWhichAnswersAreRetriedAndWhichLeaveTheOutcomeUnsure(t *testing.T) {
	const hangUp = 0 // in place of a status: the mock closes the connection with no answer
	for _, c := range []struct {
		answers        []int // the status of each attempt that the client must make
		failed, unsure bool
	}{
		{answers: []int{hangUp, 429, 503, 202}},
		{answers: []int{403}, failed: true},
		{answers: []int{307}, failed: true},
		{answers: []int{429, 429, 429, 429}, failed: true},
		{answers: []int{hangUp, 422}, failed: true},
		{answers: []int{500}, failed: true, unsure: true},
		{answers: []int{hangUp, 401}, failed: true, unsure: true},
		{answers: []int{503, 429, 429, 429}, failed: true, unsure: true},
	} {
		var attempts atomic.Int64
		_, err := clientOf(t, func(w http.ResponseWriter, _ *http.Request) {
			status := c.answers[min(int(attempts.Add(1)), len(c.answers))-1]
			if status == hangUp {
				panic(http.ErrAbortHandler)
			}
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(status)
			fmt.Fprint(w, "{}")
		}).Submit(t.Context(), api.Request{}, false)
		_, unsure := errors.AsType[UnsureError](err)
		if (err != nil) != c.failed || unsure != c.unsure || int(attempts.Load()) != len(c.answers) {
			t.Errorf("%+v: got %v (unsure: %t) after %d attempts", c, err, unsure, attempts.Load())
		}
	}
}

func TestAnEndlessAnswerIsCutOff(t *testing.T) {
	slow.Skip(t)
	_, err := clientOf(t, func(w http.ResponseWriter, _ *http.Request) {
		megabyte := strings.Repeat(" ", 1<<20)
		for range 2 * maxResponseBytes / len(megabyte) {
			_, _ = io.WriteString(w, megabyte)
		}
	}).Status(t.Context())
	if !strings.Contains(fmt.Sprint(err), "larger than") {
		t.Errorf("got %v", err)
	}
}

func TestADownloadIsTimedOnlyWhileItWaitsForTheGateway(t *testing.T) {
	slow.Skip(t)
	defer func(was time.Duration) { attemptTimeout = was }(attemptTimeout)
	attemptTimeout = 200 * time.Millisecond
	read := make(chan struct{})
	report, err := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/csv")
		flusher := http.NewResponseController(w)
		_ = flusher.Flush()
		<-read
		fmt.Fprint(w, "a row")
		_ = flusher.Flush()
		<-r.Context().Done()
	}).Report(t.Context(), "preview", "margin.csv", nil)
	time.Sleep(2 * attemptTimeout) // the caller is slow to read, which must not count against the gateway
	close(read)
	if err != nil {
		t.Fatal(err)
	}
	defer report.Close()
	if text, err := io.ReadAll(report); string(text) != "a row" || !errors.Is(err, errTooSlow) {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestListsFollowPages(t *testing.T) {
	const total = 2500
	c := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		at, _ := strconv.Atoi(r.FormValue("cursor"))
		limit, _ := strconv.Atoi(r.FormValue("limit"))
		var page api.Alerts
		for ; at < total && len(page.Alerts) < min(limit, maxPageRows); at++ {
			page.Alerts = append(page.Alerts, api.Alert{Number: api.AlertNumber(at + 1)})
		}
		if at < total {
			page.Next = api.Cursor(strconv.Itoa(at))
		}
		_ = json.NewEncoder(w).Encode(page)
	})
	for _, limit := range []int{1, 1001, total, total + 1} {
		alerts, more, err := c.Alerts(t.Context(), false, limit)
		want := min(limit, total)
		if err != nil || len(alerts) != want || int(alerts[want-1].Number) != want || more != (limit < total) {
			t.Errorf("limit %d: got %d alerts, more %t, %v", limit, len(alerts), more, err)
		}
	}
}
