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

	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

const (
	openConsoles  = 20
	snapshotPause = 2 * time.Second
	// consoleReload is the least time between two requests for one path, as in the console's load.js.
	consoleReload = 400 * time.Millisecond
)

// consolePaths are the paths that the console's overview requests again whenever the market or an alert changes.
var consolePaths = []string{"/alerts?open=true&limit=20", "/market/members?limit=1000"}

// tradeBesideOtherWork paces reports while other work contends for the gateway: every price changes over and over,
// snapshots are written, and consoles are open.
func (l *largeMarket) tradeBesideOtherWork() error {
	reports := l.workload.Reports(reportsIn(l.Duration, l.Rate))
	run := l.result.addRun("large, beside work", l.Rate)
	trading, stopTrading := context.WithCancel(l.ctx)
	defer stopTrading()

	var otherWork errgroup.Group
	updates, snapshots := newLatency(), newLatency()
	gateway := apiClient(l.gateway)
	otherWork.Go(func() error {
		return repeat(trading, 0, updates, func(n int) error { return sendPrices(l.ctx, gateway, l.workload, n) })
	})
	otherWork.Go(func() error {
		return repeat(trading, snapshotPause, snapshots, func(int) error {
			return l.gateway.call("Snapshot", true, nil)
		})
	})
	for range openConsoles {
		otherWork.Go(func() error {
			err := simulateConsole(trading, l.gateway.URL)
			if errors.Is(err, context.Canceled) {
				return nil
			}
			return fmt.Errorf("a console was cut off: %w", err)
		})
	}
	err := l.play(l.gateway, reports, run)
	stopTrading()
	if err := cmp.Or(err, otherWork.Wait(), l.gateway.collectTimings(run)); err != nil {
		return err
	}
	l.result.atMost("wait and check p99 beside other work, ms", run.WaitAndCheck.Micros(99)/1e3, 1)
	l.result.addFigure("durable round trip p99 beside other work, ms", run.RoundTrip.Micros(99)/1e3)
	l.result.addFigure("new prices in force after, median s", updates.Micros(50)/1e6)
	l.result.addFigure("a snapshot, median s", snapshots.Micros(50)/1e6)
	return nil
}

// sendPrices sends a workload's nth price update, which changes every price.
func sendPrices(ctx context.Context, gateway *client.Client, w *workload.Workload, n int) error {
	_, err := gateway.SendPrices(ctx, api.CommandID(fmt.Sprint("prices-", n)), "benchmark", w.PriceUpdate(n))
	return err
}

// repeat calls work at least once, and again after each pause until ctx ends. It records how long each call takes.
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

// simulateConsole makes the requests that an open console makes while the market keeps changing. It returns only
// when one of them fails, which includes the end of ctx.
func simulateConsole(ctx context.Context, url string) error {
	browser := &http.Client{Transport: new(http.Transport)}
	defer browser.CloseIdleConnections()
	get := func(path string) error {
		request, _ := http.NewRequestWithContext(ctx, http.MethodGet, url+"/api/v1"+path, nil)
		response, err := browser.Do(request)
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return fmt.Errorf("%s: %s", path, response.Status)
		}
		_, err = io.Copy(io.Discard, response.Body)
		return err
	}
	var requests errgroup.Group
	requests.Go(func() error { return cmp.Or(get("/events"), io.ErrUnexpectedEOF) })
	for _, path := range consolePaths {
		requests.Go(func() error {
			return repeat(ctx, consoleReload, newLatency(), func(int) error { return get(path) })
		})
	}
	return requests.Wait()
}
