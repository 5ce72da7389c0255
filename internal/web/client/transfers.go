package client

import (
	"context"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Move allocates, transfers or offers a give-up. A rejection is reported in the result, and is not an error.
func (c *Client) Move(ctx context.Context, move api.MoveRequest) (api.Move, error) {
	return post[api.Move](ctx, c, "/moves", move)
}

// AcceptGiveUp accepts a give-up into an account. If the core rejects that, the give-up stays on offer.
func (c *Client) AcceptGiveUp(ctx context.Context, id api.CommandID, to market.AccountID) (api.Move, error) {
	return post[api.Move](ctx, c, pathOf("/moves/%v/accept", id), api.GiveIn{To: to})
}

// DeclineGiveUp declines or withdraws a give-up that is on offer.
func (c *Client) DeclineGiveUp(ctx context.Context, id api.CommandID) (api.Move, error) {
	return post[api.Move](ctx, c, pathOf("/moves/%v/decline", id), nil)
}
