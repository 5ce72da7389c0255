package riskcore_test

import (
	"slices"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/workload"
	"github.com/riskgate/riskgate/riskcore"
)

// BenchmarkDecide is the check alone, for profiling. riskgate bench has the figures that count.
func BenchmarkDecide(b *testing.B) {
	for _, c := range []struct {
		name     string
		generate func() (*workload.Workload, error)
	}{
		{"usual", func() (*workload.Workload, error) { return workload.New(1, 10_000) }},
		{"large", func() (*workload.Workload, error) { return workload.New(1, 100_000) }},
		{"dealers", func() (*workload.Workload, error) { return workload.NewDealers(1) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			w, err := c.generate()
			if err != nil {
				b.Fatal(err)
			}
			core, err := riskcore.New(w.Market)
			if err != nil {
				b.Fatal(err)
			}
			reports, times := make([]riskcore.Packed, b.N), make([]time.Duration, b.N)
			for i, r := range w.Reports(b.N) {
				reports[i] = riskcore.Packed((&riskcore.Record{Report: r}).AppendPacked(nil))
			}
			var rec riskcore.Record
			b.ReportAllocs()
			b.ResetTimer()
			for i := range reports {
				_ = reports[i].Unpack(&rec)
				started := time.Now()
				core.Decide(rec.Report)
				times[i] = time.Since(started)
			}
			b.StopTimer()
			slices.Sort(times)
			b.ReportMetric(float64(times[b.N/2]), "p50-ns")
			b.ReportMetric(float64(times[b.N*99/100]), "p99-ns")
		})
	}
}
