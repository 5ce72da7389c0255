package client

import (
	"context"
	"net/url"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Move allocates, transfers or offers a give-up. A rejection is in the result, and is no error.
func (c *Client) Move(ctx context.Context, move api.MoveRequest) (api.Move, error) {
	return call[api.Move](ctx, c, post("/moves", nil, move))
}

func movePath(id api.CommandID) string { return "/moves/" + url.PathEscape(string(id)) }

// AcceptGiveUp takes an offer into an account. If that is rejected, it stays on offer.
func (c *Client) AcceptGiveUp(ctx context.Context, id api.CommandID, to market.AccountID) (api.Move, error) {
	return call[api.Move](ctx, c, post(movePath(id)+"/accept", nil, api.GiveIn{To: to}))
}

// DeclineGiveUp ends an offer.
func (c *Client) DeclineGiveUp(ctx context.Context, id api.CommandID) (api.Move, error) {
	return call[api.Move](ctx, c, post(movePath(id)+"/decline", nil, struct{}{}))
}

// Moves returns the newest moves, or only the give-ups that are on offer.
func (c *Client) Moves(ctx context.Context, offered bool, limit int) (moves []api.Move, more bool, err error) {
	return list(ctx, c, "/moves", url.Values{"offered": {strconv.FormatBool(offered)}}, limit,
		func(page api.Moves) ([]api.Move, api.Cursor) { return page.Moves, page.Next })
}
