package httpapi

import (
	"errors"
	"net/http"
	"strings"

	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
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

func (c *call) metrics(w http.ResponseWriter, r *http.Request) { c.Monitor.Metrics().ServeHTTP(w, r) }

func (c *call) me(*nothing) (api.Operator, error) { return api.Operator(c.Identity), nil }

func (c *call) status(*nothing) (api.Status, error) {
	f := c.Monitor.Latest()
	return c.statusOf(f, c.scope(f.Market)), c.Monitor.Journal.Err()
}

func (c *call) statusOf(f *monitor.StatusSnapshot, own *scope.Scope) api.Status {
	s := redact.Status(own, f.Status, f.Alerts, f.Market.Payments)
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
	return c.Alerts.Page(in.Open, in.Cursor, in.Limit, func(a *api.Alert) bool { return redact.Alert(own, a) })
}

func (c *call) acknowledge(in *struct {
	Number api.AlertNumber `path:"number"`
	Body   *api.Remark
}) (api.Alert, error) {
	defer c.Monitor.Refresh()
	return c.Alerts.Acknowledge(in.Number, c.Name, commentIn(in.Body))
}

func commentIn(r *api.Remark) string {
	if r == nil {
		return ""
	}
	return r.Comment
}
