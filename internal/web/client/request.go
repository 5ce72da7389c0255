package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/riskgate/riskgate/internal/web/api"
)

// maxResponseBytes has room for every effect of the largest command.
const maxResponseBytes = 64 << 20

// ErrNoAnswer says that the gateway could not be reached, or went silent.
var ErrNoAnswer = errors.New("no answer from the gateway")

var errTooSlow = errors.New("it took too long")

// request is an HTTP request that is safe to repeat: a command or a transfer has its id, a close has its date, and a
// review or an acknowledgement counts only once.
type request struct {
	method      string
	path        string // below /api/v1, with any query
	contentType string
	body        []byte
}

// pathOf fills each %v of a route's path with an escaped value.
func pathOf(format string, values ...any) string {
	for i, value := range values {
		values[i] = url.PathEscape(fmt.Sprint(value))
	}
	return fmt.Sprintf(format, values...)
}

func get[T any](ctx context.Context, c *Client, path string) (T, error) {
	return call[T](ctx, c, request{method: http.MethodGet, path: path})
}

// post sends body as JSON. It may be nil for a route that reads none.
func post[T any](ctx context.Context, c *Client, path string, body any) (T, error) {
	text, _ := json.Marshal(body) // the API's types always can be
	return call[T](ctx, c, request{method: http.MethodPost, path: path, contentType: "application/json", body: text})
}

// call makes a request, with retries, and decodes its JSON response. A refusal is an *api.Problem.
func call[T any](ctx context.Context, c *Client, r request) (result T, err error) {
	err = c.retry(ctx, func(ctx context.Context) (int, error) {
		ctx, cancel := context.WithTimeoutCause(ctx, attemptTimeout, errTooSlow)
		defer cancel()
		response, err := c.send(ctx, r)
		if err != nil {
			return 0, err
		}
		defer response.Body.Close()
		return decode(response, &result)
	})
	return result, err
}

// send tries each of a cluster's nodes in turn, until one is up and can serve the request. If none can, it returns the
// last refusal, or the last error if no node answered.
func (c *Client) send(ctx context.Context, r request) (last *http.Response, err error) {
	first := int(c.preferred.Load())
	for i := range c.baseURLs {
		node := (first + i) % len(c.baseURLs)
		var response *http.Response
		response, err = c.sendTo(ctx, c.baseURLs[node], r)
		if err != nil && ctx.Err() != nil {
			c.preferred.Store(int32(node + 1)) // This node has used up the attempt, so the next begins elsewhere.
			break
		}
		if err != nil {
			continue
		}
		if last != nil {
			_ = last.Body.Close()
		}
		last = response
		if last.StatusCode != http.StatusMisdirectedRequest && last.StatusCode != http.StatusServiceUnavailable {
			c.preferred.Store(int32(node))
			break
		}
	}
	if last != nil {
		return last, nil
	}
	return nil, err
}

func (c *Client) sendTo(ctx context.Context, baseURL string, r request) (*http.Response, error) {
	out, err := http.NewRequestWithContext(ctx, r.method, baseURL+r.path, bytes.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	out.Header = c.header.Clone()
	if r.contentType != "" {
		out.Header.Set("Content-Type", r.contentType)
	}
	response, err := c.http.Do(out)
	if err != nil {
		return nil, fmt.Errorf("%w at %s: %w", ErrNoAnswer, out.URL.Host, errors.Unwrap(err))
	}
	return response, nil
}

func brokeOff(err error) error { return fmt.Errorf("the gateway's answer broke off: %w", err) }

// decode reads a JSON response into result, or returns why it is not a success. With a nil result it always fails. The
// status is 0 if the body broke off.
func decode(response *http.Response, result any) (status int, err error) {
	body, err := io.ReadAll(io.LimitReader(response.Body, maxResponseBytes+1))
	status = response.StatusCode
	switch {
	case err != nil:
		return 0, brokeOff(err)
	case len(body) > maxResponseBytes:
		err = fmt.Errorf("the answer is larger than %d MiB", maxResponseBytes>>20)
	case status >= 400:
		err = decodeProblem(status, body)
	case status >= 300:
		err = fmt.Errorf("the answer is a redirect (%d), which is never followed; give the gateway's own URL", status)
	case json.Unmarshal(body, result) != nil:
		err = errors.New("the answer is not a gateway's; check the URL")
	}
	return status, err
}

// decodeProblem reads the body of a refusal. Each validation error is added to the detail on a line of its own.
func decodeProblem(status int, body []byte) error {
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
