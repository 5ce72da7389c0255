package httpapi

import (
	"errors"
	"strings"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

type health struct {
	Status string `json:"status"`
}

func (*call) alive(*nothing) (health, error) { return health{"ok"}, nil }

func (c *call) ready(*nothing) (health, error) {
	if !c.server.config.Ready() {
		return health{}, errors.New(strings.TrimSuffix("venues cannot log on now: "+c.server.notLeading(), ": "))
	}
	return health{"ok"}, nil
}

func (c *call) me(*nothing) (api.Operator, error) { return api.Operator(c.Identity), nil }

func (c *call) status(*nothing) (api.Status, error) {
	latest := c.Monitor.Latest()
	return c.statusOf(latest, c.scope(latest.Market)), c.Monitor.Journal.Err()
}

func (c *call) statusOf(snapshot *monitor.StatusSnapshot, own *scope.Scope) api.Status {
	s := present.Status(redact.Status(own, snapshot))
	if own != nil {
		s.OfferedGiveUps = c.Desk.OfferCount(own)
	}
	return s
}

func (c *call) alerts(in *struct {
	Paging
	Open bool `query:"open" doc:"Only those that nobody has acknowledged"`
}) (api.Alerts, error) {
	own := c.scope(c.Monitor.Market())
	page, next, err := c.Alerts.Page(in.Open, in.Cursor, in.Limit, func(a *alert.Alert) bool {
		return redact.Alert(own, a)
	})
	return present.Alerts(page, next), err
}

func (c *call) acknowledge(in *struct {
	Number api.AlertNumber `path:"number"`
	Body   *api.Remark
}) (api.Alert, error) {
	defer c.Monitor.Refresh()
	a, err := c.Alerts.Acknowledge(in.Number, c.Name, commentIn(in.Body))
	return present.Alert(a), err
}

func commentIn(r *api.Remark) string {
	if r == nil {
		return ""
	}
	return r.Comment
}
