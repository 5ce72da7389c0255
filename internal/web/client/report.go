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

// Report opens a file of a closed day, such as settlement.csv, to be read as it comes and then closed.
// filter is the route's query.
func (c *Client) Report(
	ctx context.Context, date api.Date, file string, filter url.Values,
) (report io.ReadCloser, err error) {
	r := get("/reports/"+url.PathEscape(string(date))+"/"+url.PathEscape(file), filter)
	format := strings.TrimPrefix(path.Ext(file), ".")
	err = c.retry(ctx, func(ctx context.Context) (int, error) {
		ctx, cancel := context.WithCancelCause(ctx)
		d := &download{cancel: cancel, patience: time.AfterFunc(attemptTimeout, func() { cancel(errTooSlow) })}
		defer d.patience.Stop()
		response, err := c.send(ctx, r) //nolint:bodyclose // the download does
		if err != nil {
			cancel(nil)
			return 0, err
		}
		if d.body = response.Body; response.StatusCode != http.StatusOK ||
			!strings.Contains(response.Header.Get("Content-Type"), "/"+format) {
			defer d.Close()
			return decode(response, nil)
		}
		report = d
		return http.StatusOK, nil
	})
	return report, err
}

// download is an answer of any length. Only the time spent waiting for the gateway counts against it.
type download struct {
	body     io.ReadCloser
	patience *time.Timer
	cancel   context.CancelCauseFunc
}

func (d *download) Read(p []byte) (int, error) {
	d.patience.Reset(attemptTimeout)
	defer d.patience.Stop()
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
