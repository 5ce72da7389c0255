package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// submitTransfer allocates, transfers or gives up a trade or a position. The API calls each of these a move.
func submitTransfer(c *call, in *struct{ Body api.MoveRequest }) (api.Move, error) {
	r := in.Body
	terms := desk.Terms{
		Action: desk.Action(r.Action), Venue: r.Venue, Trade: r.Trade, Leg: r.Leg, Side: desk.Side(r.Side),
		Symbol: r.Symbol, Strike: market.Numeral(r.Strike),
		From: r.From, To: r.To, ToMember: r.ToMember, Quantity: market.Numeral(r.Quantity),
	}
	if err := terms.Expiry.UnmarshalText([]byte(r.Expiry)); err != nil {
		return api.Move{}, unprocessable(err)
	}
	request := desk.TransferRequest{ID: desk.ID(r.ID), Reason: r.Reason, Terms: terms}
	return c.transferResponse(c.Desk.Transfer(c.Identity, c.scope(), request))
}

func acceptGiveUp(c *call, in *struct {
	ID   desk.ID `path:"id"`
	Body api.GiveIn
}) (api.Move, error) {
	return c.transferResponse(c.Desk.AcceptGiveUp(c.Identity, c.scope(), in.ID, in.Body.To))
}

func declineGiveUp(c *call, in *ByID) (api.Move, error) {
	return c.transferResponse(c.Desk.DeclineGiveUp(c.Identity, c.scope(), desk.ID(in.ID)))
}

// transferResponse converts the result of a call to the desk, and sets the status 202 for a give-up that is on offer.
func (c *call) transferResponse(t *desk.Transfer, err error) (api.Move, error) {
	if err != nil {
		return api.Move{}, err
	}
	if t.Status == desk.Offered {
		c.responseStatus = http.StatusAccepted
	}
	return redact.Transfer(c.scope(), present.Transfer(t)), nil
}

func listTransfers(c *call, in *struct {
	Paging
	Offered bool `query:"offered" doc:"Only the give-ups that wait for the other member"`
}) (api.Moves, error) {
	list := desk.MainList
	if in.Offered {
		list = desk.OfferedList
	}
	own := c.scope()
	page, next, err := c.Desk.Transfers(list, own, in.Cursor, in.Limit)
	moves := present.Each(page, func(t *desk.Transfer) api.Move { return redact.Transfer(own, present.Transfer(t)) })
	return api.Moves{Moves: moves, Next: api.Cursor(next)}, err
}
