package bench

import (
	"errors"
	"fmt"
	"net/rpc"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// server is an acceptor in another process, with the venues logged on.
type server struct {
	*venues
	addresses
	process *exec.Cmd
	calls   *rpc.Client
	dir     string
}

// spawn starts a process, which ends by itself if this one does and so closes its input.
func (b *benchmark) spawn(dir string, command ...string) (*server, pipes, error) {
	process := exec.CommandContext(b.ctx, command[0], command[1:]...)
	process.Stderr = os.Stderr
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, pipes{}, err
	}
	return &server{venues: new(venues), process: process, dir: dir}, pipes{out, in}, process.Start()
}

// launch has a new process run one of subject's servers.
func (b *benchmark) launch(kind string, in setup) (*server, error) {
	s, pipes, err := b.spawn(in.Dir, b.Subject...)
	if err != nil {
		return nil, err
	}
	s.calls = rpc.NewClient(pipes)
	if err := s.calls.Call("subject."+kind, in, &s.addresses); err != nil {
		s.kill()
		return nil, fmt.Errorf("starting the %s: %w", kind, err)
	}
	return s, nil
}

// start launches a server on a folder, and logs the venues on.
func (b *benchmark) start(kind, dir string, m *market.Market) (*server, error) {
	s, err := b.launch(kind, setup{Dir: dir, Venues: m.VenueIDs()})
	if err != nil {
		return nil, err
	} else if err := s.logOn(m); err != nil {
		s.kill()
		return nil, fmt.Errorf("logging on to the %s: %w", kind, err)
	}
	return s, nil
}

func (s *server) logOn(m *market.Market) error {
	v, err := connect(s.FIX, m.VenueIDs())
	if err == nil {
		s.venues = v
	}
	return err
}

// kill ends the process as a crash would.
func (s *server) kill() {
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
	s.hangUp()
}

// discard kills the process and deletes its files.
func (s *server) discard() {
	s.kill()
	_ = os.RemoveAll(s.dir)
}

func (b *benchmark) startBaseline(kind string) (*server, error) {
	dir, err := os.MkdirTemp(b.Dir, kind)
	if err != nil {
		return nil, err
	}
	return b.start(kind, dir, b.Market)
}

// startGateway starts one at the open of a market's day.
func (b *benchmark) startGateway(m *market.Market) (*server, error) {
	b.Progress("starting a gateway", 0, 0)
	dir, err := os.MkdirTemp(b.Dir, "gateway")
	if err == nil {
		err = seed(dir, m)
	}
	if err != nil {
		return nil, err
	}
	return b.start("Gateway", dir, m)
}

// seed leaves a data folder as a gateway's first start does.
func seed(dir string, m *market.Market) error {
	core, err := riskcore.New(m)
	if err != nil {
		return err
	}
	journal, err := persistence.Open(dir, zerolog.Nop())
	if err != nil {
		return err
	}
	return errors.Join(journal.Seed(m), journal.Snapshots().Write(core.View(), riskcore.NoLock), journal.Close())
}

// play replays reports to a server, and shows how far the run has got of a total.
func (b *benchmark) play(s *server, reports []riskcore.Report, run *Measurement, step string, total int) error {
	runtime.GC() // what the set-up left behind is not the run's to collect
	before := run.Reports
	b.Progress(step, before, total)
	defer ticking.Every(250*time.Millisecond, func() { b.Progress(step, before+int(s.answered.Load()), total) })()
	return s.replay(b.ctx, reports, run)
}

// takeTimings adds to a run what its gateway has timed since the last call.
func (s *server) takeTimings(run *Measurement) error {
	var t timings
	if err := s.calls.Call("subject.Timings", true, &t); err != nil {
		return err
	}
	run.Check, run.WaitAndCheck = &Latency{hdrhistogram.Import(t.Checks)}, &Latency{hdrhistogram.Import(t.Waits)}
	if run.Offered > 0 {
		run.WaitAndCheck.addThoseBehind(&Latency{hdrhistogram.Import(t.Stalls)}, time.Second/time.Duration(run.Offered))
	} else {
		run.WaitAndCheck = nil // flat out, the wait is the queue's length
	}
	return nil
}
