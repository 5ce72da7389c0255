package httpapi_test

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover /events, the stream of server-sent events: what it sends, when it ends and how it is bounded.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// stream is a client's open connection to /events.
type stream struct {
	g    *testGateway
	body io.Closer
	in   *bufio.Reader
	seen string // all the text that next has read
}

// subscribe opens an event stream, which stays open until the test ends.
func (g *testGateway) subscribe(who string) *stream {
	g.t.Helper()
	request := g.request(who, "GET "+v1+"/events", nil)
	answer, err := g.client.Do(request) //nolint:bodyclose // the test's context ends it
	must(g.t, err)
	if answer.StatusCode != http.StatusOK {
		g.t.Fatalf("%s got %s for a stream", who, answer.Status)
	}
	return &stream{g: g, body: answer.Body, in: bufio.NewReader(answer.Body)}
}

// next skips to the next event that has the given name, and returns its data.
func (s *stream) next(name string) string {
	s.g.t.Helper()
	for {
		var lines [3]string
		for i := range lines {
			var err error
			lines[i], err = s.in.ReadString('\n')
			must(s.g.t, err)
			s.seen += lines[i]
		}
		data, ok := strings.CutPrefix(lines[1], "data: ")
		if !ok || lines[2] != "\n" {
			s.g.t.Fatalf("not an event: %q", lines)
		}
		if lines[0] == "event: "+name+"\n" {
			return data
		}
	}
}

// expectEnd reads a stream to its end. It fails if the connection is cut instead, as it would be if the stream held up
// a shutdown.
func (s *stream) expectEnd() {
	s.g.t.Helper()
	_, err := io.Copy(io.Discard, s.in)
	must(s.g.t, err)
}

func TestTheStreamSendsAllAndThenChanges(t *testing.T) {
	g := startGateway(t)
	g.trade("BETA-P sells 1 FUT to BIG-P", accepted)
	g.awaitMonitor()
	s := g.subscribe("viewer")
	g.expect("the first status", decode[api.Status](g, s.next("status")).Accepted, 1)
	g.expect("the first limits", decode[api.Limits](g, s.next("limits")), get[api.Limits](g, "viewer", "/limits"))

	g.trade("ALFA-P sells 10 FUT to NANO-P", accepted)
	changed := mapEach(decode[api.Limits](g, s.next("limits")).Limits, func(l api.Limit) []any {
		return []any{l.Member, l.Limit, l.UsedPct}
	})
	// ALFA clears both sides, so 20 FUT count against its LRI.
	g.expect("the change", changed, "[[ALFA LRI 20.00] [ALFA LMC 0.68]]")
	g.expect("the decision", decode[api.Decisions](g, s.next("decisions")),
		get[api.Decisions](g, "viewer", "/decisions?account=NANO-P"))

	g.submit("officer", "set settings name=halted value=yes", 200)
	g.await("the halt", func() bool { return decode[api.Status](g, s.next("status")).Halted })
	g.enact("add members member=NEW kind=general status=active")
	g.expect("a new member's limits", len(decode[api.Limits](g, s.next("limits")).Limits), 3)

	// However a burst falls among the status snapshots, each event goes on from the last or says that it skipped some.
	// An event has at most 50 decisions.
	g.burst(mapEach(make([]int, 200), func(int) riskcore.Report { return g.report("ALFA-P sells 1 FUT to BIG-P") })...)
	for last := riskcore.Serial(2); last < 202; {
		page := decode[api.Decisions](g, s.next("decisions"))
		newest := page.Decisions[0].Number
		count := riskcore.Serial(len(page.Decisions))
		g.expect("how many, and whether some were skipped", []any{count, page.Next != ""},
			[]any{min(newest-last, 50), newest-last > 50})
		last = newest
	}
}

func TestTheStreamEndsOnRevocationAndOnShutdown(t *testing.T) {
	g := startGateway(t)
	officer := g.subscribe("officer")
	second := g.subscribe("second")
	_, err := credential.In(g.config.DataDir).Revoke(func(c credential.Credential) bool { return c.Name == "officer" })
	must(t, err)
	officer.expectEnd()
	g.call("officer", "GET "+v1+"/events", nil, 401)
	g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
	second.next("decisions")
	g.stop()
	second.expectEnd()
}

// maySubscribe reports whether the gateway has room for another stream of an operator's.
func (g *testGateway) maySubscribe(who string) bool {
	return g.send(g.request(who, "GET "+v1+"/events", nil)).status == http.StatusOK
}

func TestStreamsAreBounded(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	// There may be 64 streams, and 32 of one operator.
	var last *stream
	for _, who := range []string{"officer", "second"} {
		for range 32 {
			last = g.subscribe(who)
		}
		g.call(who, "GET "+v1+"/events", nil, 429)
	}
	g.call("viewer", "GET "+v1+"/events", nil, 429)
	must(t, last.body.Close())
	g.await("room", func() bool { return g.maySubscribe("viewer") })
}

func TestAReaderThatNeverReadsIsCutOff(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	conn, err := net.Dial("tcp", g.address)
	must(t, err)
	defer conn.Close()
	must(t, conn.(*net.TCPConn).SetReadBuffer(4<<10))
	must(t, g.request("officer", "GET "+v1+"/events", nil).Write(conn))
	_, err = conn.Read(make([]byte, 1))
	must(t, err)
	// The operator's other 31 streams are opened too, so there is room for one more only once the stalled one is cut
	// off. They use a token of BETA's, which has no part in the trades, so they have little to carry.
	g.enrol(credential.Operator, "officer", operators["beta"])
	for range 31 {
		s := g.subscribe("officer")
		go func() { _, _ = io.Copy(io.Discard, s.in) }()
	}
	g.call("officer", "GET "+v1+"/events", nil, 429)

	longText := strings.Repeat("<", 120) // six bytes each in JSON
	g.await("the reader to be cut off", func() bool {
		g.burst(mapEach(make([]int, 50), func(int) riskcore.Report {
			r := g.report(longText + " sells 1 " + longText + " to " + longText)
			r.ID += riskcore.ReportID(longText)
			r.Ref = riskcore.ReportID(longText)
			r.Action = riskcore.Correct
			return r
		})...)
		g.annul(g.trade("ALFA-P sells 1 FUT to BIG-P", accepted))
		g.awaitSnapshot()
		return g.maySubscribe("officer")
	})
}
