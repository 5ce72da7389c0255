package monitor

import (
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/prometheus/client_golang/prometheus"
)

const (
	// The percentiles cover the last 50 to 60 seconds, and are worked out once a second.
	latencyWindows = 6
	latencyWindow  = 10 * time.Second
	maxLatency     = time.Minute
)

// Latency sums up how long one stage of a trade's path took, over about the last minute.
type Latency struct {
	Stage                            string
	Count                            int64
	P50Micros, P99Micros, P999Micros int64
}

// latency records how long one stage of a trade's path takes.
type latency struct {
	stage  string
	metric prometheus.Observer

	mu     sync.Mutex
	recent *hdrhistogram.Histogram // the times that percentiles has yet to take; mu guards it

	// Only percentiles uses these fields.
	spare            *hdrhistogram.Histogram // empty, and ready to replace recent
	windows          *hdrhistogram.WindowedHistogram
	rotated, updated time.Time
	latest           Latency
}

func newLatency(stage string, byStage *prometheus.HistogramVec) *latency {
	const digits = 2
	most := maxLatency.Microseconds()
	return &latency{
		stage: stage, metric: byStage.WithLabelValues(stage),
		windows: hdrhistogram.NewWindowed(latencyWindows, 1, most, digits),
		recent:  hdrhistogram.New(1, most, digits), spare: hdrhistogram.New(1, most, digits),
	}
}

func (l *latency) record(d time.Duration) {
	l.metric.Observe(d.Seconds())
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.recent.RecordValue(min(d, maxLatency).Microseconds()) // It fails only for a value out of range.
}

// percentiles sums up the recent times. It holds the lock only to swap two histograms, because a trade may be waiting
// for it. Calls must not overlap.
func (l *latency) percentiles(now time.Time) Latency {
	if now.Sub(l.updated) < time.Second {
		return l.latest
	}
	l.updated = now
	if now.Sub(l.rotated) >= latencyWindow {
		l.windows.Rotate()
		l.rotated = now
	}
	l.mu.Lock()
	l.recent, l.spare = l.spare, l.recent
	l.mu.Unlock()
	l.windows.Current.Merge(l.spare)
	l.spare.Reset()

	h := l.windows.Merge()
	l.latest = Latency{
		l.stage, h.TotalCount(), h.ValueAtPercentile(50), h.ValueAtPercentile(99), h.ValueAtPercentile(99.9),
	}
	return l.latest
}
