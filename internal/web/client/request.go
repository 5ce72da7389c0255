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

	"github.com/riskgate/riskgate/internal/web/api"
)

// maxAnswerBytes has room for every effect of the largest command.
const maxAnswerBytes = 64 << 20

// pauses come between attempts. The last is as long as the gateway's Retry-After.
var pauses = []time.Duration{100 * time.Millisecond, 400 * time.Millisecond, time.Second}

// ErrNoAnswer says that the gateway could not be reached, or went silent.
var ErrNoAnswer = errors.New("no answer from the gateway")

var errTooSlow = errors.New("it took too long")

// UnsureError is the failure of a request that the gateway may have carried out all the same.
type UnsureError struct{ error }

func (e UnsureError) Unwrap() error { return e.error }

// request is safe to repeat: a command or a move has its id, a close its date, and a review or an acknowledgement
// counts once.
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
	err = c.retry(ctx, func(ctx context.Context) (int, error) {
		ctx, cancel := context.WithTimeoutCause(ctx, attemptTimeout, errTooSlow)
		defer cancel()
		response, err := c.send(ctx, r)
		if err != nil {
			return 0, err
		}
		defer response.Body.Close()
		return decode(response, &answer)
	})
	return answer, err
}

// retry makes attempts until one succeeds or fails for good. An attempt's status is 0 unless an answer came whole.
func (c *Client) retry(ctx context.Context, try func(context.Context) (status int, err error)) error {
	unsure := false
	for attempt := 0; ; attempt++ {
		connected := false
		trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected = true }}
		status, err := try(httptrace.WithClientTrace(ctx, trace))
		switch {
		case err == nil:
			return nil
		case status == http.StatusConflict || status == http.StatusUnprocessableEntity:
			unsure = false // had an earlier attempt got through, the gateway would have answered with its result
		case connected && (status < 300 || status >= 500),
			connected && status == http.StatusMisdirectedRequest && c.isCluster():
			unsure = true
		}
		if attempt < len(pauses) && (mayPass(status, err) ||
			status == http.StatusMisdirectedRequest && c.isCluster()) && pause(ctx, pauses[attempt]) {
			continue
		} else if unsure {
			return UnsureError{err}
		}
		return err
	}
}

// isCluster says that one attempt may reach several nodes: an old leader could have taken a request before the others
// refused it.
func (c *Client) isCluster() bool { return len(c.bases) > 1 }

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

// send goes on to a cluster's next node if one is down, or is not the leader. Of several refusals it keeps one that
// came from a node.
func (c *Client) send(ctx context.Context, r request) (answer *http.Response, err error) {
	first := int(c.latest.Load())
	for i := range c.bases {
		at := (first + i) % len(c.bases)
		next, nextErr := c.sendTo(ctx, c.bases[at], r)
		if nextErr != nil {
			if err = nextErr; ctx.Err() != nil {
				c.latest.Store(int32(at + 1)) // it has used up this attempt, so the next begins elsewhere
				break
			}
			continue
		} else if answer != nil {
			_ = answer.Body.Close()
		}
		if answer = next; answer.StatusCode != http.StatusMisdirectedRequest &&
			answer.StatusCode != http.StatusServiceUnavailable {
			c.latest.Store(int32(at))
			break
		}
	}
	if answer != nil {
		return answer, nil
	}
	return nil, err
}

func (c *Client) sendTo(ctx context.Context, base string, r request) (*http.Response, error) {
	out, err := http.NewRequestWithContext(ctx, r.method, base+r.path, bytes.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	out.URL.RawQuery, out.Header = r.query.Encode(), c.header.Clone()
	if r.contentType != "" {
		out.Header.Set("Content-Type", r.contentType)
	}
	answer, err := c.http.Do(out)
	if err != nil {
		return nil, fmt.Errorf("%w at %s: %w", ErrNoAnswer, out.URL.Host, errors.Unwrap(err))
	}
	return answer, nil
}

func brokeOff(err error) error { return fmt.Errorf("the gateway's answer broke off: %w", err) }

// decode ends an attempt. With no answer to fill, it always fails.
func decode(response *http.Response, answer any) (status int, err error) {
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes+1))
	switch status = response.StatusCode; {
	case err != nil:
		return 0, brokeOff(err)
	case len(body) > maxAnswerBytes:
		return status, fmt.Errorf("the answer is larger than %d MiB", maxAnswerBytes>>20)
	case status >= 400:
		return status, refusal(status, body)
	case status >= 300:
		return status,
			fmt.Errorf("the answer is a redirect (%d), which is never followed; give the gateway's own URL", status)
	case json.Unmarshal(body, answer) != nil:
		return status, errors.New("the answer is not a gateway's; check the URL")
	}
	return status, nil
}

// refusal gives each cause a line of its own.
func refusal(status int, body []byte) error {
	var problem struct {
		api.Causes
		Detail string
		Errors []struct{ Message, Location string }
	}
	_ = json.Unmarshal(body, &problem) // a proxy may answer with anything
	detail := cmp.Or(problem.Detail,
		fmt.Sprintf("the answer is %d %s: %.100q", status, http.StatusText(status), bytes.TrimSpace(body)))
	for _, e := range problem.Errors {
		detail += fmt.Sprintf("\n  %s: %s", cmp.Or(e.Location, "request"), e.Message)
	}
	return &api.Problem{Status: status, Detail: detail, Causes: problem.Causes}
}
