package monitor

import (
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	// The percentiles cover the last 50 to 60 seconds, and are worked out once a second.
	latencyWindows = 6
	latencyWindow  = 10 * time.Second
	maxLatency     = time.Minute
)

// latency is the times of one stage of a trade's path.
type latency struct {
	stage  string
	metric prometheus.Observer

	mu     sync.Mutex
	recent *hdrhistogram.Histogram // since percentiles last took it

	// These are percentiles's.
	spare            *hdrhistogram.Histogram
	windows          *hdrhistogram.WindowedHistogram
	rotated, updated time.Time
	latest           api.Latency
}

func newLatency(stage string, m *metrics) *latency {
	const digits = 2
	most := maxLatency.Microseconds()
	return &latency{
		stage: stage, metric: m.latency.WithLabelValues(stage),
		windows: hdrhistogram.NewWindowed(latencyWindows, 1, most, digits),
		recent:  hdrhistogram.New(1, most, digits), spare: hdrhistogram.New(1, most, digits),
	}
}

func (l *latency) record(d time.Duration) {
	l.metric.Observe(d.Seconds())
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.recent.RecordValue(min(d, maxLatency).Microseconds()) // it is in range
}

// percentiles holds the lock only to swap two histograms, as a trade may be waiting for it. Calls must not overlap.
func (l *latency) percentiles() api.Latency {
	if time.Since(l.updated) < time.Second {
		return l.latest
	}
	if l.updated = time.Now(); time.Since(l.rotated) >= latencyWindow {
		l.windows.Rotate()
		l.rotated = l.updated
	}
	l.mu.Lock()
	l.recent, l.spare = l.spare, l.recent
	l.mu.Unlock()
	l.windows.Current.Merge(l.spare)
	l.spare.Reset()

	h := l.windows.Merge()
	l.latest = api.Latency{
		Stage: l.stage, Count: h.TotalCount(), P50Micros: h.ValueAtPercentile(50), P99Micros: h.ValueAtPercentile(99),
		P999Micros: h.ValueAtPercentile(99.9),
	}
	return l.latest
}
