package bench

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/web/view"
)

// Result is what a benchmark measured.
type Result struct {
	Machine   string    `json:"machine"`
	Started   time.Time `json:"started"`
	Seed      *uint64   `json:"seed,omitempty"` // nil for a trades file
	Accounts  int       `json:"accounts"`
	Contracts int       `json:"contracts"`

	Runs    []*Measurement `json:"runs"`
	Figures []Figure       `json:"figures"`
	// Skipped says what could not be measured here, and why.
	Skipped []string `json:"skipped,omitempty"`
}

// Measurement is one run.
type Measurement struct {
	Name     string `json:"name"`
	Reports  int    `json:"reports"`
	Rejected int    `json:"rejected"`
	// Offered is the rate at which reports were due, or 0 if they went as fast as they were taken.
	Offered   int     `json:"offered_per_second,omitempty"`
	PerSecond float64 `json:"per_second"`
	// StolenPct is the share of the processor time wanted during the run that a hypervisor gave to other machines.
	StolenPct float64 `json:"cpu_stolen_pct"`

	// Check is the core's time over one report, and WaitAndCheck adds the wait for the core, in its socket too.
	Check        *Latency `json:"core_check,omitempty"`
	WaitAndCheck *Latency `json:"wait_and_check,omitempty"`
	// RoundTrip runs from when a report was meant to be sent until its answer is read.
	RoundTrip *Latency `json:"round_trip,omitempty"`

	onLoadCurve bool // whether the chart of the round trip against the offered rate has a point for it

	started time.Time
	elapsed time.Duration
	ticks   cpuTicks
}

// Figure is a number that follows from the runs, with its target if it has one.
type Figure struct {
	Name    string  `json:"name"`
	Value   float64 `json:"value"`
	AtLeast float64 `json:"at_least,omitempty"`
	AtMost  float64 `json:"at_most,omitempty"`
	Met     *bool   `json:"met,omitempty"`
}

func (r *Result) begin(name string) *Measurement {
	m := &Measurement{Name: name, started: time.Now()}
	r.Runs = append(r.Runs, m)
	return m
}

// time adds some work on a number of reports to the run, which may be made in several stretches.
func (m *Measurement) time(reports int, work func() error) error {
	ticks, started := readCPUTicks(), time.Now()
	err := work()
	m.Reports, m.elapsed, m.ticks = m.Reports+reports, m.elapsed+time.Since(started),
		m.ticks.plusSince(ticks, readCPUTicks())
	m.PerSecond, m.StolenPct = float64(m.Reports)/m.elapsed.Seconds(), m.ticks.stolenPct()
	return err
}

type namedLatency struct {
	name string
	*Latency
}

func (m *Measurement) latencies() (all []namedLatency) {
	for _, l := range []namedLatency{
		{"check", m.Check}, {"wait and check", m.WaitAndCheck}, {"round trip", m.RoundTrip},
	} {
		if l.Latency != nil {
			all = append(all, l)
		}
	}
	return all
}

func (r *Result) note(name string, value float64) {
	r.Figures = append(r.Figures, Figure{Name: name, Value: value})
}

func (r *Result) atMost(name string, value, most float64) {
	r.Figures = append(r.Figures, Figure{Name: name, Value: value, AtMost: most, Met: new(value <= most)})
}

func (r *Result) atLeast(name string, value, least float64) {
	r.Figures = append(r.Figures, Figure{Name: name, Value: value, AtLeast: least, Met: new(value >= least)})
}

// String lays the result out for a terminal.
func (r *Result) String() string {
	source := "a trades file"
	if r.Seed != nil {
		source = fmt.Sprint("seed ", *r.Seed)
	}
	runs := view.NumericTable("run", "reports", "a second", "rejected %", "CPU stolen %")
	latencies := view.NumericTable("microseconds", "p50", "p90", "p99", "p99.9", "max")
	for _, m := range r.Runs {
		runs.Rows = append(runs.Rows, append([]string{
			m.Name, strconv.Itoa(m.Reports), fmt.Sprintf("%.0f", m.PerSecond),
		}, tenths(100*float64(m.Rejected)/float64(m.Reports), m.StolenPct)...))
		for _, l := range m.latencies() {
			latencies.Rows = append(latencies.Rows, append([]string{m.Name + ": " + l.name},
				tenths(l.Micros(50), l.Micros(90), l.Micros(99), l.Micros(99.9), l.Micros(100))...))
		}
	}
	figures := view.Headed("figure #measured target result")
	for _, f := range r.Figures {
		figures.Rows = append(figures.Rows, f.cells())
	}

	sections := []string{
		fmt.Sprintf("machine   %s\nworkload  %s, %d accounts, %d contracts\n", r.Machine, source, r.Accounts,
			r.Contracts),
	}
	for _, t := range []view.Table{runs, latencies, figures} {
		if len(t.Rows) > 0 {
			sections = append(sections, t.String())
		}
	}
	for _, cause := range r.Skipped {
		sections = append(sections, "Not measured: "+cause+".\n")
	}
	return strings.Join(sections, "\n")
}

func (f Figure) cells() []string {
	cells := []string{f.Name, fmt.Sprintf("%.2f", f.Value), "", ""}
	if f.Met == nil {
		return cells
	}
	if cells[2], cells[3] = fmt.Sprint("at most ", f.AtMost), "MISSED"; f.AtLeast != 0 {
		cells[2] = fmt.Sprint("at least ", f.AtLeast)
	}
	if *f.Met {
		cells[3] = "met"
	}
	return cells
}

func tenths(values ...float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, strconv.FormatFloat(v, 'f', 1, 64))
	}
	return cells
}
