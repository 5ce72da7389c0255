package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	// maxReports bounds a run, whose reports are all held in memory.
	maxReports = 10_000_000
	// The large market multiplies Config.Accounts and Config.Trades by these factors.
	largeAccountsFactor = 10
	largeReportsFactor  = 5
	// A run and its baseline are each cut into this many rounds. They take turns, so that both meet the same noise.
	rounds = 10
)

// Config describes a benchmark. Subject, Rate and Duration are always required.
type Config struct {
	// Subject is the command line of a program that calls Serve. Run starts it once for each server that it measures.
	Subject []string

	// Market and Reports are what is replayed. If Market is nil, both are generated from Seed, Accounts and Trades,
	// and so are the dealers' market and the large one.
	Market  *riskcore.Market
	Reports []riskcore.Report

	Seed     uint64 // the same seed generates the same market and reports
	Accounts int    // in the generated market
	Trades   int    // reports in the generated day

	// A paced run sends Rate reports a second for Duration, starting from the first report.
	Rate     int
	Duration time.Duration
	// Only names the parts to run: check, latency, throughput, load, large and cluster. Empty is all.
	Only []string
	// Dir is where the journals are written, and then deleted. It is the system's temporary folder if empty.
	Dir string
	// Progress, if set, is called as each step begins, and then a few times a second with how much is done.
	// A step that cannot be counted has a total of 0.
	Progress func(step string, done, total int)
}

// benchmark is the state of one call of Run.
type benchmark struct {
	Config
	ctx        context.Context
	result     *Result
	workload   *workload.Workload // the generator of Market and Reports; nil if they came from files
	flatOutRun *Measurement       // nil until flatOut has measured it
}

// part is one of the measurements that Config.Only can name.
type part struct {
	name string
	run  func(*benchmark) error
}

var parts = []part{
	{"check", (*benchmark).measureCheck},
	{"latency", (*benchmark).measureLatency},
	{"throughput", (*benchmark).measureThroughput},
	{"load", (*benchmark).measureLoad},
	{"large", (*benchmark).measureLarge},
	{"cluster", (*benchmark).measureCluster},
}

// Run measures the parts that config names. With the defaults of "riskgate bench" it takes a few minutes. A missed
// target is not an error: it shows in Result.Figures.
func Run(ctx context.Context, config Config) (_ *Result, err error) {
	b := &benchmark{Config: config, ctx: ctx, result: &Result{Machine: describeMachine(), Started: time.Now()}}
	if b.Progress == nil {
		b.Progress = func(string, int, int) {}
	}
	if err := cmp.Or(b.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	if b.Market == nil {
		if b.workload, err = b.generate(b.Accounts); err != nil {
			return nil, err
		}
		b.Market, b.Reports = b.workload.Market, b.workload.Reports(b.Trades)
		b.result.Seed = new(b.Seed)
	}
	b.result.Accounts, b.result.Contracts = len(b.Market.Accounts), len(b.Market.Contracts)

	if b.Dir, err = os.MkdirTemp(b.Dir, "riskgate-bench-"); err != nil {
		return nil, err
	}
	defer os.RemoveAll(b.Dir)
	for _, p := range parts {
		if !b.wants(p.name) {
			continue
		}
		if err := cmp.Or(p.run(b), ctx.Err()); err != nil {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", p.name, err))
		}
	}
	return b.result, nil
}

func (c *Config) wants(part string) bool { return len(c.Only) == 0 || slices.Contains(c.Only, part) }

func (c *Config) validate() error {
	for _, name := range c.Only {
		if !slices.ContainsFunc(parts, func(p part) bool { return p.name == name }) {
			return fmt.Errorf(
				"there is no part %.40q; the parts are check, latency, throughput, load, large and cluster", name)
		}
	}
	usesLargeMarket := c.Market == nil && (c.wants("check") || c.wants("large"))
	const maxAccounts, maxTrades = workload.MaxAccounts / largeAccountsFactor, maxReports / largeReportsFactor
	count := len(c.Reports)
	if c.Market == nil {
		count = c.Trades
	}
	switch {
	case len(c.Subject) == 0:
		return errors.New("a benchmark needs the command that runs its servers")
	case c.Rate < 1 || c.Duration <= 0 || float64(c.Rate)*c.Duration.Seconds() > maxReports:
		return fmt.Errorf("the rate and the duration must be above zero, and make at most %d reports", maxReports)
	case count < 1 || count > maxReports:
		return fmt.Errorf("a benchmark takes from 1 to %d reports", maxReports)
	case usesLargeMarket && (c.Accounts > maxAccounts || count > maxTrades):
		return fmt.Errorf("the parts check and large take at most %d accounts and %d reports, which they multiply",
			maxAccounts, maxTrades)
	}
	return nil
}

func (b *benchmark) generate(accounts int) (*workload.Workload, error) {
	b.Progress(fmt.Sprintf("generating %d accounts", accounts), 0, 0)
	return workload.New(b.Seed, accounts)
}

// reportsIn returns how many reports are sent in a time at a rate. It is at least one.
func reportsIn(d time.Duration, rate int) int { return max(1, int(float64(rate)*d.Seconds())) }

func (b *benchmark) firstReports(count int) []riskcore.Report {
	return b.Reports[:min(count, len(b.Reports))]
}

// forRound cuts items into one nearly equal part for each round, and returns the part for the given round.
func forRound[T any](items []T, round int) []T {
	return items[round*len(items)/rounds : (round+1)*len(items)/rounds]
}
