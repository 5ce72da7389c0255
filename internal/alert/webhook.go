package alert

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
)

const (
	webhookTimeout = 5 * time.Second
	maxAnswerBytes = 4 << 10 // how much of an answer's body is read
	// The webhook polls for new alerts every shortestPause. Each failure doubles the pause, up to longestPause.
	shortestPause = 100 * time.Millisecond
	longestPause  = time.Minute
)

// Webhook posts each new alert to a URL, in order and at least once. Its queue is the journal, so it takes no memory
// however long the receiver is down, and it resumes after a restart.
//
// The URL may hold a secret, so no error or log line includes it.
type Webhook struct {
	tracker   *Tracker
	url       string
	client    http.Client
	delivered atomic.Uint64                 // the number of the last alert that the receiver accepted
	cursor    collection.Collection[Number] // the stored copy of delivered
}

// CheckWebhookURL returns an error for an address that cannot be posted to.
func CheckWebhookURL(address string) error {
	if u, err := url.Parse(address); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return errors.New("the webhook must be a URL that begins with https:// or http://")
	}
	return nil
}

// Webhook returns a webhook that resumes after the last alert delivered. If the journal has never had a webhook, it
// skips the alerts raised so far.
func (t *Tracker) Webhook(address string) (*Webhook, error) {
	w := &Webhook{
		tracker: t, url: address, cursor: collection.New[Number](t.journal, "webhook"),
		client: http.Client{
			Timeout:       webhookTimeout,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}
	stored, err := w.cursor.Get("")
	if stored != nil {
		w.delivered.Store(uint64(*stored))
	} else if err == nil {
		w.advance(t.lastNumber())
	}
	return w, err
}

// advance records that the alerts up to a number need no more delivery.
func (w *Webhook) advance(to Number) {
	w.cursor.Put("", to)
	w.delivered.Store(uint64(to))
}

// Backlog returns how many alerts have yet to be delivered.
func (w *Webhook) Backlog() int {
	delivered := w.delivered.Load() // Read this first, so that the difference cannot be negative.
	return int(uint64(w.tracker.lastNumber()) - delivered)
}

// Run delivers alerts until ctx ends.
func (w *Webhook) Run(ctx context.Context) {
	pause := shortestPause
	for ctx.Err() == nil {
		if w.Backlog() > 0 {
			next := Number(w.delivered.Load() + 1)
			err := w.post(ctx, next)
			if err == nil {
				w.advance(next)
				pause = shortestPause
				continue
			}
			pause = min(2*pause, longestPause)
			if ctx.Err() == nil {
				w.tracker.log.Error().Err(err).Uint64("alert", uint64(next)).Dur("retry_ms", pause).
					Msg("the webhook did not take an alert")
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

// post sends one alert. Any answer but 2xx is an error, and that includes a redirect.
func (w *Webhook) post(ctx context.Context, n Number) error {
	a, err := w.tracker.get(n)
	if err != nil {
		return err
	}
	body, _ := json.Marshal(a) // It was just read from JSON, so this cannot fail.
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	answer, err := w.client.Do(request)
	if err != nil {
		return errors.Unwrap(err) // Do wraps every error in a *url.Error, whose message has the URL.
	}
	defer answer.Body.Close()
	_, _ = io.CopyN(io.Discard, answer.Body, maxAnswerBytes) // A drained connection can be reused.
	if answer.StatusCode/100 != 2 {
		return fmt.Errorf("it answered %d", answer.StatusCode)
	}
	return nil
}
