package bench

import (
	"fmt"
	"strconv"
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

// Measurement is the result of one run, in which a series of reports is sent to one server or core.
type Measurement struct {
	Name     string `json:"name"`
	Reports  int    `json:"reports"`
	Rejected int    `json:"rejected"`
	// Offered is the rate at which reports were due, or 0 if they were sent as fast as the server read them.
	Offered   int     `json:"offered_per_second,omitempty"`
	PerSecond float64 `json:"per_second"`
	// StolenPct is the share of the processor time wanted during the run that a hypervisor gave to other machines.
	StolenPct float64 `json:"cpu_stolen_pct"`

	// Check is the time that the core takes to decide a report. WaitAndCheck adds the report's wait for the core,
	// including its wait in the socket.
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

// addRun starts a run whose reports are offered at a rate, or flat out if the rate is 0.
func (r *Result) addRun(name string, rate int) *Measurement {
	m := &Measurement{Name: name, Offered: rate, started: time.Now()}
	r.Runs = append(r.Runs, m)
	return m
}

// time calls work, which handles a number of reports, and adds its time to the run. A run may call time once a round.
func (m *Measurement) time(reports int, work func() error) error {
	ticks := readCPUTicks()
	started := time.Now()
	err := work()
	m.elapsed += time.Since(started)
	m.ticks = m.ticks.plusSince(ticks, readCPUTicks())
	m.Reports += reports
	m.PerSecond = float64(m.Reports) / m.elapsed.Seconds()
	m.StolenPct = m.ticks.stolenPct()
	return err
}

// labelledLatency is one latency of one run, with a label such as "paced: round trip".
type labelledLatency struct {
	*Latency
	label string
	run   *Measurement
}

// latencies returns every latency that the runs have measured.
func (r *Result) latencies() (all []labelledLatency) {
	for _, m := range r.Runs {
		add := func(name string, l *Latency) {
			if l != nil {
				all = append(all, labelledLatency{l, m.Name + ": " + name, m})
			}
		}
		add("check", m.Check)
		add("wait and check", m.WaitAndCheck)
		add("round trip", m.RoundTrip)
	}
	return all
}

// skip records what could not be measured, and why.
func (r *Result) skip(what string) { r.Skipped = append(r.Skipped, what) }

// addFigure adds a figure that has no target. atMost and atLeast add figures that have one.
func (r *Result) addFigure(name string, value float64) {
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
	for _, m := range r.Runs {
		rejectedPct := 100 * float64(m.Rejected) / float64(m.Reports)
		row := []string{m.Name, strconv.Itoa(m.Reports), fmt.Sprintf("%.0f", m.PerSecond)}
		runs.Rows = append(runs.Rows, appendTenths(row, rejectedPct, m.StolenPct))
	}
	latencies := view.NumericTable("microseconds", "p50", "p90", "p99", "p99.9", "max")
	for _, l := range r.latencies() {
		row := appendTenths([]string{l.label}, l.Micros(50), l.Micros(90), l.Micros(99), l.Micros(99.9), l.Micros(100))
		latencies.Rows = append(latencies.Rows, row)
	}
	figures := view.NewTable("figure #measured target result")
	for _, f := range r.Figures {
		figures.Rows = append(figures.Rows, f.cells())
	}

	text := fmt.Sprintf("machine   %s\nworkload  %s, %d accounts, %d contracts\n",
		r.Machine, source, r.Accounts, r.Contracts)
	for _, t := range []view.Table{runs, latencies, figures} {
		if len(t.Rows) > 0 {
			text += "\n" + t.String()
		}
	}
	for _, cause := range r.Skipped {
		text += "\nNot measured: " + cause + ".\n"
	}
	return text
}

// cells returns the figure's row in the table: its name, its value, its target and whether that was met.
func (f Figure) cells() []string {
	var target, verdict string
	if f.Met != nil {
		target = fmt.Sprint("at most ", f.AtMost)
		if f.AtLeast != 0 {
			target = fmt.Sprint("at least ", f.AtLeast)
		}
		verdict = "MISSED"
		if *f.Met {
			verdict = "met"
		}
	}
	return []string{f.Name, fmt.Sprintf("%.2f", f.Value), target, verdict}
}

// appendTenths appends numbers to a row, each with one decimal.
func appendTenths(row []string, values ...float64) []string {
	for _, v := range values {
		row = append(row, fmt.Sprintf("%.1f", v))
	}
	return row
}
