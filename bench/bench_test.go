package bench

import (
	"context"
	"errors"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/casetest"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/workload"
	"github.com/riskgate/riskgate/riskcore"
)

func TestTradesFileIsReplayedWhole(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	reports := slices.DeleteFunc(c.Reports, func(r riskcore.Report) bool { return r.Venue != "BVC" }) // one venue, so one order
	core, err := riskcore.New(c.Market)
	if err != nil {
		t.Fatal(err)
	}
	rejected := 0
	for _, r := range reports {
		if !core.Decide(r).Accepted() {
			rejected++
		}
	}

	dir := t.TempDir()
	result, err := Run(t.Context(), Config{Market: c.Market, Reports: reports, Rate: 1000, Duration: time.Second, Stock: true, Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range []Measurement{result.Paced, result.FlatOut} {
		if run.Reports != len(reports) || run.Rejected != rejected || run.Check.MaxMicros <= 0 {
			t.Errorf("got %+v, want %d reports and %d rejected", run, len(reports), rejected)
		}
	}
	if result.Stock.Reports != len(reports) || result.Stock.Rejected != 0 || result.Seed != nil {
		t.Errorf("stock run %+v, seed %v", result.Stock, result.Seed)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestGeneratedDay(t *testing.T) {
	t.Parallel()
	result, err := Run(t.Context(), Config{Seed: 7, Accounts: workload.MinAccounts, Trades: 300, Rate: 1000, Duration: 100 * time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	if result.Paced.Reports != 100 || result.FlatOut.Reports != 300 {
		t.Errorf("got %d paced and %d flat out", result.Paced.Reports, result.FlatOut.Reports)
	}
	for _, want := range []string{"seed 7, 80 accounts", "rejected %", "core check, paced", "durable round trip, paced", " cores, "} {
		if !strings.Contains(result.String(), want) {
			t.Errorf("no %q in:\n%s", want, result)
		}
	}
}

// An acceptor that answers nothing until it has every report would stall a closed loop for ever.
// In an open one, the first report's latency is at least the length of the schedule.
func TestReplayIsOpenLoop(t *testing.T) {
	t.Parallel()
	reports := casetest.Load(t, "decisions").Reports[:11]
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		peer := venue.Wrap(conn, "MOCK", "BVC")
		_, _ = peer.Receive()
		_ = peer.Send(enum.MsgType_LOGON, "")
		var ids []string
		for range reports {
			m, _ := peer.Receive()
			ids = append(ids, m.Get(tag.TradeReportID))
		}
		for _, id := range ids {
			_ = peer.Send(enum.MsgType_TRADE_CAPTURE_REPORT_ACK, "571="+id+"\x01939=0\x01")
		}
	}()
	run, err := replay(t.Context(), listener.Addr().String(), "MOCK", reports, 100)
	if err != nil {
		t.Fatal(err)
	}
	if run.RoundTrip.MaxMicros < 100_000 {
		t.Errorf("the longest round trip was %v µs, in a schedule of 100 ms", run.RoundTrip.MaxMicros)
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Config{Market: c.Market, Reports: c.Reports, Rate: 2, Duration: time.Hour}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStolenShareLeavesOutIdleTime(t *testing.T) {
	before := parseCPUTicks("cpu  100 0 50 9000 7 0 10 40 0 0\ncpu0 1 1 1 1 1 1 1 1 0 0\n")
	after := parseCPUTicks("cpu  150 0 70 9900 9 0 20 60 0 0\n")
	if got := after.stolenPctSince(before); got != 20 {
		t.Errorf("got %v%%, want 20%%", got)
	}
}
