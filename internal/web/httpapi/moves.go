package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// moving gives a move as its sender may see it.
func (c *call) moving(do func(*scope.Scope) (api.Move, error)) (api.Move, error) {
	own := c.scope(c.Monitor.Market())
	move, err := do(own)
	if redact.Move(own, &move); move.Status == api.Offered {
		c.answerStatus = http.StatusAccepted
	}
	return move, err
}

func (c *call) move(in *struct{ Body api.MoveRequest }) (api.Move, error) {
	return c.moving(func(own *scope.Scope) (api.Move, error) { return c.Desk.Move(c.Identity, own, in.Body) })
}

func (c *call) acceptGiveUp(in *struct {
	ByID
	Body api.GiveIn
}) (api.Move, error) {
	return c.moving(func(own *scope.Scope) (api.Move, error) {
		return c.Desk.AcceptGiveUp(c.Identity, own, api.CommandID(in.ID), in.Body.To)
	})
}

func (c *call) declineGiveUp(in *ByID) (api.Move, error) {
	return c.moving(func(own *scope.Scope) (api.Move, error) {
		return c.Desk.DeclineGiveUp(c.Identity, own, api.CommandID(in.ID))
	})
}

func (c *call) moves(in *struct {
	Paging
	Offered bool `query:"offered" doc:"Only the give-ups that wait for the other member"`
}) (api.Moves, error) {
	own := c.scope(c.Monitor.Market())
	return c.Desk.Moves(in.Offered, in.Cursor, in.Limit, func(m *api.Move) bool { return redact.Move(own, m) })
}
