package sequencer

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/internal/dayend"
	"github.com/riskgate/riskgate/internal/workload"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// tradedDay returns a sequencer on the benchmark's usual market, after a number of reports and their acks.
func tradedDay(b *testing.B, dir string, reports int) (*Sequencer, *workload.Workload) {
	w, err := workload.New(1, 10_000)
	must(b, err)
	core, err := riskcore.New(w.Market)
	must(b, err)
	journal, err := persistence.Open(dir, zerolog.Nop())
	must(b, err)
	b.Cleanup(func() { must(b, journal.Close()) })
	must(b, journal.Seed(w.Market))

	s := New(core, journal, time.Now, func(riskcore.Report, riskcore.Outcome, time.Duration, time.Duration) {})
	ack := []byte("8=FIX.4.4|9=103|35=AR|34=100000|49=CRCC|52=20190116-14:00:00.000|56=BVC|571=T100000|55=USD-F0|150=F|939=0|818=100000|10=000|")
	for i := range reports {
		s.Decide(w.Reports(1)[0])
		journal.AppendSent("BVC", i+1, ack)
		if journal.AppendExpected("BVC", i+2); i%20 == 0 {
			must(b, journal.Sync())
		}
	}
	return s, w
}

// BenchmarkRestart times the recovery of a million reports, from a snapshot and from the log alone.
func BenchmarkRestart(b *testing.B) {
	dir := b.TempDir()
	s, _ := tradedDay(b, dir, 1_000_000)
	must(b, errors.Join(s.Snapshot(), s.journal.Close()))
	s.core = nil

	restart := func(b *testing.B) {
		var core *riskcore.Core
		for b.Loop() {
			journal, err := persistence.Open(dir, zerolog.Nop())
			must(b, err)
			core, err = journal.Recover()
			must(b, errors.Join(err, journal.Close()))
		}
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		runtime.KeepAlive(core)
		b.ReportMetric(float64(memory.HeapAlloc)/1e6, "live-MB")
	}
	b.Run("snapshot", restart)
	must(b, os.RemoveAll(filepath.Join(dir, "snapshots")))
	b.Run("log", restart)
}

// BenchmarkClose times the close of a day of 200,000 reports, without packing its reports.
func BenchmarkClose(b *testing.B) {
	s, _ := tradedDay(b, b.TempDir(), 200_000)
	for b.Loop() {
		result, err := dayend.Close(s.core, riskcore.Alone)
		must(b, err)
		_, err = s.journal.PrepareOpening(result.Next)
		must(b, err)
	}
}

// BenchmarkBesideTrades gives a report's wait for the core plus its check, and its time until durable:
// with nothing else going on, and with other work being done over and over. It also gives how long that work takes.
func BenchmarkBesideTrades(b *testing.B) {
	s, w := tradedDay(b, b.TempDir(), 200_000)
	amend := func(p market.Patch) func() error {
		return func() error { return s.Amend(&riskcore.Amendment{Patch: p}) }
	}
	for _, c := range []struct {
		name string
		work func() error
	}{
		{"nothing", nil},
		{"snapshots", s.Snapshot},
		{"prices", amend(market.Patch{Quotes: w.Market.Quotes})},
		{"deposits", amend(market.Patch{Accounts: w.Market.Accounts[:1]})},
	} {
		b.Run(c.name, func(b *testing.B) {
			if c.work != nil {
				defer repeat(b, c.work)()
			}
			var decided, durable []time.Duration
			for b.Loop() {
				report, started := w.Reports(1)[0], time.Now()
				s.Decide(report)
				decided = append(decided, time.Since(started))
				must(b, s.journal.Sync())
				durable = append(durable, time.Since(started))
			}
			for name, times := range map[string][]time.Duration{"decided": decided, "durable": durable} {
				slices.Sort(times)
				b.ReportMetric(float64(times[len(times)/2].Microseconds()), name+"-p50-µs")
				b.ReportMetric(float64(times[len(times)*99/100].Microseconds()), name+"-p99-µs")
			}
		})
	}
}

// repeat does some work until stop is called, which reports its mean time.
func repeat(b *testing.B, work func() error) (stop func()) {
	var stopping atomic.Bool
	var running errgroup.Group
	started, count := time.Now(), 0
	running.Go(func() (err error) {
		for ; err == nil && !stopping.Load(); count++ {
			err = work()
		}
		return err
	})
	return func() {
		stopping.Store(true)
		must(b, running.Wait())
		b.ReportMetric(time.Since(started).Seconds()*1000/float64(count), "work-ms")
	}
}
