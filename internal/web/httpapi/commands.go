package httpapi

import (
	"net/http"
	"time"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

func (c *call) submit(in *struct {
	Preview bool `query:"preview" doc:"Record nothing, and say what would happen"`
	Body    api.Request
}) (api.Command, error) {
	request := desk.Request{ID: in.Body.ID, Reason: in.Body.Reason, Edits: make([]market.Edit, len(in.Body.Edits))}
	for i, e := range in.Body.Edits {
		request.Edits[i] = market.Edit{Action: e.Action, Table: e.Table, Row: e.Row}
	}
	if err := quoted.CheckTyped(c.Monitor.Market(), request.Edits); err != nil {
		return api.Command{}, unprocessable(err)
	}
	if in.Preview {
		return c.Desk.Preview(c.Identity, request)
	}
	return c.give(request)
}

func (c *call) give(request desk.Request) (api.Command, error) {
	command, err := c.Desk.Submit(c.Identity, request)
	if command.Status == api.Pending {
		c.answerStatus = http.StatusAccepted
	}
	return command, err
}

func (c *call) commands(in *struct {
	Paging
	List desk.List `query:"list" enum:"all,pending,feed" default:"all" doc:"People's commands, those of them that wait, or the price feeds'"`
}) (api.Commands, error) {
	return c.Desk.Commands(in.List, in.Cursor, in.Limit)
}

func (c *call) command(in *ByID) (api.Command, error) { return c.Desk.Command(api.CommandID(in.ID)) }

type review struct {
	ByID
	Body *api.Remark
}

func (c *call) approve(in *review) (api.Command, error) {
	return c.Desk.Approve(c.Identity, api.CommandID(in.ID), commentIn(in.Body))
}

func (c *call) decline(in *review) (api.Command, error) {
	return c.Desk.Decline(c.Identity, api.CommandID(in.ID), commentIn(in.Body))
}

func (c *call) table(in *struct {
	Paging
	Table  market.Table `path:"table"`
	Search string       `query:"q" maxLength:"256" doc:"Part of the row's key, in any case"`
}) (api.Table, error) {
	layout, known := in.Table.Layout()
	if !known {
		return api.Table{}, notFound("table", in.Table)
	}
	m, matches := c.Monitor.Market(), containing(in.Search)
	page := api.Table{
		Columns: layout.Columns, Key: layout.Key, Fixed: append([]string{}, layout.Fixed...),
		Rows: []map[string]string{},
	}
	for at, cells := range m.Rows(in.Table, in.position(), func(key string) bool { return matches(key) }) {
		if len(page.Rows) == in.Limit {
			page.Next = cursorAt(at)
			break
		}
		row := make(map[string]string, len(cells))
		for i, cell := range cells {
			row[layout.Columns[i]] = cell
		}
		if in.Table == market.TablePrices && !m.Quotes[at].Updated.IsZero() {
			row["updated"] = m.Quotes[at].Updated.Format(time.RFC3339Nano)
		}
		page.Rows = append(page.Rows, row)
	}
	return page, nil
}

func (c *call) notify(in *struct{ Body api.Notice }) (api.Command, error) {
	return c.Desk.Notify(c.Identity, c.scope(c.Monitor.Market()), in.Body)
}
