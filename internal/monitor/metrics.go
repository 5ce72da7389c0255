package monitor

import (
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// metrics is a Prometheus registry. Its gauges are read off the latest frame, so a scrape never touches the core.
type metrics struct {
	monitor       *Monitor
	handler       http.Handler
	decisions     *prometheus.CounterVec
	refusedLogons *prometheus.CounterVec
	latency       *prometheus.HistogramVec
}

func newMetrics(monitor *Monitor) *metrics {
	m := &metrics{
		monitor: monitor,
		decisions: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "riskgate_decisions_total", Help: "Reports decided since the process started, without repeats.",
		}, []string{"venue", "decision", "reason"}),
		refusedLogons: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "riskgate_refused_logons_total", Help: "Connections not admitted to a FIX session. The venue is " +
				"empty if they named none of the market's.",
		}, []string{"venue", "cause"}),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "riskgate_latency_seconds", Help: "The core's check of a report; and the wait of the oldest " +
				"message in each write to a venue, sync included.",
			Buckets: []float64{10e-6, 25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 1e-3, 2.5e-3, 5e-3, 10e-3, 25e-3, 0.1, 1},
		}, []string{"stage"}),
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(m, m.decisions, m.refusedLogons, m.latency, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	return m
}

// Metrics returns the handler of a Prometheus scrape.
func (m *Monitor) Metrics() http.Handler { return m.metrics.handler }

func (m *metrics) count(rec *riskcore.Record) {
	v := present.Verdict(rec.Decision)
	m.decisions.WithLabelValues(string(rec.Report.Venue), v.Decision, string(v.Reason)).Inc()
}

var descriptions []*prometheus.Desc

func gauge(name, help string, labels ...string) *prometheus.Desc {
	descriptions = append(descriptions, prometheus.NewDesc("riskgate_"+name, help, labels, nil))
	return descriptions[len(descriptions)-1]
}

var (
	limitSize = gauge("limit_size", "A limit's size: pesos, or units of the underlying for the LOLE.", "member",
		"limit", "underlying")
	limitUsed      = gauge("limit_used", "A limit's use, in the same units.", "member", "limit", "underlying")
	venueConnected = gauge("venue_connected", "1 while the venue is logged on.", "venue")
	venueHalted    = gauge("venue_halted", "1 while the venue is halted.", "venue")
	marketHalted   = gauge("market_halted", "1 while the market is halted.")
	pricesTime     = gauge("prices_timestamp_seconds", "When a price was last sent; absent until one is.")
	openAlerts     = gauge("open_alerts", "Alerts that nobody has acknowledged.")
	pendingCount   = gauge("pending_commands", "Commands that wait for a second officer.")
	webhookBacklog = gauge("webhook_backlog", "Alerts that the webhook has yet to take.")

	clusterSpare = gauge("cluster_spare_nodes",
		"How many more nodes can be lost; below zero, no majority can be reached.")
	nodeLeads     = gauge("cluster_node_leader", "1 for the node that this one takes for the leader.", "node")
	nodeReachable = gauge("cluster_node_reachable", "1 while the node answers this one.", "node")
	nodeEntry     = gauge("cluster_node_entry", "The last entry of the node's journal.", "node")
	nodeDiffers   = gauge("cluster_node_differs",
		"1 if the node's state differed from this one's when they were last compared.", "node")
)

func (m *metrics) Describe(out chan<- *prometheus.Desc) {
	for _, d := range descriptions {
		out <- d
	}
}

func (m *metrics) Collect(out chan<- prometheus.Metric) {
	put := func(d *prometheus.Desc, value float64, labels ...string) {
		metric, err := prometheus.NewConstMetric(d, prometheus.GaugeValue, value, labels...)
		if err != nil {
			metric = prometheus.NewInvalidMetric(d, err)
		}
		out <- metric
	}
	f := m.monitor.Latest()
	for _, l := range f.Limits {
		put(limitSize, float(l.Size), string(l.Member), string(l.Limit), string(l.Underlying))
		put(limitUsed, float(l.Used), string(l.Member), string(l.Limit), string(l.Underlying))
	}
	s := &f.Status
	for _, v := range s.Venues {
		put(venueConnected, bit(v.Connected), string(v.Venue))
		put(venueHalted, bit(v.Halted), string(v.Venue))
	}
	if !s.PricesAt.IsZero() {
		put(pricesTime, float64(s.PricesAt.UnixMilli())/1000)
	}
	put(marketHalted, bit(s.Halted))
	put(openAlerts, float64(s.OpenAlerts))
	put(pendingCount, float64(s.PendingCommands))
	put(webhookBacklog, float64(s.WebhookBacklog))
	if s.Cluster == nil {
		return
	}
	put(clusterSpare, float64(s.Cluster.Spare))
	for _, n := range s.Cluster.Nodes {
		put(nodeLeads, bit(n.Role == api.Leader), n.Name)
		put(nodeReachable, bit(n.Reachable), n.Name)
		put(nodeEntry, float64(n.Entry), n.Name)
		put(nodeDiffers, bit(n.State == api.Differs), n.Name)
	}
}

// float reads a number that the gateway wrote itself, or gives 0 for none.
func float(d api.Decimal) float64 {
	x, _ := strconv.ParseFloat(string(d), 64)
	return x
}

func bit(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
