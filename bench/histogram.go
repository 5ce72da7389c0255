package bench

import (
	"encoding/json"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// Latency is a distribution of times of up to an hour, to three significant figures.
type Latency struct{ histogram *hdrhistogram.Histogram }

func newLatency() *Latency { return &Latency{hdrhistogram.New(1, int64(time.Hour), 3)} }

func (l *Latency) record(d time.Duration) {
	_ = l.histogram.RecordValue(int64(min(max(d, 0), time.Hour))) // only a value out of range fails
}

// addQueuedBehind corrects times taken inside a server for coordinated omission. The server sees a stall only in the
// report that met it. This adds the waits of the reports that arrived during each stall, one in every interval, and
// queued unseen in their sockets.
func (l *Latency) addQueuedBehind(stalls *Latency, interval time.Duration) {
	for _, bar := range stalls.histogram.Distribution() {
		for wait := time.Duration(bar.To) - interval; wait > 0 && bar.Count > 0; wait -= interval {
			_ = l.histogram.RecordValues(int64(wait), bar.Count) // it is within the range
		}
	}
}

// Micros returns a percentile, from 0 to 100, in microseconds.
func (l *Latency) Micros(percentile float64) float64 {
	return float64(l.histogram.ValueAtPercentile(percentile)) / 1e3
}

// ratio returns a percentile as a multiple of the same percentile of a baseline.
func (l *Latency) ratio(baseline *Latency, percentile float64) float64 {
	return l.Micros(percentile) / baseline.Micros(percentile)
}

// MarshalJSON writes the main percentiles.
func (l *Latency) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]float64{
		"p50_us": l.Micros(50), "p90_us": l.Micros(90), "p99_us": l.Micros(99), "p99_9_us": l.Micros(99.9),
		"max_us": l.Micros(100),
	})
}
