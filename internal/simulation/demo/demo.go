// Package demo runs the real gateway on the sample market, with simulated venues and a simulated price feed.
// It is what the command "riskgate demo" runs.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/riskgate/riskgate/internal/sample"
)

// MaxRate is the most reports a second that the demo sends. It is low because every report is printed.
const MaxRate = 1000

// limitsInterval is how often the most used limits are shown.
const limitsInterval = 5 * time.Second

// outageInterval is how long a cluster runs before its leader is stopped, and also how long that node stays down.
const outageInterval = 15 * time.Second

// Config describes a demo.
type Config struct {
	Duration    time.Duration // of the trading; zero is until the context ends
	Rate        int           // reports a second
	Seed        uint64
	HTTPAddress string
	Shock       bool // plays the price changes of 9 March 2020
	Cluster     bool // runs three nodes, and stops the leader now and then
}

// Run prints the trading to out until the duration or the context ends, and then prints a summary.
func Run(ctx context.Context, config Config, out io.Writer) error {
	if config.Rate < 1 || config.Rate > MaxRate || config.Duration < 0 {
		return fmt.Errorf("the rate must be from 1 to %d, and the duration must not be negative", MaxRate)
	}
	m, err := sample.Load()
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "riskgate-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	screen := newScreen(out)
	var d deployment
	if err := d.start(ctx, dir, m, config, screen.printDecision); err != nil {
		return errors.Join(err, d.stop())
	}
	screen.printWelcome(m, &d, config)
	err = trade(ctx, config, &d, screen)
	limits, limitsErr := d.limits()
	err = errors.Join(cmp.Or(err, limitsErr), d.stop())
	if err == nil {
		screen.printSummary(limits)
	}
	return err
}

// trade runs the simulation's steps, each at its own interval, until the duration or the context ends.
func trade(ctx context.Context, config Config, d *deployment, screen *screen) error {
	s, err := newSimulation(ctx, config, d, screen)
	if err != nil {
		return err
	}
	defer s.venues.initiator.Stop()
	if config.Duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, config.Duration)
		defer cancel()
	}

	reportDue := time.Tick(time.Second / time.Duration(config.Rate))
	pricesDue := time.Tick(feedInterval)
	limitsDue := time.Tick(limitsInterval)
	var outageDue <-chan time.Time
	if config.Cluster {
		outageDue = time.Tick(outageInterval)
	}
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case <-reportDue:
			err = s.report(ctx)
		case <-pricesDue:
			err = s.updatePrices(ctx)
		case <-limitsDue:
			err = s.showLimits()
		case <-outageDue:
			err = s.stopOrRestartNode(ctx)
		}
	}
	return err
}
