package bench

import (
	"errors"
	"fmt"
	"net/rpc"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// server is the benchmark's handle on a FIX acceptor in a child process, and on the venues' connections to it.
type server struct {
	venues
	addresses
	process *exec.Cmd
	pipes   pipes       // to the process's standard input and output
	rpc     *rpc.Client // over pipes; nil for QuickFIX C++
	dir     string
}

// spawn starts a child process whose files are in dir. The child exits when its input closes, so it cannot outlive
// this process.
func (b *benchmark) spawn(dir string, command ...string) (*server, error) {
	process := exec.CommandContext(b.ctx, command[0], command[1:]...)
	process.Stderr = os.Stderr
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	return &server{process: process, pipes: pipes{out, in}, dir: dir}, process.Start()
}

// launch starts a subject process, and has it start a server. kind is the method of subject that does so: "Gateway",
// "Floor" or "Stock".
func (b *benchmark) launch(kind string, setup serverSetup) (*server, error) {
	s, err := b.spawn(setup.Dir, b.Subject...)
	if err != nil {
		return nil, err
	}
	s.rpc = rpc.NewClient(s.pipes)
	if err := s.call(kind, setup, &s.addresses); err != nil {
		s.kill()
		return nil, fmt.Errorf("starting the %s: %w", kind, err)
	}
	return s, nil
}

// startServer launches a server on a folder, and logs a market's venues on to it.
func (b *benchmark) startServer(kind, dir string, m *market.Market) (*server, error) {
	s, err := b.launch(kind, serverSetup{Dir: dir, Venues: m.VenueIDs()})
	if err != nil {
		return nil, err
	}
	if err := s.logOn(m); err != nil {
		s.kill()
		return nil, fmt.Errorf("logging on to the %s: %w", kind, err)
	}
	return s, nil
}

// startBaseline starts the server "Floor" or "Stock" on a new folder.
func (b *benchmark) startBaseline(kind string) (*server, error) {
	dir, err := os.MkdirTemp(b.Dir, kind)
	if err != nil {
		return nil, err
	}
	return b.startServer(kind, dir, b.Market)
}

// startGateway starts a gateway on a new folder, at the open of a market's day.
func (b *benchmark) startGateway(m *market.Market) (*server, error) {
	b.Progress("starting a gateway", 0, 0)
	dir, err := os.MkdirTemp(b.Dir, "gateway")
	if err == nil {
		err = seedJournal(dir, m)
	}
	if err != nil {
		return nil, err
	}
	return b.startServer("Gateway", dir, m)
}

// seedJournal writes the data folder that a gateway's first start on a market would write.
func seedJournal(dir string, m *market.Market) error {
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

// play replays all of a run's reports to a server, and shows its progress.
func (b *benchmark) play(s *server, reports []riskcore.Report, run *Measurement) error {
	runtime.GC() // The garbage of the set-up must not be collected during the run.
	b.Progress(run.Name, 0, len(reports))
	stop := ticking.Every(250*time.Millisecond, func() { b.Progress(run.Name, int(s.answered.Load()), len(reports)) })
	defer stop()
	return s.replay(b.ctx, reports, run)
}

// call calls a method of subject in the child process. A nil reply is discarded.
func (s *server) call(method string, argument, reply any) error {
	return s.rpc.Call("subject."+method, argument, reply)
}

func (s *server) logOn(m *market.Market) error { return s.connect(s.FIX, m.VenueIDs()) }

// apiClient returns a client for the HTTP API of a gateway, or of the nodes of a cluster.
func apiClient(nodes ...*server) *client.Client {
	var urls []string
	for _, node := range nodes {
		urls = append(urls, node.URL)
	}
	c, _ := client.New(client.Config{URL: strings.Join(urls, ",")}) // URLs on loopback are always valid.
	return c
}

// collectTimings sets a run's Check and WaitAndCheck to what the gateway has timed since the last call.
func (s *server) collectTimings(run *Measurement) error {
	var t timings
	if err := s.call("Timings", true, &t); err != nil {
		return err
	}
	run.Check = &Latency{hdrhistogram.Import(t.Checks)}
	// Flat out, the wait says only how long the queue is.
	if run.Offered > 0 {
		run.WaitAndCheck = &Latency{hdrhistogram.Import(t.Waits)}
		interval := time.Second / time.Duration(run.Offered)
		run.WaitAndCheck.addQueuedBehind(&Latency{hdrhistogram.Import(t.Stalls)}, interval)
	}
	return nil
}

// kill ends the process as a crash would.
func (s *server) kill() {
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
	s.disconnect()
}

// discard kills the process and deletes its files.
func (s *server) discard() {
	s.kill()
	_ = os.RemoveAll(s.dir)
}
