package httpapi

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/monitor"
)

// metrics answers a Prometheus scrape. The gauges come from the latest status snapshot, so it never waits for the core.
func metrics(c *call, _ *noInput, w http.ResponseWriter, r *http.Request) error {
	registry := prometheus.NewRegistry()
	c.Monitor.RegisterMetrics(registry)
	registry.MustRegister(statusCollector{c.Monitor.Latest()}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
	return nil
}

// statusCollector is a prometheus.Collector of the gauges in one status snapshot.
type statusCollector struct{ *monitor.StatusSnapshot }

// Describe declares no metric in advance, which Prometheus allows.
func (statusCollector) Describe(chan<- *prometheus.Desc) {}

func (s statusCollector) Collect(out chan<- prometheus.Metric) {
	gauge := func(name string, labels prometheus.Labels, value float64, help string) {
		desc := prometheus.NewDesc("riskgate_"+name, help, nil, labels)
		metric, err := prometheus.NewConstMetric(desc, prometheus.GaugeValue, value)
		if err != nil {
			metric = prometheus.NewInvalidMetric(desc, err)
		}
		out <- metric
	}
	for _, l := range s.Limits {
		limit := prometheus.Labels{
			"member": string(l.Member), "limit": string(l.Limit), "underlying": string(l.Underlying),
		}
		gauge("limit_size", limit, l.Size.Round(2).InexactFloat64(),
			"A limit's size: pesos, or units of the underlying for the LOLE.")
		gauge("limit_used", limit, l.Used.InexactFloat64(), "A limit's use, in the same units.")
	}
	for _, v := range s.Venues {
		venue := prometheus.Labels{"venue": string(v.Venue)}
		gauge("venue_connected", venue, oneIf(v.Connected), "1 while the venue is logged on.")
		gauge("venue_halted", venue, oneIf(v.Halted), "1 while the venue is halted.")
	}
	if !s.PricesAt.IsZero() {
		gauge("prices_timestamp_seconds", nil, float64(s.PricesAt.UnixMilli())/1000,
			"When a price was last sent; absent until one is.")
	}
	gauge("market_halted", nil, oneIf(s.Market.Settings.Halted), "1 while the market is halted.")
	gauge("open_alerts", nil, float64(len(s.Alerts)), "Alerts that nobody has acknowledged.")
	gauge("pending_commands", nil, float64(s.PendingCommands), "Commands that wait for a second officer.")
	gauge("webhook_backlog", nil, float64(s.WebhookBacklog), "Alerts that the webhook has yet to take.")
	if s.Cluster == nil {
		return
	}
	gauge("cluster_spare_nodes", nil, float64(s.Cluster.Spare),
		"How many more nodes can be lost; below zero, no majority can be reached.")
	for _, n := range s.Cluster.Nodes {
		node := prometheus.Labels{"node": n.Name}
		gauge("cluster_node_leader", node, oneIf(n.Role == cluster.Leader),
			"1 for the node that this one takes for the leader.")
		gauge("cluster_node_reachable", node, oneIf(n.Reachable), "1 while the node answers this one.")
		gauge("cluster_node_entry", node, float64(n.Entry), "The last entry of the node's journal.")
		gauge("cluster_node_differs", node, oneIf(n.State == cluster.Differs),
			"1 if the node's state differed from this one's when they were last compared.")
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
