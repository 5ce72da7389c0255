package bench

import (
	"cmp"
	"fmt"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/web/api"
)

// maxMemoryGrowth is the target for the second day's memory, as a multiple of the first day's.
const maxMemoryGrowth = 1.1

// largeMarket is a gateway on a generated market with ten times the usual accounts.
type largeMarket struct {
	*benchmark
	workload *workload.Workload // the large market's, which hides the benchmark's
	gateway  *server
}

// measureLarge plays a day flat out, trades on beside other work, closes the day, plays another, and
// then kills the gateway and times its restart.
func (b *benchmark) measureLarge() (err error) {
	if b.workload == nil {
		b.result.skip("the large market and the dealers', which a trades file does not have")
		return nil
	}
	l := &largeMarket{benchmark: b}
	if l.workload, err = b.generate(largeAccountsFactor * b.Accounts); err != nil {
		return err
	}
	if l.gateway, err = b.startGateway(l.workload.Market); err != nil {
		return err
	}
	defer func() { l.gateway.discard() }()

	_, memory1, err := l.playDay("large, day 1")
	if err != nil {
		return err
	}
	if err := l.tradeBesideOtherWork(); err != nil {
		return err
	}
	if err := l.closeDay(); err != nil {
		return err
	}
	day2, memory2, err := l.playDay("large, day 2")
	if err != nil {
		return err
	}
	if memory1.resident == 0 {
		b.result.skip("resident memory, which is read on Linux only")
	} else {
		b.result.atMost("resident after day 1, MB", memory1.resident, 1000)
		b.result.atMost("resident after day 2, times day 1", memory2.resident/memory1.resident, maxMemoryGrowth)
		b.result.addFigure("resident at most, with the price updates and the close, MB", memory2.peak)
	}
	return l.restart(day2)
}

// playDay plays a day's reports flat out, and returns the run and the gateway's memory. Resident memory rises and
// falls with each garbage collection, so playDay returns the highest reading in the last fifth of the day.
func (l *largeMarket) playDay(name string) (*Measurement, memory, error) {
	l.Progress("generating a day", 0, 0)
	reports := l.workload.Reports(largeReportsFactor * l.Trades)
	run := l.result.addRun(name, 0)
	var used memory
	sampleMemory := func() {
		if 5*int(l.gateway.answered.Load()) > 4*len(reports) {
			now := readMemory(l.gateway.process.Process.Pid)
			used = memory{max(used.resident, now.resident), now.peak}
		}
	}
	l.gateway.answered.Store(0)
	stopSampling := ticking.Every(100*time.Millisecond, sampleMemory)
	err := l.play(l.gateway, reports, run)
	stopSampling()
	sampleMemory()
	return run, used, cmp.Or(err, l.gateway.collectTimings(run))
}

// closeDay times the close. It then has every member pay what it owes, since unpaid amounts would use up its LRI.
func (l *largeMarket) closeDay() error {
	l.Progress("closing the day", 0, 0)
	desk := apiClient(l.gateway)
	started := time.Now()
	if _, err := desk.CloseDay(l.ctx, api.Date(l.workload.Today().String()), "benchmark"); err != nil {
		return err
	}
	l.result.addFigure("close of day, s", time.Since(started).Seconds())
	l.workload.NextDay()

	payments, err := desk.Payments(l.ctx)
	request := api.Request{ID: "payments", Reason: "benchmark"}
	for _, p := range payments {
		request.Edits = append(request.Edits, api.Edit{
			Action: market.Deposit, Table: market.TablePayments,
			Row: map[string]string{"payment": string(p.Payment), "paid": string(p.Unpaid)},
		})
	}
	if len(payments) > 0 {
		_, err = desk.Submit(l.ctx, request, false)
	}
	return err
}

// restart kills the gateway, and times a new process from its start to its first answer. It fails unless the new
// process has every decision of the day.
func (l *largeMarket) restart(day *Measurement) error {
	l.Progress("killing the gateway and starting it again", 0, 0)
	next := l.workload.Reports(1)
	l.gateway.kill()
	started := time.Now()
	restarted, err := l.startServer("Gateway", l.gateway.dir, l.workload.Market)
	if err != nil {
		return err
	}
	l.gateway = restarted
	status, statusErr := apiClient(restarted).Status(l.ctx)
	if err := cmp.Or(statusErr, restarted.replay(l.ctx, next, new(Measurement))); err != nil {
		return err
	}
	took := time.Since(started)
	accepted := day.Reports - day.Rejected
	if status.Accepted != accepted || status.Rejected != day.Rejected {
		return fmt.Errorf("after a restart the gateway has %d acceptances and %d rejections; it had answered %d and %d",
			status.Accepted, status.Rejected, accepted, day.Rejected)
	}
	l.result.addFigure("restart after a kill, s", took.Seconds())
	l.result.atLeast("day 2's time, in restarts", day.elapsed.Seconds()/took.Seconds(), 20)
	return nil
}
