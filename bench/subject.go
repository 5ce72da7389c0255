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

// Serve is the other process of a benchmark. It runs the server that it is asked for, and returns
// when its input ends. The program must then exit.
func Serve(in io.ReadCloser, out io.Writer) error {
	defer tuning.PaceCollector()()
	server := rpc.NewServer()
	if err := server.RegisterName("subject",
		&subject{checks: newLatency(), waits: newLatency(), stalls: newLatency()}); err != nil {
		return err
	}
	server.ServeConn(pipes{in, out})
	return nil
}

type pipes struct {
	io.ReadCloser
	io.Writer
}

// subject has the calls that a benchmark makes on its other process.
type subject struct {
	gateway   *web.Gateway
	diskHangs atomic.Bool

	mu            sync.Mutex
	checks, waits *Latency
	// stalls is waits without the time that they overlap, since every venue meets the same stall.
	stalls   *Latency
	lastDone time.Time
}

// The types of a call have no names, which net/rpc would want exported.
type (
	setup = struct {
		Dir     string
		Venues  []market.VenueID
		Cluster *gateway.Cluster
	}
	addresses = struct{ FIX, HTTP, Cluster string }
	timings   = struct{ Checks, Waits, Stalls *hdrhistogram.Snapshot }
)

// Gateway starts one as riskgate serve does, with its log written to nowhere.
func (s *subject) Gateway(in setup, out *addresses) (err error) {
	var disk vfs.FS
	if in.Cluster != nil {
		disk = hangingFS{vfs.Default, &s.diskHangs}
	}
	s.gateway, err = web.Start(gateway.Config{
		DataDir: in.Dir, FIXAddress: loopback, NoAuth: true, Cluster: in.Cluster, FS: disk,
		Log: zerolog.New(io.Discard).Level(zerolog.InfoLevel).With().Timestamp().Logger(),
		OnCheck: func(wait, check time.Duration) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.checks.record(check)
			s.waits.record(wait + check)
			now := time.Now()
			s.stalls.record(min(wait+check, now.Sub(s.lastDone)))
			s.lastDone = now
		},
	}, loopback)
	if err == nil {
		*out = addresses{s.gateway.FIXAddress(), s.gateway.HTTPAddress(), s.gateway.ClusterAddress()}
	}
	return err
}

// Timings returns the gateway's since the last call.
func (s *subject) Timings(_ bool, out *timings) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	*out = timings{s.checks.histogram.Export(), s.waits.histogram.Export(), s.stalls.histogram.Export()}
	s.checks, s.waits, s.stalls = newLatency(), newLatency(), newLatency()
	return nil
}

// Snapshot has the gateway write one.
func (s *subject) Snapshot(bool, *bool) error { return s.gateway.Snapshot() }

// HangDisk makes the syncs of a cluster's node hang, or go on.
func (s *subject) HangDisk(hangs bool, _ *bool) error {
	s.diskHangs.Store(hangs)
	return nil
}

// Shutdown stops the gateway as SIGTERM does.
func (s *subject) Shutdown(bool, *bool) error { return s.gateway.Shutdown() }
