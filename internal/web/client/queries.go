package client

import (
	"context"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Me returns the client's operator, as the gateway knows it.
func (c *Client) Me(ctx context.Context) (api.Operator, error) {
	return get[api.Operator](ctx, c, "/me")
}

// Status returns a summary of the gateway's state.
func (c *Client) Status(ctx context.Context) (api.Status, error) {
	return get[api.Status](ctx, c, "/status")
}

// Limits returns every limit that the operator may see.
func (c *Client) Limits(ctx context.Context) (api.Limits, error) {
	return get[api.Limits](ctx, c, "/limits")
}

// Account returns an account with its positions and collateral.
func (c *Client) Account(ctx context.Context, id market.AccountID) (api.Account, error) {
	return get[api.Account](ctx, c, pathOf("/accounts/%v", id))
}

// Decision returns a decision, with who holds an accepted trade or why one was rejected.
func (c *Client) Decision(ctx context.Context, n riskcore.Serial) (api.DecisionDetail, error) {
	return get[api.DecisionDetail](ctx, c, pathOf("/decisions/%v", n))
}

// TryTrade returns the decision that a trade would get now, and books nothing.
func (c *Client) TryTrade(ctx context.Context, trade api.Trade) (api.Explanation, error) {
	return post[api.Explanation](ctx, c, "/what-if", trade)
}

// TryShock returns what a change of prices would do to the limits.
func (c *Client) TryShock(ctx context.Context, shock api.Shock) (api.ShockResult, error) {
	return post[api.ShockResult](ctx, c, "/what-if/prices", shock)
}
