package httpapi

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// ByDate is the day in the path of a route about a close or its reports.
type ByDate struct {
	Date desk.Period `path:"date" doc:"A closed day, or preview for the latest preview of today's close. A report can also be of today or, for fees, of a month such as 2019-01"`
}

// visibleClose returns the part of a day's summary that the user may see.
func (c *call) visibleClose(day desk.ClosedDay) api.Close {
	return redact.Close(c.scope(), present.Close(day))
}

// checkPeriod hides a preview from members, because its amounts are not what they owe.
func (c *call) checkPeriod(period desk.Period) error {
	if period == desk.LatestPreview && c.Role == operator.Member {
		return notFound("closed day", period)
	}
	return nil
}

func previewClose(c *call, _ *noInput) (api.Close, error) {
	day, err := c.Desk.PreviewClose(c.Identity)
	return c.visibleClose(day), err
}

func closeDay(c *call, in *struct{ Body *api.CloseRequest }) (api.Close, error) {
	request := cmp.Or(in.Body, new(api.CloseRequest))
	day, err := c.Desk.Close(c.Identity, desk.Period(request.Date), request.Reason)
	return c.visibleClose(day), err
}

func listCloses(c *call, in *Paging) (api.Closes, error) {
	days, next, err := c.Desk.Closes(in.Cursor, in.Limit)
	return api.Closes{Closes: present.Each(days, c.visibleClose), Next: api.Cursor(next)}, err
}

func getClose(c *call, in *ByDate) (api.Close, error) {
	day, err := c.Desk.Closed(in.Date)
	return c.visibleClose(day), cmp.Or(c.checkPeriod(in.Date), err)
}

func listPayments(c *call, _ *noInput) (api.Payments, error) {
	status := redact.Status(c.scope(), c.Monitor.Latest())
	return api.Payments{Payments: present.Each(status.Payments, present.Payment)}, nil
}
