package client

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Submit sends a command. With preview, it only asks what the command would do.
func (c *Client) Submit(ctx context.Context, command api.Request, preview bool) (api.Command, error) {
	return post[api.Command](ctx, c, fmt.Sprint("/commands?preview=", preview), command)
}

// SendPrices submits a file of prices as a command.
func (c *Client) SendPrices(ctx context.Context, id api.CommandID, reason string, file []byte) (api.Command, error) {
	return c.SendPricesIn(ctx, id, reason, file, notation.Convention{})
}

// SendPricesIn is SendPrices with a convention for any numbers and dates that are ambiguous in the file.
func (c *Client) SendPricesIn(
	ctx context.Context, id api.CommandID, reason string, file []byte, given notation.Convention,
) (api.Command, error) {
	query := url.Values{"id": {string(id)}, "reason": {reason}}
	receipt, err := call[api.PriceReceipt](ctx, c, upload("/prices", query, file, given))
	return receipt.Command, err
}

// ReadPrices returns the edits that a prices file stands for, and changes nothing.
func (c *Client) ReadPrices(ctx context.Context, file []byte, given notation.Convention) (api.Edits, error) {
	return call[api.Edits](ctx, c, upload("/prices/read", url.Values{}, file, given))
}

// upload returns the request that posts a file, with the convention added to its query.
func upload(path string, query url.Values, file []byte, given notation.Convention) request {
	query.Set("decimal_mark", string(given.Numbers))
	query.Set("date_order", string(given.Dates))
	return request{method: http.MethodPost, path: path + "?" + query.Encode(), contentType: "text/csv", body: file}
}

// Command returns a command with its effects.
func (c *Client) Command(ctx context.Context, id api.CommandID) (api.Command, error) {
	return get[api.Command](ctx, c, pathOf("/commands/%v", id))
}

// Approve puts another officer's pending command in force.
func (c *Client) Approve(ctx context.Context, id api.CommandID, remark api.Remark) (api.Command, error) {
	return post[api.Command](ctx, c, pathOf("/commands/%v/approve", id), remark)
}

// Decline turns down a pending command.
func (c *Client) Decline(ctx context.Context, id api.CommandID, remark api.Remark) (api.Command, error) {
	return post[api.Command](ctx, c, pathOf("/commands/%v/decline", id), remark)
}

// Acknowledge closes an alert.
func (c *Client) Acknowledge(ctx context.Context, n api.AlertNumber, remark api.Remark) (api.Alert, error) {
	return post[api.Alert](ctx, c, pathOf("/alerts/%v/acknowledge", n), remark)
}
