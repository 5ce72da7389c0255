package monitor

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// metrics are the Prometheus counters and histograms, which accumulate over the life of the monitor. The gauges are not
// here: the HTTP API reads them from the latest status snapshot.
type metrics struct {
	decisions     *prometheus.CounterVec
	refusedLogons *prometheus.CounterVec
	latency       *prometheus.HistogramVec
}

func newMetrics() metrics {
	return metrics{
		decisions: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "riskgate_decisions_total",
			Help: "Reports decided since the process started, without repeats.",
		}, []string{"venue", "decision", "reason"}),
		refusedLogons: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "riskgate_refused_logons_total",
			Help: "Connections not admitted to a FIX session. The venue is empty if they named none of the market's.",
		}, []string{"venue", "cause"}),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "riskgate_latency_seconds",
			Help: "The core's check of a report; and the wait of the oldest message in each write to a venue, " +
				"sync included.",
			Buckets: []float64{10e-6, 25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 1e-3, 2.5e-3, 5e-3, 10e-3, 25e-3, 0.1, 1},
		}, []string{"stage"}),
	}
}

// RegisterMetrics adds the monitor's counters and histograms to a registry.
func (m *Monitor) RegisterMetrics(registry prometheus.Registerer) {
	registry.MustRegister(m.metrics.decisions, m.metrics.refusedLogons, m.metrics.latency)
}

func (m *metrics) countDecision(venue market.VenueID, d riskcore.Decision) {
	verdict := "rejected"
	if d.Accepted() {
		verdict = "accepted"
	}
	m.decisions.WithLabelValues(string(venue), verdict, string(d.Reason)).Inc()
}
