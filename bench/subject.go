package bench

import (
	"io"
	"net/rpc"
	"sync"
	"sync/atomic"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/fast/tuning"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web"
)

const loopback = "127.0.0.1:0"

// Serve runs in the child process of a benchmark. It starts the server that Run asks for over in and out, and returns
// when its input ends. The program must then exit.
func Serve(in io.ReadCloser, out io.Writer) error {
	defer tuning.PaceCollector()()
	server := rpc.NewServer()
	s := new(subject)
	s.resetTimings()
	if err := server.RegisterName("subject", s); err != nil {
		return err
	}
	server.ServeConn(pipes{in, out})
	return nil
}

// pipes joins the two pipes between the benchmark and a child process into one connection.
type pipes struct {
	io.ReadCloser
	io.Writer
}

// subject is the child process's net/rpc service. Its exported methods are the calls that the benchmark can make.
type subject struct {
	gateway   *web.Gateway
	diskHangs atomic.Bool

	mu     sync.Mutex // guards the fields below
	checks *Latency   // the core's time for each report
	waits  *Latency   // the same, plus the report's wait for the core
	// stalls is like waits, but counts overlapping waits once, since every venue meets the same stall.
	stalls   *Latency
	lastDone time.Time
}

// The arguments and replies of the calls are aliases of unnamed types, because net/rpc wants named types exported.
type (
	serverSetup = struct {
		Dir     string
		Venues  []market.VenueID
		Cluster *gateway.Cluster
	}
	addresses = struct{ FIX, URL, Cluster string }
	timings   = struct{ Checks, Waits, Stalls *hdrhistogram.Snapshot }
)

// Gateway starts a gateway as "riskgate serve" does. Its log is formatted, and then discarded.
func (s *subject) Gateway(setup serverSetup, out *addresses) (err error) {
	config := gateway.Config{
		DataDir:    setup.Dir,
		FIXAddress: loopback,
		NoAuth:     true,
		Cluster:    setup.Cluster,
		Log:        zerolog.New(io.Discard).Level(zerolog.InfoLevel).With().Timestamp().Logger(),
		OnCheck:    s.recordCheck,
	}
	if setup.Cluster != nil {
		config.FS = hangingFS{vfs.Default, &s.diskHangs}
	}
	if s.gateway, err = web.Start(config, loopback); err != nil {
		return err
	}
	*out = addresses{s.gateway.FIXAddress(), "http://" + s.gateway.HTTPAddress(), s.gateway.ClusterAddress()}
	return nil
}

func (s *subject) recordCheck(wait, check time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.checks.record(check)
	s.waits.record(wait + check)
	now := time.Now()
	s.stalls.record(min(wait+check, now.Sub(s.lastDone)))
	s.lastDone = now
}

// Timings returns what the gateway has timed since the last call.
func (s *subject) Timings(_ bool, out *timings) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	*out = timings{s.checks.histogram.Export(), s.waits.histogram.Export(), s.stalls.histogram.Export()}
	s.resetTimings()
	return nil
}

func (s *subject) resetTimings() {
	s.checks, s.waits, s.stalls = newLatency(), newLatency(), newLatency()
}

// Snapshot has the gateway write a snapshot.
func (s *subject) Snapshot(bool, *bool) error { return s.gateway.Snapshot() }

// HangDisk makes the disk syncs of a cluster's node hang, or lets them continue.
func (s *subject) HangDisk(hangs bool, _ *bool) error {
	s.diskHangs.Store(hangs)
	return nil
}

// Shutdown stops the gateway as SIGTERM does.
func (s *subject) Shutdown(bool, *bool) error { return s.gateway.Shutdown() }
