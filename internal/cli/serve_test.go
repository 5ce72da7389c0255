package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// server is a riskgate serve process.
type server struct {
	*exec.Cmd
	FIX, HTTP, Cluster string
	log                func() string // waits for the process to close its standard error
}

func serve(t *testing.T, data string, args ...string) *server {
	t.Helper()
	return launch(t, exec.CommandContext(t.Context(), "riskgate", serveArgs(data, args...)...))
}

func serveArgs(data string, more ...string) []string {
	return append([]string{"serve", "--data", data, "--fix", "127.0.0.1:0", "--http", "127.0.0.1:0"}, more...)
}

// launch returns once the process is ready.
func launch(t testing.TB, cmd *exec.Cmd) *server {
	t.Helper()
	s := &server{Cmd: cmd}
	stderr, err := s.StderrPipe()
	must(t, err)
	must(t, s.Start())

	var log strings.Builder
	lines := bufio.NewScanner(stderr)
	for s.FIX == "" && lines.Scan() {
		fmt.Fprintln(&log, lines.Text())
		_ = json.Unmarshal(lines.Bytes(), s) // the line that says "ready", or a node's "listening", has the addresses
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		for lines.Scan() {
			fmt.Fprintln(&log, lines.Text())
		}
	})
	s.log = func() string {
		reading.Wait()
		return log.String()
	}
	t.Cleanup(func() { _ = s.Wait() })
	if s.FIX == "" {
		t.Fatalf("the gateway did not start:\n%s", s.log())
	}
	return s
}

func (s *server) kill(t *testing.T) {
	must(t, s.Process.Kill())
	s.log()
	_ = s.Wait() // it says that it was killed
}

func (s *server) position(t *testing.T, token, account, symbol string) int {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet,
		"http://"+s.HTTP+"/api/v1/accounts/"+account, nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	answer, err := http.DefaultClient.Do(request)
	must(t, err)
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		t.Fatalf("GET %s: %s", request.URL, answer.Status)
	}
	var a struct {
		Positions []struct{ Symbol, Quantity string }
	}
	must(t, json.NewDecoder(answer.Body).Decode(&a))
	for _, p := range a.Positions {
		if p.Symbol == symbol {
			n, err := strconv.Atoi(p.Quantity)
			must(t, err)
			return n
		}
	}
	return 0
}

// stream is a venue that reports one trade over and over, each time for one unit and under a new id.
type stream struct {
	report  riskcore.Report
	sent    int               // ids are 0 up to this
	next    int               // the sequence number to log on with
	answers map[string]string // registration numbers by id
}

// newStreams returns two venues' streams for the case "decisions", whose limits they will not reach.
func newStreams(c casetest.Case) []*stream {
	today := c.Market.Settings.BusinessDate
	unit := func(r riskcore.Report) *stream {
		r.TradeDate, r.Quantity, r.Buyer.Account, r.Seller.Account = today, "1", "RICH-P", "BIG-P"
		return &stream{report: r, next: 1, answers: map[string]string{}}
	}
	return []*stream{
		unit(riskcore.Report{Venue: "BVC", Symbol: "REPO-ECO", Price: "2930", EndDate: today + 7}),
		unit(riskcore.Report{Venue: "SND", Symbol: "NDF", Price: "3157", Maturity: today + 90}),
	}
}

func (st *stream) nth(n int) *riskcore.Report {
	r := st.report
	r.ID = riskcore.ReportID(strconv.Itoa(n))
	return &r
}

// flood sends without waiting for answers, calls enough once it has had that many, and goes on until the connection
// dies.
func (st *stream) flood(v *venuetest.Venue, answers int, enough func()) {
	var sending sync.WaitGroup
	window := make(chan struct{}, 500)
	dead := make(chan struct{})
	sending.Go(func() {
		for v.Flush() == nil {
			select {
			case window <- struct{}{}:
				v.QueueReport(st.nth(st.sent))
				st.sent++
			case <-dead:
				return
			}
		}
	})
	for ack, err := v.Receive(); err == nil; ack, err = v.Receive() {
		st.answers[ack.Get(tag.TradeReportID)] = ack.Get(tag.SecondaryTradeReportID)
		<-window
		if answers--; answers == 0 {
			enough()
		}
	}
	close(dead)
	sending.Wait()
	st.next = v.Sequence
}

