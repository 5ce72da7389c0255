package client

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Me returns who the gateway takes the caller for.
func (c *Client) Me(ctx context.Context) (api.Operator, error) {
	return call[api.Operator](ctx, c, get("/me", nil))
}

// Status returns the gateway at a glance.
func (c *Client) Status(ctx context.Context) (api.Status, error) {
	return call[api.Status](ctx, c, get("/status", nil))
}

// Limits returns every limit that the caller may see.
func (c *Client) Limits(ctx context.Context) (api.Limits, error) {
	return call[api.Limits](ctx, c, get("/limits", nil))
}

// Account returns an account with its positions and collateral.
func (c *Client) Account(ctx context.Context, id market.AccountID) (api.Account, error) {
	return call[api.Account](ctx, c, get("/accounts/"+url.PathEscape(string(id)), nil))
}

// Decision returns a decision, with who holds an accepted trade or why one was rejected.
func (c *Client) Decision(ctx context.Context, n riskcore.Serial) (api.DecisionDetail, error) {
	return call[api.DecisionDetail](ctx, c, get(fmt.Sprint("/decisions/", n), nil))
}

// TryTrade returns what a trade would get now.
func (c *Client) TryTrade(ctx context.Context, trade api.Trade) (api.Explanation, error) {
	return call[api.Explanation](ctx, c, post("/what-if", nil, trade))
}

// TryShock returns what a move of prices would do to the limits.
func (c *Client) TryShock(ctx context.Context, shock api.Shock) (api.ShockResult, error) {
	return call[api.ShockResult](ctx, c, post("/what-if/prices", nil, shock))
}

// Give gives a command, or with preview only asks what it would do.
func (c *Client) Give(ctx context.Context, command api.Request, preview bool) (api.Command, error) {
	return call[api.Command](ctx, c, post("/commands", url.Values{"preview": {strconv.FormatBool(preview)}}, command))
}

// SendPrices gives a command whose edits are the text of a prices file.
func (c *Client) SendPrices(ctx context.Context, id api.CommandID, reason string, file []byte) (api.Command, error) {
	return c.SendPricesIn(ctx, id, reason, file, notation.Convention{})
}

// SendPricesIn is SendPrices with a convention for what the file leaves open.
func (c *Client) SendPricesIn(
	ctx context.Context, id api.CommandID, reason string, file []byte, given notation.Convention,
) (api.Command, error) {
	query := conventionQuery(given)
	query["id"], query["reason"] = []string{string(id)}, []string{reason}
	receipt, err := call[api.PriceReceipt](ctx, c, request{http.MethodPost, "/prices", query, "text/csv", file})
	return receipt.Command, err
}

// ReadPrices returns the edits that a prices file stands for, and changes nothing.
func (c *Client) ReadPrices(ctx context.Context, file []byte, given notation.Convention) (api.Edits, error) {
	return call[api.Edits](ctx, c, request{http.MethodPost, "/prices/read", conventionQuery(given), "text/csv", file})
}

func conventionQuery(given notation.Convention) url.Values {
	return url.Values{"decimal_mark": {string(given.Numbers)}, "date_order": {string(given.Dates)}}
}

func commandPath(id api.CommandID) string { return "/commands/" + url.PathEscape(string(id)) }

// Command returns a command with its effects.
func (c *Client) Command(ctx context.Context, id api.CommandID) (api.Command, error) {
	return call[api.Command](ctx, c, get(commandPath(id), nil))
}

// Approve puts another officer's pending command in force.
func (c *Client) Approve(ctx context.Context, id api.CommandID, remark api.Remark) (api.Command, error) {
	return call[api.Command](ctx, c, post(commandPath(id)+"/approve", nil, remark))
}

// Decline ends a pending command.
func (c *Client) Decline(ctx context.Context, id api.CommandID, remark api.Remark) (api.Command, error) {
	return call[api.Command](ctx, c, post(commandPath(id)+"/decline", nil, remark))
}

// Acknowledge closes an alert.
func (c *Client) Acknowledge(ctx context.Context, n api.AlertNumber, remark api.Remark) (api.Alert, error) {
	return call[api.Alert](ctx, c, post(fmt.Sprintf("/alerts/%d/acknowledge", n), nil, remark))
}
