package client

import (
	"context"
	"crypto/tls"
	"errors"
	"net/http"
	"net/http/httptrace"
	"time"
)

// retryDelays are the waits between attempts. The last is as long as the gateway's Retry-After.
var retryDelays = []time.Duration{100 * time.Millisecond, 400 * time.Millisecond, time.Second}

// UnsureError is the failure of a request that the gateway may have carried out all the same.
type UnsureError struct{ error }

func (e UnsureError) Unwrap() error { return e.error }

// retry calls try until it succeeds or fails for good. try returns the status 0 unless a whole response arrived.
func (c *Client) retry(ctx context.Context, try func(context.Context) (status int, err error)) error {
	unsure := false // whether some attempt may have been carried out
	for attempt := 0; ; attempt++ {
		connected := false
		trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected = true }}
		status, err := try(httptrace.WithClientTrace(ctx, trace))
		// In a cluster one attempt reaches several nodes. An old leader may have taken the request before the others
		// refused it.
		noLeader := status == http.StatusMisdirectedRequest && len(c.baseURLs) > 1
		switch {
		case err == nil:
			return nil
		case status == http.StatusConflict || status == http.StatusUnprocessableEntity:
			unsure = false // Had an earlier attempt got through, the gateway would have answered with its result.
		case connected && (status < 300 || status >= 500 || noLeader):
			unsure = true
		}
		mayRetry := attempt < len(retryDelays) && (noLeader || isTransient(status, err))
		if mayRetry && sleep(ctx, retryDelays[attempt]) {
			continue
		}
		if unsure {
			return UnsureError{err}
		}
		return err
	}
}

// isTransient reports whether a failure is worth another attempt. A proxy reports a lost connection as 502 or 504.
func isTransient(status int, err error) bool {
	switch status {
	case 0:
		_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
		return !untrusted && !errors.Is(err, http.ErrSchemeMismatch)
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

// sleep waits for a while. It returns false if ctx ends first.
func sleep(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}
