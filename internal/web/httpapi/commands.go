package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// submitCommand sends an operator's edits of the market to the desk, or previews them.
func submitCommand(c *call, in *struct {
	Preview bool `query:"preview" doc:"Record nothing, and say what would happen"`
	Body    api.Request
}) (api.Command, error) {
	request := desk.Request{ID: desk.ID(in.Body.ID), Reason: in.Body.Reason}
	for _, e := range in.Body.Edits {
		request.Edits = append(request.Edits, market.Edit{Action: e.Action, Table: e.Table, Row: e.Row})
	}
	if err := quoted.CheckTyped(c.market(), request.Edits); err != nil {
		return api.Command{}, unprocessable(err)
	}
	if in.Preview {
		return commandResponse(c.Desk.Preview(c.Identity, request))
	}
	return c.submit(request)
}

// submit sends a command to the desk, and sets the status 202 if the command has to wait for approval.
func (c *call) submit(request desk.Request) (api.Command, error) {
	command, err := commandResponse(c.Desk.Submit(c.Identity, request))
	if command.Status == api.Pending {
		c.responseStatus = http.StatusAccepted
	}
	return command, err
}

// commandResponse converts the result of a call to the desk.
func commandResponse(command *desk.Command, err error) (api.Command, error) {
	if err != nil {
		return api.Command{}, err
	}
	return present.Command(command), nil
}

func listCommands(c *call, in *struct {
	Paging
	List desk.List `query:"list" enum:"all,pending,feed" default:"all" doc:"People's commands, those of them that wait, or the price feeds'"`
}) (api.Commands, error) {
	page, next, err := c.Desk.Commands(in.List, in.Cursor, in.Limit)
	return api.Commands{Commands: present.Each(page, present.Command), Next: api.Cursor(next)}, err
}

func getCommand(c *call, in *ByID) (api.Command, error) {
	return commandResponse(c.Desk.Command(desk.ID(in.ID)))
}

// reviewRequest approves or declines a command, with an optional comment.
type reviewRequest struct {
	ID   desk.ID `path:"id"`
	Body *api.Remark
}

func approveCommand(c *call, in *reviewRequest) (api.Command, error) {
	return commandResponse(c.Desk.Approve(c.Identity, in.ID, commentIn(in.Body)))
}

func declineCommand(c *call, in *reviewRequest) (api.Command, error) {
	return commandResponse(c.Desk.Decline(c.Identity, in.ID, commentIn(in.Body)))
}

// notifyDelivery records which securities a seller will deliver. The desk turns the notice into a command.
func notifyDelivery(c *call, in *struct{ Body api.Notice }) (api.Command, error) {
	n := in.Body
	notice := desk.Notice{ID: desk.ID(n.ID), Reason: n.Reason, Account: n.Account, Symbol: n.Symbol}
	for _, d := range n.Deliverables {
		notice.Deliverables = append(notice.Deliverables, desk.Deliverable{
			Security: d.Security, Quantity: market.Numeral(d.Quantity), Depository: d.Depository,
		})
	}
	return commandResponse(c.Desk.Notify(c.Identity, c.scope(), notice))
}
