package bench

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"maps"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// self is the command line that makes the test binary act as the benchmark's child process.
var self = []string{os.Args[0], "subject"}

// TestMain runs the tests or, when it is started as the benchmark's child process, serves as the subject.
func TestMain(m *testing.M) {
	if !slices.Equal(os.Args, self) {
		m.Run()
	} else if Serve(os.Stdin, os.Stdout) != nil {
		os.Exit(1)
	}
}

// runNamed returns the measurement with the given name, and fails the test if there is none.
func runNamed(t *testing.T, r *Result, name string) *Measurement {
	t.Helper()
	at := slices.IndexFunc(r.Runs, func(m *Measurement) bool { return m.Name == name })
	if at < 0 {
		t.Fatalf("no run %q in:\n%s", name, r)
	}
	return r.Runs[at]
}

func TestTradesFileIsReplayedWhole(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	// With a single venue, the gateway decides the reports in the same order as the core below.
	reports := slices.DeleteFunc(c.Reports, func(r riskcore.Report) bool { return r.Venue != "BVC" })
	core, err := riskcore.New(c.Market)
	testkit.Must(t, err)
	rejected := 0
	for _, r := range reports {
		if !core.Decide(r).Accepted() {
			rejected++
		}
	}

	dir := t.TempDir()
	result, err := Run(t.Context(), Config{
		Subject: self, Market: c.Market, Reports: reports, Rate: 1000, Duration: time.Second, Dir: dir,
	})
	testkit.Must(t, err)
	// want has the number of rejections in each run. The last three are baselines, which accept every report.
	want := map[string]int{
		"core alone": rejected, "paced": rejected, "flat out": rejected,
		"floor": 0, "stock quickfixgo": 0, "QuickFIX C++": 0,
	}
	if slices.Contains(result.Skipped, errNoCPP.Error()) && os.Getenv("CI") != "true" {
		t.Log("not measured:", errNoCPP)
		delete(want, "QuickFIX C++")
	}
	for name, rejected := range want {
		if run := runNamed(t, result, name); run.Reports != len(reports) || run.Rejected != rejected {
			t.Errorf("got %+v, want %d reports and %d rejected", run, len(reports), rejected)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 || result.Seed != nil {
		t.Errorf("left behind: %v; seed %v", left, result.Seed)
	}
	checkFiles(t, result)
}

// checkFiles checks the JSON, the histogram log and the charts that WriteFiles saves.
func checkFiles(t *testing.T, result *Result) {
	dir := t.TempDir()
	paced := runNamed(t, result, "paced")
	_, err := result.WriteFiles(dir)
	testkit.Must(t, err)
	read := func(name string) string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		testkit.Must(t, err)
		return string(content)
	}

	var written struct{ Figures []Figure }
	testkit.Must(t, json.Unmarshal([]byte(read("result.json")), &written))
	floor := runNamed(t, result, "floor").RoundTrip
	isRatioToFloor := func(f Figure) bool {
		return f.Value == paced.RoundTrip.Micros(50)/floor.Micros(50) && f.AtMost == 1.6 && *f.Met == (f.Value <= 1.6)
	}
	if !slices.ContainsFunc(written.Figures, isRatioToFloor) {
		t.Errorf("no ratio to the floor in %+v", written.Figures)
	}

	logged := map[string]*hdrhistogram.Histogram{}
	log := hdrhistogram.NewHistogramLogReader(strings.NewReader(read("latency.hlog")))
	for {
		h, err := log.NextIntervalHistogram()
		testkit.Must(t, err)
		if h == nil {
			break
		}
		logged[h.Tag()] = h
	}
	h := logged["paced:round-trip"]
	if h == nil || h.TotalCount() != int64(paced.Reports) || h.Max() != paced.RoundTrip.histogram.Max() {
		t.Errorf("the log does not have the paced round trips: %v", slices.Collect(maps.Keys(logged)))
	}

	for name, line := range map[string]string{"percentiles.svg": "floor: round trip", "load.svg": "p99.9"} {
		if err := xml.Unmarshal([]byte(read(name)), new(struct{})); err != nil || !strings.Contains(read(name), line) {
			t.Errorf("%s has no line %q, or is no XML: %v", name, line, err)
		}
	}
}

// TestGeneratedMarkets runs the parts of the benchmark that generate their own markets. Run itself fails unless the
// gateway still has every answer after it is killed.
func TestGeneratedMarkets(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	result, err := Run(t.Context(), Config{
		Subject: self, Seed: 7, Accounts: workload.MinAccounts, Trades: 100, Rate: 1000,
		Duration: 100 * time.Millisecond, Only: []string{"check", "large"},
	})
	testkit.Must(t, err)
	for name, reports := range map[string]int{
		"core alone, large": 100, "core alone, dealers": 6,
		"large, day 1": 500, "large, beside work": 100, "large, day 2": 500,
	} {
		run := runNamed(t, result, name)
		if run.Reports != reports || run.Check.histogram.TotalCount() != int64(reports) || 2*run.Rejected > reports {
			t.Errorf("got %+v, want %d reports, each timed and most accepted", run, reports)
		}
	}
	want := []string{"seed 7, 80 accounts", " cores, ", "dealers' check p99", "new prices in force", "in restarts"}
	if runtime.GOOS == "linux" {
		want = append(want, "resident after day 2")
	}
	for _, text := range want {
		if !strings.Contains(result.String(), text) {
			t.Errorf("no %q in:\n%s", text, result)
		}
	}
}

// An open loop sends on schedule without waiting for answers. The mock acceptor answers nothing until it has every
// report, which would stall a closed loop for ever. Here 11 reports at 100 a second take 100 ms to send, so the first
// report's latency is at least that.
func TestReplayIsOpenLoop(t *testing.T) {
	t.Parallel()
	reports := casetest.Load(t, "decisions").Reports[:11]
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		peer := venue.Wrap(conn, "MOCK", "BVC")
		_, _ = peer.Receive()
		_ = peer.Send(enum.MsgType_LOGON, "")
		var ids []string
		for range reports {
			m, _ := peer.Receive()
			ids = append(ids, m.Get(tag.TradeReportID))
		}
		for _, id := range ids {
			_ = peer.Send(enum.MsgType_TRADE_CAPTURE_REPORT_ACK, "571="+id+"\x01939=0\x01")
		}
	}()
	var v venues
	testkit.Must(t, v.connect(listener.Addr().String(), []market.VenueID{"BVC"}))
	defer v.disconnect()
	run := &Measurement{Offered: 100}
	testkit.Must(t, v.replay(t.Context(), reports, run))
	if longest := run.RoundTrip.Micros(100); longest < 100_000 {
		t.Errorf("the longest round trip was %v µs, in a schedule of 100 ms", longest)
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	for part, step := range map[string]string{"check": "the core alone", "latency": "the floor and"} {
		ctx, cancel := context.WithCancel(t.Context())
		config := Config{
			Subject: self, Market: c.Market, Reports: c.Reports, Rate: 2, Duration: time.Hour, Only: []string{part},
		}
		config.Progress = func(now string, _, _ int) {
			if strings.HasPrefix(now, step) {
				cancel()
			}
		}
		if _, err := Run(ctx, config); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", part, err)
		}
		cancel()
	}
}

