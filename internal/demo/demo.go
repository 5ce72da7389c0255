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

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/market"
)

// MaxRate is the most reports a second that the demo sends. Every one is printed; bench is for speed.
const MaxRate = 1000

// boardInterval is how often the limits are shown.
const boardInterval = 5 * time.Second

// Config describes a demo.
type Config struct {
	Duration    time.Duration // of the trading; zero is until the context ends
	Rate        int           // reports a second
	Seed        uint64
	HTTPAddress string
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

	keys, err := cutKeys(dir, m.Venues)
	if err != nil {
		return err
	}
	screen := newScreen(out)
	g, err := gateway.Start(gateway.Config{
		DataDir:     dir,
		Seed:        func() (*market.Market, error) { return m, nil },
		FIXAddress:  "127.0.0.1:0",
		HTTPAddress: config.HTTPAddress,
		OnEvent:     screen.event,
	})
	if err != nil {
		return err
	}
	screen.welcome(m, g, keys.tokens)
	err = trade(ctx, config, g, m, keys, screen)
	limits, limitsErr := g.Limits()
	if err = errors.Join(cmp.Or(err, limitsErr), g.Shutdown()); err == nil {
		screen.summary(limits)
	}
	return err
}

// trade has the venues report trades, one at a time, moves the dollar a little, and shows the limits now and then.
func trade(ctx context.Context, config Config, g *gateway.Gateway, m *market.Market, keys keys, screen *screen) error {
	venues, err := connectVenues(g.FIXAddress(), keys.passwords)
	if err != nil {
		return err
	}
	defer venues.stop()
	if config.Duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, config.Duration)
		defer cancel()
	}

	traders := newTraders(m, config.Seed)
	beat, board := time.NewTicker(time.Second/time.Duration(config.Rate)), time.NewTicker(boardInterval)
	feed, tick := priceFeed{m, g.HTTPAddress(), keys.feed, time.Now()}, time.NewTicker(feedInterval)
	defer tick.Stop()
	defer beat.Stop()
	defer board.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-board.C:
			limits, err := g.Limits()
			if err != nil {
				return err
			}
			screen.board(limits)
			screen.remind()
		case <-tick.C:
			if err := feed.send(ctx); err != nil {
				return err
			}
		case <-beat.C:
			report, settle := traders.next()
			accepted, err := venues.report(&report)
			if err != nil {
				return err
			}
			settle(accepted)
		}
	}
}
