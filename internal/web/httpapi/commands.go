package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

func (c *call) submit(in *struct {
	Preview bool `query:"preview" doc:"Record nothing, and say what would happen"`
	Body    api.Request
}) (api.Command, error) {
	request := desk.Request{
		ID: desk.ID(in.Body.ID), Reason: in.Body.Reason, Edits: make([]market.Edit, len(in.Body.Edits)),
	}
	for i, e := range in.Body.Edits {
		request.Edits[i] = market.Edit{Action: e.Action, Table: e.Table, Row: e.Row}
	}
	if err := quoted.CheckTyped(c.Monitor.Market(), request.Edits); err != nil {
		return api.Command{}, unprocessable(err)
	}
	if in.Preview {
		return answerCommand(c.Desk.Preview(c.Identity, request))
	}
	return c.submitCommand(request)
}

// submitCommand answers with the status 202 if the command has to wait for approval.
func (c *call) submitCommand(request desk.Request) (api.Command, error) {
	command, err := answerCommand(c.Desk.Submit(c.Identity, request))
	if command.Status == api.Pending {
		c.answerStatus = http.StatusAccepted
	}
	return command, err
}

// answerCommand presents the desk's answer.
func answerCommand(command *desk.Command, err error) (api.Command, error) {
	if err != nil {
		return api.Command{}, err
	}
	return present.Command(command), nil
}

func (c *call) commands(in *struct {
	Paging
	List desk.List `query:"list" enum:"all,pending,feed" default:"all" doc:"People's commands, those of them that wait, or the price feeds'"`
}) (api.Commands, error) {
	page, next, err := c.Desk.Commands(in.List, in.Cursor, in.Limit)
	return present.Commands(page, next), err
}

func (c *call) command(in *ByID) (api.Command, error) {
	return answerCommand(c.Desk.Command(desk.ID(in.ID)))
}

// reviewRequest approves or declines a command, with an optional comment.
type reviewRequest struct {
	ByID
	Body *api.Remark
}

func (c *call) approve(in *reviewRequest) (api.Command, error) {
	return answerCommand(c.Desk.Approve(c.Identity, desk.ID(in.ID), commentIn(in.Body)))
}

func (c *call) decline(in *reviewRequest) (api.Command, error) {
	return answerCommand(c.Desk.Decline(c.Identity, desk.ID(in.ID), commentIn(in.Body)))
}

func (c *call) notify(in *struct{ Body api.Notice }) (api.Command, error) {
	n := &in.Body
	notice := desk.Notice{ID: desk.ID(n.ID), Reason: n.Reason, Account: n.Account, Symbol: n.Symbol}
	for _, d := range n.Deliverables {
		notice.Deliverables = append(notice.Deliverables, desk.Deliverable{
			Security: d.Security, Quantity: market.Numeral(d.Quantity), Depository: d.Depository,
		})
	}
	return answerCommand(c.Desk.Notify(c.Identity, c.scope(c.Monitor.Market()), notice))
}
