package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// The routes under /moves serve what the desk calls transfers.

func (c *call) move(in *struct{ Body api.MoveRequest }) (api.Move, error) {
	r := &in.Body
	terms := desk.Terms{
		Action: desk.Action(r.Action), Venue: r.Venue, Trade: r.Trade, Leg: r.Leg, Side: desk.Side(r.Side),
		Symbol: r.Symbol, Strike: market.Numeral(r.Strike),
		From: r.From, To: r.To, ToMember: r.ToMember, Quantity: market.Numeral(r.Quantity),
	}
	if err := terms.Expiry.UnmarshalText([]byte(r.Expiry)); err != nil {
		return api.Move{}, refusal.Invalid.Wrap(err)
	}
	request := desk.TransferRequest{ID: desk.ID(r.ID), Reason: r.Reason, Terms: terms}
	return c.answerMove(c.Desk.Transfer(c.Identity, c.scope(c.Monitor.Market()), request))
}

func (c *call) acceptGiveUp(in *struct {
	ByID
	Body api.GiveIn
}) (api.Move, error) {
	return c.answerMove(c.Desk.AcceptGiveUp(c.Identity, c.scope(c.Monitor.Market()), desk.ID(in.ID), in.Body.To))
}

func (c *call) declineGiveUp(in *ByID) (api.Move, error) {
	return c.answerMove(c.Desk.DeclineGiveUp(c.Identity, c.scope(c.Monitor.Market()), desk.ID(in.ID)))
}

// answerMove presents the desk's answer as the caller may see it, with the status 202 for a give-up that is on offer.
func (c *call) answerMove(t *desk.Transfer, err error) (api.Move, error) {
	if err != nil {
		return api.Move{}, err
	}
	if t.Status == desk.Offered {
		c.answerStatus = http.StatusAccepted
	}
	move := present.Transfer(t)
	redact.Move(c.scope(c.Monitor.Market()), &move)
	return move, nil
}

func (c *call) moves(in *struct {
	Paging
	Offered bool `query:"offered" doc:"Only the give-ups that wait for the other member"`
}) (api.Moves, error) {
	list := desk.MainList
	if in.Offered {
		list = desk.OfferedList
	}
	own := c.scope(c.Monitor.Market())
	page, next, err := c.Desk.Transfers(list, own, in.Cursor, in.Limit)
	moves := make([]api.Move, len(page))
	for i, t := range page {
		moves[i] = present.Transfer(t)
		redact.Move(own, &moves[i])
	}
	return api.Moves{Moves: moves, Next: next}, err
}
