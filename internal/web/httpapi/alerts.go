package httpapi

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

func listAlerts(c *call, in *struct {
	Paging
	Open bool `query:"open" doc:"Only those that nobody has acknowledged"`
}) (api.Alerts, error) {
	own := c.scope()
	page, next, err := c.Alerts.Page(in.Open, in.Cursor, in.Limit, func(a *alert.Alert) bool {
		return redact.Alert(own, a)
	})
	return api.Alerts{Alerts: present.Each(page, present.Alert), Next: api.Cursor(next)}, err
}

func acknowledgeAlert(c *call, in *struct {
	Number alert.Number `path:"number"`
	Body   *api.Remark
}) (api.Alert, error) {
	defer c.Monitor.Refresh() // The next status must already count the alert as closed.
	a, err := c.Alerts.Acknowledge(in.Number, c.Name, commentIn(in.Body))
	return present.Alert(a), err
}
