package monitor

import (
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/prometheus/client_golang/prometheus"
)

const (
	// The percentiles cover the last 50 to 60 seconds, and are computed once a second.
	latencyWindows = 6
	latencyWindow  = 10 * time.Second
	maxLatency     = time.Minute
)

// Latency gives the percentiles of how long one stage of a trade's path took, over about the last minute.
type Latency struct {
	Stage                            string
	Count                            int64
	P50Micros, P99Micros, P999Micros int64
}

// latencyRecorder records how long one stage of a trade's path takes.
type latencyRecorder struct {
	stage  string
	metric prometheus.Observer

	mu     sync.Mutex
	recent *hdrhistogram.Histogram // the times recorded since percentiles last ran; mu guards it

	// Only percentiles uses these fields.
	spare   *hdrhistogram.Histogram // empty, and ready to replace recent
	windows *hdrhistogram.WindowedHistogram
	rotated time.Time // when the present window began
	updated time.Time // when latest was computed
	latest  Latency
}

func newLatency(stage string, byStage *prometheus.HistogramVec) *latencyRecorder {
	const digits = 2 // of precision
	highest := maxLatency.Microseconds()
	return &latencyRecorder{
		stage: stage, metric: byStage.WithLabelValues(stage),
		windows: hdrhistogram.NewWindowed(latencyWindows, 1, highest, digits),
		recent:  hdrhistogram.New(1, highest, digits), spare: hdrhistogram.New(1, highest, digits),
	}
}

func (l *latencyRecorder) record(d time.Duration) {
	l.metric.Observe(d.Seconds())
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.recent.RecordValue(min(d, maxLatency).Microseconds()) // It fails only for a value out of range.
}

// percentiles returns the Latency of the last minute. It holds the lock only to swap two histograms, because a trade
// may be waiting for it. Calls must not overlap.
func (l *latencyRecorder) percentiles(now time.Time) Latency {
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