func TestKilledUnderLoadLosesNoAcknowledgedTrade(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	streams := newStreams(c)
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--no-auth", "--market", c.MarketDir())

	for round := range 3 {
		var flooding, loaded sync.WaitGroup
		for _, st := range streams {
			v := venuetest.LogOn(t, s.FIX, st.report.Venue, st.next, "")
			loaded.Add(1)
			flooding.Go(func() {
				done := sync.OnceFunc(loaded.Done)
				defer done()
				st.flood(v, 700+300*round, done)
			})
		}
		loaded.Wait()
		s.kill(t)
		flooding.Wait()

		s = serve(t, data, "--no-auth")
		given := map[string]bool{}
		for _, st := range streams {
			st.recover(t, s, given)
		}
	}
}

// recover checks a stream against a restarted gateway, and leaves every one of its reports answered.
func (st *stream) recover(t *testing.T, s *server, given map[string]bool) {
	booked := func() int {
		n := s.position(t, "", "RICH-P", string(st.report.Symbol))
		if other := s.position(t, "", "BIG-P", string(st.report.Symbol)); other != -n {
			t.Errorf("the buyer has %d and the seller %d", n, other)
		}
		return max(n, -n)
	}
	t.Logf("%s: %d sent, %d acknowledged, %d booked", st.report.Venue, st.sent, len(st.answers), booked())
	if len(st.answers) == 0 || booked() < len(st.answers) {
		t.Fatal("acknowledged trades are missing")
	}

	// The session goes on where it was. What the gateway never received is sent below, so its gap is filled.
	v := venuetest.LogOn(t, s.FIX, st.report.Venue, st.next, "")
	v.Say(enum.MsgType_SEQUENCE_RESET, fmt.Sprintf("36=%d|", v.Sequence))
	v.Sequence-- // a reset does not use up a number
	for from := 0; from < st.sent; from += 100 {
		to := min(from+100, st.sent)
		for n := from; n < to; n++ {
			v.QueueReport(st.nth(n))
		}
		must(t, v.Flush())
		for n := from; n < to; n++ {
			ack := v.Expect("")
			if ack.Type() == enum.MsgType_RESEND_REQUEST {
				ack = v.Expect("")
			}
			id, number := strconv.Itoa(n), ack.Get(tag.SecondaryTradeReportID)
			if first, had := st.answers[id]; ack.Get(tag.TradeReportID) != id || !ack.Accepted() ||
				had && number != first || given[number] {
				t.Fatalf("report %s, first given number %q, got %s", id, first, ack)
			}
			st.answers[id], given[number] = number, true
		}
	}
	if booked() != st.sent {
		t.Fatalf("%d trades are booked, of %d", booked(), st.sent)
	}
	v.Say(enum.MsgType_LOGOUT, "")
	v.Expect("35=5|")
	st.next = v.Sequence
	must(t, v.Close())
}

func TestSIGTERMDrainsLogsOutAndExits(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--no-auth", "--market", c.MarketDir())

	second, err := exec.CommandContext(t.Context(), "riskgate", "serve", "--no-auth", "--data", data).CombinedOutput()
	if err == nil || !strings.Contains(string(second), "is in use by another process") {
		t.Errorf("a second process on the data folder: %v, %s", err, second)
	}

	v := venuetest.LogOn(t, s.FIX, "BVC", 1, "")
	for i := range c.Reports {
		v.QueueReport(&c.Reports[i])
	}
	must(t, v.Flush())
	must(t, s.Process.Signal(syscall.SIGTERM))
	for _, r := range c.Reports {
		v.Expect("35=AR|571=" + string(r.ID) + "|")
	}
	v.Expect("35=5|")
	v.Say(enum.MsgType_LOGOUT, "")
	v.ExpectHangUp()

	log := s.log()
	must(t, s.Wait())
	for line := range strings.Lines(log) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this log line is not JSON: %s", line)
		}
	}
	if !strings.Contains(log, `"message":"logged out"`) {
		t.Errorf("the log lacks its last lines:\n%s", log)
	}
}
