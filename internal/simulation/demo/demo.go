// Package demo runs the real gateway on the sample market, with simulated venues trading on it.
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

// MaxRate is the most reports a second that the demo sends. Every one is printed; bench is for speed.
const MaxRate = 1000

// boardInterval is how often the limits are shown.
const boardInterval = 5 * time.Second

// In a cluster, the leader is stopped after outageInterval, and started again after as long.
const outageInterval = 15 * time.Second

// Config describes a demo.
type Config struct {
	Duration    time.Duration // of the trading; zero is until the context ends
	Rate        int           // reports a second
	Seed        uint64
	HTTPAddress string
	Shock       bool // plays the moves of 9 March 2020
	Cluster     bool // runs three nodes, and stops the leader now and then
}

// Run shows trading on out until the duration or the context ends, and then a summary.
func Run(ctx context.Context, config Config, out io.Writer) (err error) {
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

	screen, h := newScreen(out), new(house)
	if err := h.open(ctx, dir, m, config, screen.event); err != nil {
		return errors.Join(err, h.close())
	}
	screen.welcome(m, h, config)
	err = trade(ctx, config, h, screen)
	limits, limitsErr := h.limits()
	if err = errors.Join(cmp.Or(err, limitsErr), h.close()); err == nil {
		screen.summary(limits)
	}
	return err
}

// trade has the venues report trades, one at a time, moves prices, and shows the limits now and then.
func trade(ctx context.Context, config Config, h *house, screen *screen) error {
	s, err := newSimulation(ctx, config, h, screen)
	if err != nil {
		return err
	}
	defer s.venues.stop()
	if config.Duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, config.Duration)
		defer cancel()
	}

	beat, tick, board := time.NewTicker(time.Second/time.Duration(config.Rate)), time.NewTicker(feedInterval),
		time.NewTicker(boardInterval)
	defer beat.Stop()
	defer tick.Stop()
	defer board.Stop()
	var outage <-chan time.Time
	if config.Cluster {
		outage = time.Tick(outageInterval)
	}
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case <-beat.C:
			err = s.report(ctx)
		case <-tick.C:
			err = s.movePrices(ctx)
		case <-board.C:
			err = s.showLimits()
		case <-outage:
			err = s.stopOrRestartNode(ctx)
		}
	}
	return err
}
