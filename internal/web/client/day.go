package client

import (
	"context"

	"github.com/riskgate/riskgate/internal/web/api"
)

// PreviewClose computes the close and changes nothing. Its reports are then under the date "preview".
func (c *Client) PreviewClose(ctx context.Context) (api.Close, error) {
	return post[api.Close](ctx, c, "/day/preview", nil)
}

// CloseDay closes a day, or returns its summary if it is already closed. Without a date, a retry would close the
// next day.
func (c *Client) CloseDay(ctx context.Context, date api.Date, reason string) (api.Close, error) {
	return post[api.Close](ctx, c, "/day/close", api.CloseRequest{Date: date, Reason: reason})
}

// Payments returns what the clearing members owe.
func (c *Client) Payments(ctx context.Context) ([]api.Payment, error) {
	all, err := get[api.Payments](ctx, c, "/payments")
	return all.Payments, err
}

// Notify says which deliverables a seller will deliver.
func (c *Client) Notify(ctx context.Context, n api.Notice) (api.Command, error) {
	return post[api.Command](ctx, c, "/notices", n)
}
