package bench

import (
	"cmp"
	"fmt"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// flatRatio is how much more memory the second day may take than the first, and still count as flat.
const flatRatio = 1.1

// large is one gateway on the large market, taken through two days.
type large struct {
	*benchmark
	source  *workload.Workload
	gateway *server
}

// measureLarge plays a day flat out, trades on beside other work, closes the day, plays another, and
// then kills the gateway and times its restart.
func (b *benchmark) measureLarge() (err error) {
	if !b.isGenerated() {
		b.result.Skipped = append(b.result.Skipped,
			"the large market and the dealers', which a trades file does not have")
		return nil
	}
	l := &large{benchmark: b}
	if l.source, err = b.generate(largeAccounts * b.Accounts); err != nil {
		return err
	} else if l.gateway, err = b.startGateway(l.source.Market); err != nil {
		return err
	}
	defer func() { l.gateway.discard() }()

	_, first, err := l.playDay("large, day 1")
	if err != nil {
		return err
	} else if err := l.tradeBesideOtherWork(); err != nil {
		return err
	} else if err := l.closeDay(); err != nil {
		return err
	}
	day, second, err := l.playDay("large, day 2")
	if err != nil {
		return err
	}
	if first.resident == 0 {
		b.result.Skipped = append(b.result.Skipped, "resident memory, which is read on Linux only")
	} else {
		b.result.atMost("resident after day 1, MB", first.resident, 1000)
		b.result.atMost("resident after day 2, times day 1", second.resident/first.resident, flatRatio)
		b.result.note("resident at most, with the price updates and the close, MB", second.peak)
	}
	return l.restart(day)
}

func (l *large) playDay(name string) (*Measurement, memory, error) {
	l.Progress("generating a day", 0, 0)
	reports, run := l.source.Reports(largeReports*l.Trades), l.result.begin(name)
	// It rises and falls with each collection, so the most over the last fifth of the day is taken.
	var used memory
	look := func() {
		if 5*int(l.gateway.answered.Load()) > 4*len(reports) {
			now := readMemory(l.gateway.process.Process.Pid)
			used = memory{max(used.resident, now.resident), now.peak}
		}
	}
	l.gateway.answered.Store(0)
	stop := ticking.Every(100*time.Millisecond, look)
	err := l.play(l.gateway, reports, run, name, len(reports))
	stop()
	look()
	return run, used, cmp.Or(err, l.gateway.takeTimings(run))
}

func (l *large) desk() *client.Client {
	c, _ := client.New(client.Config{URL: "http://" + l.gateway.HTTP}) // it is an address on loopback
	return c
}

// closeDay also has every member pay what it then owes, which would otherwise use its LRI.
func (l *large) closeDay() error {
	l.Progress("closing the day", 0, 0)
	desk, started := l.desk(), time.Now()
	if _, err := desk.CloseDay(l.ctx, api.Date(l.source.Today().String()), "benchmark"); err != nil {
		return err
	}
	l.result.note("close of day, s", time.Since(started).Seconds())
	l.source.NextDay()

	payments, err := desk.Payments(l.ctx)
	paying := api.Request{ID: "payments", Reason: "benchmark"}
	for _, p := range payments {
		paying.Edits = append(paying.Edits, api.Edit{
			Action: market.Deposit, Table: market.TablePayments,
			Row: map[string]string{"payment": string(p.Payment), "paid": string(p.Unpaid)},
		})
	}
	if len(payments) > 0 {
		_, err = desk.Give(l.ctx, paying, false)
	}
	return err
}

// restart times from a new process to its first answer, and checks that it has the whole day.
func (l *large) restart(day *Measurement) error {
	l.Progress("killing the gateway and starting it again", 0, 0)
	next := l.source.Reports(1)
	l.gateway.kill()
	started := time.Now()
	again, err := l.start("Gateway", l.gateway.dir, l.source.Market)
	if err != nil {
		return err
	}
	l.gateway = again
	status, statusErr := l.desk().Status(l.ctx)
	if err := cmp.Or(statusErr, again.replay(l.ctx, next, new(Measurement))); err != nil {
		return err
	}
	took := time.Since(started)
	if status.Accepted != day.Reports-day.Rejected || status.Rejected != day.Rejected {
		return fmt.Errorf("after a restart the gateway has %d acceptances and %d rejections; it had answered %d and %d",
			status.Accepted, status.Rejected, day.Reports-day.Rejected, day.Rejected)
	}
	l.result.note("restart after a kill, s", took.Seconds())
	l.result.atLeast("day 2's time, in restarts", day.elapsed.Seconds()/took.Seconds(), 20)
	return nil
}
