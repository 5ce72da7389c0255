// Package bench measures a gateway by replaying reports to it over real FIX connections on loopback.
//
// The replay is open-loop: each report has a time at which it is meant to be sent, whatever the
// gateway is doing, and its latency counts from then. A stall therefore shows in every report
// that it delays, not only in the one that met it.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/workload"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	// maxReports bounds a run, whose reports are all held in memory.
	maxReports = 10_000_000
	// stockReports is all that the stock acceptor is sent: it takes a few seconds over them.
	stockReports = 3000
)

// Config describes a benchmark.
type Config struct {
	// Market and Reports are what is replayed. If Market is nil, both are generated from Seed, Accounts and Trades.
	Market  *market.Market
	Reports []riskcore.Report

	Seed     uint64
	Accounts int
	Trades   int

	// Rate, in reports a second, and Duration set the paced run, which takes the first of the reports.
	Rate     int
	Duration time.Duration
	// Stock adds a run against a stock quickfixgo acceptor.
	Stock bool
	// Dir is where the journals are written, and then deleted. It is the system's temporary folder if empty.
	Dir string
	// Progress, if set, is told of each step as it begins.
	Progress func(step string)
}

// Run makes a paced run and a flat-out run, each on a new gateway, and the stock run if it is asked for.
func Run(ctx context.Context, config Config) (*Result, error) {
	if config.Progress == nil {
		config.Progress = func(string) {}
	}
	result := &Result{Machine: describeMachine()}
	if config.Market == nil {
		result.Seed = new(config.Seed)
	}
	if err := config.prepare(); err != nil {
		return nil, err
	}
	result.Accounts, result.Contracts = len(config.Market.Accounts), len(config.Market.Contracts)

	var err error
	paced := config.Reports[:int(min(float64(len(config.Reports)), max(1, float64(config.Rate)*config.Duration.Seconds())))]
	config.Progress(fmt.Sprintf("replaying %d reports at %d a second", len(paced), config.Rate))
	if result.Paced, err = config.runGateway(ctx, paced, config.Rate); err != nil {
		return nil, err
	}
	config.Progress(fmt.Sprintf("replaying %d reports flat out", len(config.Reports)))
	if result.FlatOut, err = config.runGateway(ctx, config.Reports, 0); err != nil {
		return nil, err
	}
	if config.Stock {
		config.Progress("replaying to a stock quickfixgo acceptor")
		stock, err := config.runStock(ctx, config.Reports[:min(len(config.Reports), stockReports)])
		if err != nil {
			return nil, fmt.Errorf("stock acceptor: %w", err)
		}
		result.Stock, result.TimesStock = &stock, result.FlatOut.PerSecond/stock.PerSecond
	}
	return result, nil
}

func (c *Config) prepare() error {
	if c.Rate < 1 || c.Duration <= 0 {
		return errors.New("the rate and the duration must be above zero")
	}
	if count := cmp.Or(len(c.Reports), c.Trades); count < 1 || count > maxReports || c.Market != nil && len(c.Reports) == 0 {
		return fmt.Errorf("a benchmark takes from 1 to %d reports", maxReports)
	}
	if c.Market != nil {
		return nil
	}
	c.Progress(fmt.Sprintf("generating a market of %d accounts", c.Accounts))
	w, err := workload.New(c.Seed, c.Accounts)
	if err != nil {
		return err
	}
	c.Market, c.Reports = w.Market, w.Reports(c.Trades)
	return nil
}

func (c *Config) runGateway(ctx context.Context, reports []riskcore.Report, rate int) (run Measurement, err error) {
	dir, err := os.MkdirTemp(c.Dir, "riskgate-bench-")
	if err != nil {
		return run, err
	}
	defer os.RemoveAll(dir)

	checks := newHistogram()
	g, err := gateway.Start(gateway.Config{
		DataDir:    dir,
		Seed:       func() (*market.Market, error) { return c.Market, nil },
		FIXAddress: "127.0.0.1:0",
		NoAuth:     true,
		OnCheck:    checks.record,
	})
	if err != nil {
		return run, err
	}
	run, err = replay(ctx, g.FIXAddress(), fix.DefaultCompID, reports, rate)
	if err = errors.Join(err, g.Shutdown()); err != nil {
		return run, err
	}
	run.Check = checks.percentiles()
	return run, nil
}
