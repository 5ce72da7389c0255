package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	openConsoles  = 20
	snapshotPause = 2 * time.Second
	// consoleReload is the least time between two loads of one thing, as in the console's load.js.
	consoleReload = 400 * time.Millisecond
)

// consoleLoads is what the console's overview loads again whenever the market or an alert changes.
var consoleLoads = []string{"/alerts?open=true&limit=20", "/market/members?limit=1000"}

// tradeBesideOtherWork paces reports while every price changes over and over, snapshots are written and consoles are
// open.
func (l *large) tradeBesideOtherWork() error {
	reports, run := l.source.Reports(countFor(l.Rate, l.Duration)), l.result.begin("large, beside work")
	run.Offered = l.Rate
	trading, stop := context.WithCancel(l.ctx)
	defer stop()

	var others errgroup.Group
	updates, snapshots, desk := newLatency(), newLatency(), l.desk()
	others.Go(func() error {
		return repeat(trading, 0, updates, func(n int) error {
			_, err := desk.SendPrices(l.ctx, api.CommandID(fmt.Sprint("prices-", n)), "benchmark",
				l.source.PriceUpdate(n))
			return err
		})
	})
	others.Go(func() error {
		return repeat(trading, snapshotPause, snapshots, func(int) error {
			return l.gateway.calls.Call("subject.Snapshot", true, new(bool))
		})
	})
	for range openConsoles {
		others.Go(func() error {
			if err := watch(trading, "http://"+l.gateway.HTTP+"/api/v1"); err != nil &&
				!errors.Is(err, context.Canceled) {
				return fmt.Errorf("a console was cut off: %w", err)
			}
			return nil
		})
	}
	err := l.play(l.gateway, reports, run, run.Name, len(reports))
	stop()
	if err := cmp.Or(err, others.Wait(), l.gateway.takeTimings(run)); err != nil {
		return err
	}
	l.result.atMost("wait and check p99 beside other work, ms", run.WaitAndCheck.Micros(99)/1e3, 1)
	l.result.note("durable round trip p99 beside other work, ms", run.RoundTrip.Micros(99)/1e3)
	l.result.note("new prices in force after, median s", updates.Micros(50)/1e6)
	l.result.note("a snapshot, median s", snapshots.Micros(50)/1e6)
	return nil
}

// repeat does some work at least once, and again after each pause until ctx ends.
func repeat(ctx context.Context, pause time.Duration, times *Latency, work func(n int) error) error {
	for n := 0; n == 0 || ctx.Err() == nil; n++ {
		started := time.Now()
		if err := work(n); err != nil {
			return err
		}
		times.record(time.Since(started))
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return nil
}

// watch asks of the gateway what an open console does while the market keeps changing, until that fails.
func watch(ctx context.Context, base string) error {
	browser := &http.Client{Transport: new(http.Transport)}
	defer browser.CloseIdleConnections()
	get := func(path string, read func(io.Reader) error) error {
		request, _ := http.NewRequestWithContext(ctx, http.MethodGet, base+path, nil)
		response, err := browser.Do(request)
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return fmt.Errorf("%s: %s", path, response.Status)
		}
		return read(response.Body)
	}
	drain := func(body io.Reader) error {
		_, err := io.Copy(io.Discard, body)
		return err
	}
	var console errgroup.Group
	console.Go(func() error { return cmp.Or(get("/events", drain), io.ErrUnexpectedEOF) })
	for _, path := range consoleLoads {
		console.Go(func() error {
			return repeat(ctx, consoleReload, newLatency(), func(int) error { return get(path, drain) })
		})
	}
	return console.Wait()
}
