package bench

import (
	"cmp"
	"io"
	"net"
	"runtime"
	"time"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// measureCheck times the core alone on one report after another. The baseline is a TCP echo of one report after
// another. Both ends of the echo are in this process, which makes it faster than an echo between two processes.
func (b *benchmark) measureCheck() error {
	listener, err := listenAndEcho(func([]byte) error { return nil })
	if err != nil {
		return err
	}
	defer listener.Close()
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		return err
	}
	defer conn.Close()

	echoes := b.result.addRun("echo", 0)
	echoes.RoundTrip = newLatency()
	cores, err := b.openCores()
	if err != nil {
		return err
	}
	for round := range rounds {
		b.Progress("the core alone, and an echo", round, rounds)
		count := len(b.Reports)/(4*rounds) + 1
		if err := cmp.Or(b.ctx.Err(), timeEchoes(conn, &b.Reports[0], count, echoes)); err != nil {
			return err
		}
		for _, c := range cores {
			c.decide(forRound(c.reports, round))
		}
	}

	usual := cores[0]
	r := b.result
	r.atMost("check p50, in echoes", usual.Check.ratio(echoes.RoundTrip, 50), 0.5)
	r.atMost("check p99, in echoes", usual.Check.Micros(99)/echoes.RoundTrip.Micros(50), 3)
	r.addFigure("allocations in 1,000 checks", 1000*float64(usual.allocations)/float64(usual.Reports))
	if b.workload != nil {
		large, dealers := cores[1], cores[2]
		r.atMost("large market's check p50, times the usual", large.Check.ratio(usual.Check, 50), 1.5)
		r.atMost("large market's check p99, times the usual", large.Check.ratio(usual.Check, 99), 1.5)
		r.atMost("dealers' check p99, ms", dealers.Check.Micros(99)/1000, 1)
	}
	return nil
}

// timeEchoes sends a report to the echo server count times, and adds each round trip to run.
func timeEchoes(conn net.Conn, report *riskcore.Report, count int, run *Measurement) error {
	message := venue.AppendReport(nil, fixwire.FIX44, report)
	return run.time(count, func() error {
		for range count {
			started := time.Now()
			if _, err := conn.Write(message); err != nil {
				return err
			}
			if _, err := io.ReadFull(conn, message); err != nil {
				return err
			}
			run.RoundTrip.record(time.Since(started))
		}
		return nil
	})
}

// timedCore is a core, the reports that it will decide, and the run that records its times.
type timedCore struct {
	*Measurement
	core        *riskcore.Core
	reports     []riskcore.Packed
	allocations uint64
}

// openCores returns a core on the usual market. If that market was generated, cores on the large market and on the
// dealers' market follow it.
func (b *benchmark) openCores() (cores []*timedCore, err error) {
	open := func(name string, m *market.Market, reports []riskcore.Report) error {
		core, err := riskcore.New(m)
		c := &timedCore{Measurement: b.result.addRun(name, 0), core: core}
		c.Check = newLatency()
		for _, r := range reports {
			record := riskcore.Record{Report: r}
			c.reports = append(c.reports, riskcore.Packed(record.AppendPacked(nil)))
		}
		cores = append(cores, c)
		return err
	}
	if err := open("core alone", b.Market, b.Reports); err != nil || b.workload == nil {
		return cores, err
	}
	large, largeErr := b.generate(largeAccountsFactor * b.Accounts)
	dealers, dealersErr := workload.NewDealers(b.Seed)
	if err := cmp.Or(largeErr, dealersErr); err != nil {
		return nil, err
	}
	defer runtime.GC() // The garbage of the set-up must not be collected during the run.
	err = cmp.Or(
		open("core alone, large", large.Market, large.Reports(b.Trades)),
		open("core alone, dealers", dealers.Market, dealers.Reports(b.Trades/20+1)),
	)
	return cores, err
}

// decide times the core on each report. The report is unpacked just before, so that it reaches the core as it would
// from a FIX session: freshly decoded, and sharing no strings with the market.
func (c *timedCore) decide(reports []riskcore.Packed) {
	var before, after runtime.MemStats
	_ = c.time(len(reports), func() error {
		runtime.ReadMemStats(&before)
		var rec riskcore.Record
		for _, packed := range reports {
			_ = packed.Unpack(&rec)
			started := time.Now()
			outcome := c.core.Decide(rec.Report)
			c.Check.record(time.Since(started))
			if !outcome.Accepted() {
				c.Rejected++
			}
		}
		runtime.ReadMemStats(&after)
		return nil
	})
	c.allocations += after.Mallocs - before.Mallocs
}
