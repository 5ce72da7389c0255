package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/riskcore"
)

// observe is the sequencer's observer, and so runs on the trade's path.
func (t *term) observe(view riskcore.View, r riskcore.Report, outcome riskcore.Outcome, wait, check time.Duration) {
	if t.config.OnCheck != nil {
		t.config.OnCheck(wait, check)
	}
	t.Monitor.OnDecision(view, &r, &outcome, check)
	t.events.add(Event{r, outcome})
}

// startServices opens the alerts, the monitor and the desk, and starts the background tasks.
func (t *term) startServices() (err error) {
	t.Alerts, err = alert.Open(t.journal, t.config.Clock, t.log)
	if err != nil {
		return err
	}
	// Load the webhook's cursor before the monitor starts, or its first alerts would be skipped.
	if !t.journal.Following() {
		if err := t.startWebhook(); err != nil {
			return err
		}
	}
	t.Monitor = monitor.New(monitor.Config{
		Sequencer: t.Sequencer, Journal: t.journal, Alerts: t.Alerts, Clock: t.config.Clock, Backlogs: t.backlogs,
		Cluster: t.clusterStatus,
	})
	t.Desk, err = desk.Open(desk.Config{
		Sequencer: t.Sequencer, Journal: t.journal, Clock: t.config.Clock, Log: t.log, OnChange: t.Monitor.Changed,
	})
	if err != nil {
		return err
	}
	t.Monitor.Refresh()
	t.stops = append(t.stops,
		t.Monitor.Close,
		ticking.Every(monitor.RefreshInterval, t.Monitor.Refresh),
		ticking.Every(monitor.ExplainInterval, t.Monitor.ExplainSome),
		t.deliverEvents, // delivers the last events, once the timer below has stopped
		ticking.Every(eventInterval, t.deliverEvents),
		t.startSnapshots(),
		ticking.Every(maintenanceInterval, t.journal.Index().Extend),
	)
	return nil
}

// backlogs counts the commands that await approval, the give-ups on offer and the alerts that are yet to be posted.
func (t *term) backlogs() (commands, giveUps, alerts int) {
	if w := t.webhook.Load(); w != nil {
		alerts = w.Backlog()
	}
	return t.Desk.PendingCount(), t.Desk.OfferCount(nil), alerts
}

// clusterStatus returns this node's view of the cluster, or nil for a single node.
func (g *Gateway) clusterStatus() *cluster.Status {
	if node := g.node.Load(); node != nil {
		return new(node.Status())
	}
	return nil
}

// startWebhook starts posting alerts. It does nothing if no webhook is configured, or if it is already running.
func (t *term) startWebhook() error {
	if t.config.Webhook == "" || t.webhook.Load() != nil {
		return nil
	}
	webhook, err := t.Alerts.Webhook(t.config.Webhook)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { webhook.Run(ctx) })
	t.stops = append(t.stops, running.Wait, cancel)
	t.webhook.Store(webhook)
	return nil
}
