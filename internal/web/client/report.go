package client

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/web/api"
)

// Report starts to download a report of a day, such as settlement.csv. filter is the route's query. The caller must
// close the result.
func (c *Client) Report(
	ctx context.Context, date api.Date, file string, filter url.Values,
) (report io.ReadCloser, err error) {
	r := request{method: http.MethodGet, path: pathOf("/reports/%v/%v?", date, file) + filter.Encode()}
	format := strings.TrimPrefix(path.Ext(file), ".")
	err = c.retry(ctx, func(ctx context.Context) (int, error) {
		ctx, cancel := context.WithCancelCause(ctx)
		d := &download{cancel: cancel, timeout: time.AfterFunc(attemptTimeout, func() { cancel(errTooSlow) })}
		defer d.timeout.Stop()
		response, err := c.send(ctx, r) //nolint:bodyclose // download.Close closes it
		if err != nil {
			cancel(nil)
			return 0, err
		}
		d.body = response.Body
		if response.StatusCode != http.StatusOK || !strings.Contains(response.Header.Get("Content-Type"), "/"+format) {
			defer d.Close()
			return decode(response, nil)
		}
		report = d
		return http.StatusOK, nil
	})
	return report, err
}

// download is a response body of any length. Its timeout runs only while a Read waits for the gateway.
type download struct {
	body    io.ReadCloser
	timeout *time.Timer
	cancel  context.CancelCauseFunc
}

func (d *download) Read(p []byte) (int, error) {
	d.timeout.Reset(attemptTimeout)
	defer d.timeout.Stop()
	n, err := d.body.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = brokeOff(err)
	}
	return n, err
}

func (d *download) Close() error {
	defer d.cancel(nil)
	return d.body.Close()
}
