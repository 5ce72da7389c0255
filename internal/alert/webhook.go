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
	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	webhookTimeout = 5 * time.Second
	// The webhook looks for alerts at the shortest pause, and doubles it after each failure.
	shortestPause, longestPause = 100 * time.Millisecond, time.Minute
	maxAnswerBytes              = 4 << 10
)

// Webhook posts each new alert to a URL, in order and at least once. Its queue is the journal, so it
// takes no memory however long the receiver is down, and goes on after a restart.
type Webhook struct {
	book      *Book
	url       string
	client    http.Client
	cursor    collection.Collection[api.AlertNumber]
	delivered atomic.Uint64
}

// CheckWebhookURL refuses what cannot be posted to. Like every message here it leaves the URL out, which may hold a
// secret.
func CheckWebhookURL(address string) error {
	if u, err := url.Parse(address); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return errors.New("the webhook must be a URL that begins with https:// or http://")
	}
	return nil
}

// Webhook returns a sender that goes on after the last alert delivered or, the first time, after the last one raised.
func (b *Book) Webhook(address string) (*Webhook, error) {
	w := &Webhook{book: b, url: address, cursor: collection.New[api.AlertNumber](b.journal, "webhook"),
		client: http.Client{
			Timeout:       webhookTimeout,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		}}
	stored, err := w.cursor.Get("")
	if stored != nil {
		w.delivered.Store(uint64(*stored))
	} else if err == nil {
		w.advance(b.lastNumber())
	}
	return w, err
}

func (w *Webhook) advance(to api.AlertNumber) {
	w.book.journal.AppendNotes(w.cursor.Note("", to))
	w.delivered.Store(uint64(to))
}

// Backlog returns how many alerts have yet to be delivered.
func (w *Webhook) Backlog() int {
	delivered := w.delivered.Load()
	return int(uint64(w.book.lastNumber()) - delivered)
}

// Run delivers until ctx ends.
func (w *Webhook) Run(ctx context.Context) {
	for pause := shortestPause; ctx.Err() == nil; {
		if w.Backlog() > 0 {
			next := api.AlertNumber(w.delivered.Load() + 1)
			err := w.post(ctx, next)
			if err == nil {
				w.advance(next)
				pause = shortestPause
				continue
			}
			if pause = min(2*pause, longestPause); ctx.Err() == nil {
				w.book.log.Error().Err(err).Uint64("alert", uint64(next)).Dur("retry_ms", pause).
					Msg("the webhook did not take an alert")
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

func (w *Webhook) post(ctx context.Context, n api.AlertNumber) error {
	a, err := w.book.get(n)
	if err != nil {
		return err
	}
	body, _ := json.Marshal(a) // it was just read from JSON
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	answer, err := w.client.Do(request)
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		return withURL.Err
	} else if err != nil {
		return err
	}
	defer answer.Body.Close()
	_, _ = io.CopyN(io.Discard, answer.Body, maxAnswerBytes) // so that the connection can serve again
	if answer.StatusCode/100 != 2 {
		return fmt.Errorf("it answered %d", answer.StatusCode)
	}
	return nil
}
