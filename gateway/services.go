package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/httpapi"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/ticking"
	"github.com/riskgate/riskgate/riskcore"
)

// startServices puts the core behind its sequencer, and starts the work that goes on beside the trades.
func (g *Gateway) startServices(core *riskcore.Core, config *Config) (s *httpapi.Services, err error) {
	clock, feed := config.Clock, newFeed(g.journal, config)
	if clock == nil {
		clock = time.Now
	}
	s = new(httpapi.Services)
	s.Sequencer = sequencer.New(core, g.journal, clock, func(r riskcore.Report, outcome riskcore.Outcome, wait, check time.Duration) {
		if config.OnCheck != nil {
			config.OnCheck(wait, check)
		}
		s.Monitor.OnDecision(core, &r, &outcome, check)
		feed.publish(Event{r, outcome})
	})
	if s.Alerts, err = alert.Open(g.journal, clock, g.log); err != nil {
		return nil, err
	}
	undelivered, err := g.startWebhook(s.Alerts, config.Webhook)
	if err != nil {
		return nil, err
	}
	s.Monitor = monitor.New(monitor.Config{
		Sequencer: s.Sequencer, Journal: g.journal, Alerts: s.Alerts, Clock: clock,
		Backlogs: func() (int, int, int) { return s.Desk.PendingCount(), s.Desk.OfferCount(nil), undelivered() },
	})
	s.Desk, err = desk.Open(desk.Config{Sequencer: s.Sequencer, Journal: g.journal, Clock: clock, Log: g.log, OnChange: s.Monitor.Changed})
	if err != nil {
		return nil, err
	}
	s.Monitor.Look()
	g.stops = append(g.stops, s.Monitor.Close, ticking.Every(monitor.Interval, s.Monitor.Look), feed.deliver, ticking.Every(feedInterval, feed.deliver), g.startChores(s.Sequencer))
	return s, nil
}

// startWebhook returns a count of the alerts that have yet to be delivered.
func (g *Gateway) startWebhook(alerts *alert.Book, address string) (undelivered func() int, err error) {
	if address == "" {
		return func() int { return 0 }, nil
	}
	webhook, err := alerts.Webhook(address)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { webhook.Run(ctx) })
	g.stops = append(g.stops, running.Wait, cancel)
	return webhook.Backlog, nil
}
