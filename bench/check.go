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

// rounds is how many stretches a run and its baseline are cut into. They take turns, so that both meet the same noise.
const rounds = 10

// measureCheck times the core alone, one report after another, against an echo of one after another. Both
// ends of the echo are in this process, which makes it faster than one between two.
func (b *benchmark) measureCheck() error {
	listener, err := echo(func([]byte) error { return nil })
	if err != nil {
		return err
	}
	defer listener.Close()
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		return err
	}
	defer conn.Close()

	echoes := b.result.begin("echo")
	echoes.RoundTrip = newLatency()
	cores, err := b.openCores()
	if err != nil {
		return err
	}
	for round := range rounds {
		b.Progress("the core alone, and an echo", round, rounds)
		if err := cmp.Or(b.ctx.Err(), bounce(conn, &b.Reports[0], len(b.Reports)/(4*rounds)+1, echoes)); err != nil {
			return err
		}
		for _, c := range cores {
			c.decide(share(c.reports, round, rounds))
		}
	}

	usual, r := cores[0], b.result
	r.atMost("check p50, in echoes", usual.Check.Micros(50)/echoes.RoundTrip.Micros(50), 0.5)
	r.atMost("check p99, in echoes", usual.Check.Micros(99)/echoes.RoundTrip.Micros(50), 3)
	r.note("allocations in 1,000 checks", 1000*float64(usual.allocations)/float64(usual.Reports))
	if b.isGenerated() {
		large, dealers := cores[1], cores[2]
		r.atMost("large market's check p50, times the usual", large.Check.Micros(50)/usual.Check.Micros(50), 1.5)
		r.atMost("large market's check p99, times the usual", large.Check.Micros(99)/usual.Check.Micros(99), 1.5)
		r.atMost("dealers' check p99, ms", dealers.Check.Micros(99)/1000, 1)
	}
	return nil
}

func bounce(conn net.Conn, report *riskcore.Report, count int, run *Measurement) error {
	message := venue.AppendReport(nil, fixwire.FIX44, report)
	return run.time(count, func() error {
		for range count {
			started := time.Now()
			if _, err := conn.Write(message); err != nil {
				return err
			} else if _, err := io.ReadFull(conn, message); err != nil {
				return err
			}
			run.RoundTrip.record(time.Since(started))
		}
		return nil
	})
}

// timedCore is a core and the reports that it is to be timed over.
type timedCore struct {
	*Measurement
	core        *riskcore.Core
	reports     []riskcore.Packed
	allocations uint64
}

func (b *benchmark) openCores() (cores []*timedCore, err error) {
	open := func(name string, m *market.Market, reports []riskcore.Report) error {
		core, err := riskcore.New(m)
		c := &timedCore{Measurement: b.result.begin(name), core: core}
		for _, r := range reports {
			c.reports = append(c.reports, riskcore.Packed((&riskcore.Record{Report: r}).AppendPacked(nil)))
		}
		c.Check, cores = newLatency(), append(cores, c)
		return err
	}
	if err := open("core alone", b.Market, b.Reports); err != nil || !b.isGenerated() {
		return cores, err
	}
	large, err := b.generate(largeAccounts * b.Accounts)
	if err == nil {
		err = open("core alone, large", large.Market, large.Reports(b.Trades))
	}
	if err != nil {
		return nil, err
	}
	dealers, err := workload.NewDealers(b.Seed)
	if err == nil {
		err = open("core alone, dealers", dealers.Market, dealers.Reports(b.Trades/20+1))
	}
	runtime.GC()
	return cores, err
}

// decide gives the core each report as a session does: just decoded, and sharing no text with the market.
func (c *timedCore) decide(reports []riskcore.Packed) {
	var before, after runtime.MemStats
	_ = c.time(len(reports), func() error {
		runtime.ReadMemStats(&before)
		var rec riskcore.Record
		for _, packed := range reports {
			_ = packed.Unpack(&rec)
			started := time.Now()
			outcome := c.core.Decide(rec.Report)
			if c.Check.record(time.Since(started)); !outcome.Accepted() {
				c.Rejected++
			}
		}
		runtime.ReadMemStats(&after)
		return nil
	})
	c.allocations += after.Mallocs - before.Mallocs
}
