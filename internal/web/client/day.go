package client

import (
	"context"
	"net/url"

	"github.com/riskgate/riskgate/internal/web/api"
)

// PreviewClose works out the close, whose reports are then under the date "preview".
func (c *Client) PreviewClose(ctx context.Context) (api.Close, error) {
	return call[api.Close](ctx, c, post("/day/preview", nil, struct{}{}))
}

// CloseDay closes a day, or returns its close if it has had one. Without a date, a retry would close the next.
func (c *Client) CloseDay(ctx context.Context, date api.Date, reason string) (api.Close, error) {
	return call[api.Close](ctx, c, post("/day/close", nil, api.CloseRequest{Date: date, Reason: reason}))
}

// Closes returns the latest closed days.
func (c *Client) Closes(ctx context.Context, limit int) (closes []api.Close, more bool, err error) {
	return list(ctx, c, "/reports", url.Values{}, limit, func(page api.Closes) ([]api.Close, api.Cursor) {
		return page.Closes, page.Next
	})
}

// Payments returns what the clearing members owe.
func (c *Client) Payments(ctx context.Context) ([]api.Payment, error) {
	all, err := call[api.Payments](ctx, c, get("/payments", nil))
	return all.Payments, err
}

// Notify says which deliverables a seller will deliver.
func (c *Client) Notify(ctx context.Context, n api.Notice) (api.Command, error) {
	return call[api.Command](ctx, c, post("/notices", nil, n))
}
