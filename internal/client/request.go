package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"time"

	"github.com/riskgate/riskgate/internal/api"
)

// maxAnswerBytes has room for every effect of the largest command.
const maxAnswerBytes = 64 << 20

// pauses come between attempts. The last is as long as the gateway's Retry-After.
var pauses = []time.Duration{100 * time.Millisecond, 400 * time.Millisecond, time.Second}

// UnsureError is the failure of a request that the gateway may have carried out all the same.
type UnsureError struct{ error }

func (e UnsureError) Unwrap() error { return e.error }

// request is safe to repeat: a command has its id, and a review or an acknowledgement counts once.
type request struct {
	method, path string
	query        url.Values
	contentType  string
	body         []byte
}

func get(path string, query url.Values) request {
	return request{method: http.MethodGet, path: path, query: query}
}

func post(path string, query url.Values, body any) request {
	text, _ := json.Marshal(body) // it is all text
	return request{http.MethodPost, path, query, "application/json", text}
}

// call makes a request, a few times if need be. A refusal is an *api.Problem.
func call[T any](ctx context.Context, c *Client, r request) (answer T, err error) {
	unsure := false
	for attempt := 0; ; attempt++ {
		connected := false
		trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected = true }}
		status, body, err := c.send(httptrace.WithClientTrace(ctx, trace), r)
		if err == nil {
			if err = decode(status, body, &answer); err == nil {
				return answer, nil
			}
		}
		switch {
		case status == http.StatusConflict || status == http.StatusUnprocessableEntity:
			unsure = false // had an earlier attempt got through, the gateway would have answered with its result
		case connected && (status < 300 || status >= 500):
			unsure = true
		}
		if attempt < len(pauses) && mayPass(status, err) && pause(ctx, pauses[attempt]) {
			continue
		} else if unsure {
			return answer, UnsureError{err}
		}
		return answer, err
	}
}

// mayPass reports whether a failure is worth another attempt. 502 and 504 are a proxy's words for a lost connection.
func mayPass(status int, err error) bool {
	switch status {
	case 0:
		_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
		return !untrusted && !errors.Is(err, http.ErrSchemeMismatch)
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

func pause(ctx context.Context, length time.Duration) (goOn bool) {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}

// send makes one attempt. The status is 0 unless an answer came whole.
func (c *Client) send(ctx context.Context, r request) (status int, body []byte, err error) {
	out, err := http.NewRequestWithContext(ctx, r.method, c.base+r.path, bytes.NewReader(r.body))
	if err != nil {
		return 0, nil, err
	}
	out.URL.RawQuery, out.Header = r.query.Encode(), c.header.Clone()
	if r.contentType != "" {
		out.Header.Set("Content-Type", r.contentType)
	}
	answer, err := c.http.Do(out)
	if err != nil {
		return 0, nil, fmt.Errorf("no answer from the gateway at %s: %w", out.URL.Host, errors.Unwrap(err))
	}
	defer answer.Body.Close()
	if body, err = io.ReadAll(io.LimitReader(answer.Body, maxAnswerBytes+1)); err != nil {
		return 0, nil, fmt.Errorf("the gateway's answer broke off: %w", err)
	}
	return answer.StatusCode, body, nil
}

func decode(status int, body []byte, answer any) error {
	switch {
	case len(body) > maxAnswerBytes:
		return fmt.Errorf("the answer is larger than %d MiB", maxAnswerBytes>>20)
	case status >= 400:
		return refusal(status, body)
	case status >= 300:
		return fmt.Errorf("the answer is a redirect (%d), which is never followed; give the gateway's own URL", status)
	case json.Unmarshal(body, answer) != nil:
		return errors.New("the answer is not a gateway's; check the URL")
	}
	return nil
}

// refusal gives each cause a line of its own.
func refusal(status int, body []byte) error {
	var problem struct {
		Detail string
		Errors []struct{ Message, Location string }
	}
	_ = json.Unmarshal(body, &problem) // a proxy may answer with anything
	detail := cmp.Or(problem.Detail, fmt.Sprintf("the answer is %d %s: %.100q", status, http.StatusText(status), bytes.TrimSpace(body)))
	for _, e := range problem.Errors {
		detail += fmt.Sprintf("\n  %s: %s", cmp.Or(e.Location, "request"), e.Message)
	}
	return &api.Problem{Status: status, Detail: detail}
}