// At one report every 500 µs, a stall of 500 ms holds up about 1,000 more. They are 9% of all the reports, so they
// raise the 99th percentile but not the median.
func TestOneStallCountsForAllTheReportsBehindIt(t *testing.T) {
	seen := newLatency()
	for range 10_000 {
		seen.record(20 * time.Microsecond)
	}
	stalls := newLatency()
	stalls.record(500 * time.Millisecond)
	seen.record(500 * time.Millisecond)
	before := seen.Micros(99)
	seen.addQueuedBehind(stalls, 500*time.Microsecond)
	if before > 21 || seen.Micros(99) < 400_000 || seen.Micros(50) > 21 {
		t.Errorf("p99 is %v µs as seen; with those behind it is %v, and p50 %v",
			before, seen.Micros(99), seen.Micros(50))
	}
}

// The columns of /proc/stat are user, nice, system, idle, iowait, irq, softirq and steal. Between the readings 50 + 20
// + 10 ticks are worked and 20 are stolen, which is 20 in 100.
func TestStolenShareLeavesOutIdleTime(t *testing.T) {
	before := parseCPUTicks("cpu  100 0 50 9000 7 0 10 40 0 0\ncpu0 1 1 1 1 1 1 1 1 0 0\n")
	after := parseCPUTicks("cpu  150 0 70 9900 9 0 20 60 0 0\n")
	if got := (cpuTicks{}).plusSince(before, after).stolenPct(); got != 20 {
		t.Errorf("got %v%%, want 20%%", got)
	}
}
