package riskcore_test

import (
	"slices"
	"testing"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/riskcore"
)

// BenchmarkDecide times the check alone, for profiling. The published figures come from "riskgate bench".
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
			reports := make([]riskcore.Packed, b.N)
			times := make([]time.Duration, b.N)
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

// BenchmarkNewPrices values 1,824 options in every scenario, as each price update does.
func BenchmarkNewPrices(b *testing.B) {
	w, err := workload.New(1, workload.MinAccounts)
	if err != nil {
		b.Fatal(err)
	}
	numbering, err := book.New(w.Market)
	if err != nil {
		b.Fatal(err)
	}
	for _, normal := range []string{"polynomial", "exact"} {
		w.Market.Settings.ExactNormal = normal == "exact"
		b.Run(normal, func(b *testing.B) {
			for b.Loop() {
				margin.NewPrices(w.Market, numbering)
			}
		})
	}
}

// The tape, its index and the book allocate a new block now and then. Nothing else may allocate, not even a rejection or
// an alert.
func TestCheckDoesNotAllocate(t *testing.T) {
	w, err := workload.New(1, 400)
	if err != nil {
		t.Fatal(err)
	}
	const perRun = 20_000
	var alerts int
	core := mustOpen(t, w.Market)
	reports := w.Reports(2 * perRun)
	allocations := testing.AllocsPerRun(1, func() { // the first run is not counted
		alerts = 0
		for _, r := range reports[:perRun] {
			alerts += len(core.Decide(r).Alerts)
		}
		reports = reports[perRun:]
	})
	t.Log(allocations, alerts)
	if allocations > perRun/150 || alerts < perRun/150 {
		t.Errorf("%d checks with %d alerts made %v allocations", perRun, alerts, allocations)
	}
}
