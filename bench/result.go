package bench

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"github.com/riskgate/riskgate/internal/view"
)

// Result is what a benchmark measured.
type Result struct {
	Machine   string  `json:"machine"`
	Seed      *uint64 `json:"seed,omitempty"` // nil for a trades file
	Accounts  int     `json:"accounts"`
	Contracts int     `json:"contracts"`

	Paced   Measurement  `json:"paced"`
	FlatOut Measurement  `json:"flat_out"`
	Stock   *Measurement `json:"stock_quickfixgo,omitempty"`
	// TimesStock is the flat-out rate over the stock acceptor's.
	TimesStock float64 `json:"times_stock_quickfixgo,omitempty"`
}

// Measurement is one run.
type Measurement struct {
	Reports   int     `json:"reports"`
	Rejected  int     `json:"rejected"`
	PerSecond float64 `json:"per_second"`
	// StolenPct is the share of the processor time wanted during the run that a hypervisor gave to other machines.
	StolenPct float64 `json:"cpu_stolen_pct"`
	// Check is the core's time over one report.
	Check *Percentiles `json:"core_check,omitempty"`
	// RoundTrip runs from when a report was meant to be sent until its durable answer is read. Only a paced run has it.
	RoundTrip *Percentiles `json:"durable_round_trip,omitempty"`
}

// Percentiles summarises latencies.
type Percentiles struct {
	P50Micros  float64 `json:"p50_us"`
	P90Micros  float64 `json:"p90_us"`
	P99Micros  float64 `json:"p99_us"`
	P999Micros float64 `json:"p99_9_us"`
	MaxMicros  float64 `json:"max_us"`
}

// String lays the result out for a terminal.
func (r *Result) String() string {
	var out strings.Builder
	source := "a trades file"
	if r.Seed != nil {
		source = fmt.Sprint("seed ", *r.Seed)
	}
	fmt.Fprintf(&out, "machine   %s\nworkload  %s, %d accounts, %d contracts\n\n", r.Machine, source, r.Accounts, r.Contracts)

	runs := view.NumericTable("run", "reports", "a second", "rejected %", "CPU stolen %")
	latencies := view.NumericTable("microseconds", "p50", "p90", "p99", "p99.9", "max")
	add := func(name string, m *Measurement) {
		runs.Rows = append(runs.Rows, append([]string{name, strconv.Itoa(m.Reports), fmt.Sprintf("%.0f", m.PerSecond)}, tenths(100*float64(m.Rejected)/float64(m.Reports), m.StolenPct)...))
		for i, p := range []*Percentiles{m.Check, m.RoundTrip} {
			if p != nil {
				label := [...]string{"core check, ", "durable round trip, "}[i] + name
				latencies.Rows = append(latencies.Rows, append([]string{label}, tenths(p.P50Micros, p.P90Micros, p.P99Micros, p.P999Micros, p.MaxMicros)...))
			}
		}
	}
	add("paced", &r.Paced)
	add("flat out", &r.FlatOut)
	if r.Stock != nil {
		add("stock quickfixgo", r.Stock)
	}
	fmt.Fprintf(&out, "%s\n%s", runs, latencies)
	if r.Stock != nil {
		fmt.Fprintf(&out, "\nFlat out, the gateway takes %.1f times the trades a second of stock quickfixgo.\n", r.TimesStock)
	}
	return out.String()
}

func tenths(values ...float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, strconv.FormatFloat(v, 'f', 1, 64))
	}
	return cells
}

// histogram records durations of up to an hour, to three significant figures.
type histogram struct{ *hdrhistogram.Histogram }

func newHistogram() histogram { return histogram{hdrhistogram.New(1, int64(time.Hour), 3)} }

func (h histogram) record(d time.Duration) {
	_ = h.RecordValue(int64(min(max(d, 0), time.Hour))) // only a value out of range fails
}

func (h histogram) percentiles() *Percentiles {
	at := func(percentile float64) float64 { return float64(h.ValueAtPercentile(percentile)) / 1e3 }
	return &Percentiles{at(50), at(90), at(99), at(99.9), at(100)}
}
