package gateway_test

import (
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/connlimit"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the fixture that the package's tests share, and tests of a single gateway over FIX and HTTP.
//
// Most tests use the worked case "decisions" of testdata/cases, whose business date is 2019-03-08. Its venues are BVC,
// SEN and SND. An account is named after its member, with -P for the member's own account and -C for a client's. BIG
// and RICH have ample collateral, and BIG-P opens short 50 of the future TRMM19F. The LRI of TIGHT allows exactly 10 of
// that future, which TIGHT-P buys from BIG-P in the case's first report.

const loopback = "127.0.0.1:0"

var must = testkit.Must

// testGateway is a running gateway and its venues, each of which logs on when it first reports.
type testGateway struct {
	*web.Gateway
	t      testing.TB
	venues map[market.VenueID]*venuetest.Venue
}

// start starts a gateway on loopback, with no credentials. If m is not nil, it seeds the data folder.
func start(t testing.TB, config gateway.Config, m *market.Market) *testGateway {
	t.Helper()
	config.FIXAddress = loopback
	config.NoAuth = true
	if m != nil {
		config.Seed = func() (*market.Market, error) { return m, nil }
	}
	g, err := web.Start(config, loopback)
	must(t, err)
	r := &testGateway{Gateway: g, t: t, venues: map[market.VenueID]*venuetest.Venue{}}
	t.Cleanup(r.stop)
	return r
}

// stop closes the venues' connections and shuts the gateway down. It may be called twice.
func (g *testGateway) stop() {
	for _, v := range g.venues {
		_ = v.Close()
	}
	must(g.t, g.Shutdown())
}

// report sends a report from its venue, and returns the ack.
func (g *testGateway) report(r riskcore.Report) venue.Message {
	g.t.Helper()
	if g.venues[r.Venue] == nil {
		g.venues[r.Venue] = venuetest.LogOn(g.t, g.FIXAddress(), r.Venue, 1, "141=Y|")
	}
	return g.venues[r.Venue].Report(r)
}

// get makes a GET request to the HTTP port.
func (g *testGateway) get(path string) (status int, body string) {
	g.t.Helper()
	answer, err := http.Get("http://" + g.HTTPAddress() + path)
	must(g.t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	must(g.t, err)
	return answer.StatusCode, strings.TrimSpace(string(text))
}

// expectFigures compares the API's limits and margins with a case's expected files. suffix is "" for the figures before
// the case's trades, and "-after" for those after them.
func (g *testGateway) expectFigures(c casetest.Case, suffix string) {
	g.t.Helper()
	var list struct{ Limits []map[string]string }
	_, body := g.get("/api/v1/limits")
	must(g.t, json.Unmarshal([]byte(body), &list))
	var limits, margins [][]string
	for _, l := range list.Limits {
		limits = append(limits, []string{l["member"], l["limit"], l["underlying"], l["size"], l["used"]})
	}
	for _, spec := range c.Market.Accounts {
		var a struct{ Account, Margin, Risk string }
		_, body := g.get("/api/v1/accounts/" + string(spec.ID))
		must(g.t, json.Unmarshal([]byte(body), &a))
		margins = append(margins, []string{a.Account, a.Margin, a.Risk})
	}
	c.Expect(g.t, "limits"+suffix+".csv", limits)
	c.Expect(g.t, "margin"+suffix+".csv", margins)
}

func TestWorkedCasesOverFIXAndAcrossRestarts(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		t.Parallel()
		config := gateway.Config{DataDir: t.TempDir()}
		g := start(t, config, c.Market)
		g.expectFigures(c, "")
		if c.Reports == nil {
			return
		}
		answer := func(r riskcore.Report) (row []string, whole string) {
			ack := g.report(r)
			reason, _, _ := strings.Cut(ack.Get(tag.Text), ":")
			decision := map[bool]string{true: "accepted", false: "rejected"}[ack.Accepted()]
			return []string{string(r.ID), decision, reason}, answerIn(ack)
		}
		var rows [][]string
		var answers []string
		for i, r := range c.Reports {
			if i == len(c.Reports)*2/5 { // among the annulments and corrections
				g.stop()
				g = start(t, config, nil)
			}
			row, whole := answer(r)
			rows = append(rows, row)
			answers = append(answers, whole)
		}
		c.Expect(t, "decisions.csv", rows)
		g.expectFigures(c, "-after")

		// The journal is the truth: a different seed market is ignored, and every report gets its first answer.
		g.stop()
		g = start(t, config, casetest.Load(t, "portfolios").Market)
		for i, r := range c.Reports {
			if _, again := answer(r); again != answers[i] {
				t.Errorf("%s was answered %q, and after a restart %q", r.ID, answers[i], again)
			}
		}
		g.expectFigures(c, "-after")
	})
}

func TestRoutes(t *testing.T) {
	t.Parallel()
	g := start(t, gateway.Config{DataDir: t.TempDir()}, casetest.Load(t, "portfolios").Market)
	for _, c := range []struct {
		path   string
		status int
		body   string
	}{
		{"/healthz", 200, `{"status":"ok"}`},
		{"/readyz", 200, `{"status":"ok"}`},
		{"/api/v1/accounts/NDF-HEDGE", 200, `"margin":"50166171.89","collateral":"0.00","risk":"50166171.89"`},
		{"/api/v1/accounts/NDF-HEDGE", 200, `"positions":[{"symbol":"NDF","expiry":"2019-02-20","quantity":"1000000",`},
		{"/api/v1/accounts/NDF-HEDGE", 200, `{"symbol":"TRMH19F","expiry":"","quantity":"-8",`},
		{"/api/v1/accounts/NDF-HEDGE", 200, `{"symbol":"NDF","expiry":"2019-05-15","quantity":"-400000",`},
		{"/api/v1/accounts/NOBODY", 404, `there is no account \"NOBODY\"`},
		{"/api/v1/openapi.json", 200, `"/api/v1/accounts/{id}"`},
	} {
		if status, body := g.get(c.path); status != c.status || !strings.Contains(body, c.body) {
			t.Errorf("%s: got %d %s, want %d %s", c.path, status, body, c.status, c.body)
		}
	}
	g.stop()
	if g.Ready() {
		t.Error("a gateway that has stopped says that it is ready")
	}
}

func TestIdleConnectionsCannotLockTheAPI(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := start(t, gateway.Config{DataDir: t.TempDir()}, casetest.Load(t, "portfolios").Market)
	for range connlimit.Capacity + 20 {
		conn, err := net.Dial("tcp", g.HTTPAddress())
		must(t, err)
		defer conn.Close()
		_, err = io.WriteString(conn, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
		must(t, errors.Join(err, conn.SetReadDeadline(time.Now().Add(venue.Timeout))))
		_, err = conn.Read(make([]byte, 1))
		must(t, err)
	}
	if status, _ := g.get("/api/v1/limits"); status != http.StatusOK {
		t.Errorf("got %d", status)
	}
}

func TestHoursGoByTheGatewaysClock(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	for i := range c.Market.Contracts {
		c.Market.Contracts[i].Hours = market.Hours{Opens: 8 * time.Hour, Closes: 17 * time.Hour}
	}
	var clock atomic.Pointer[time.Time]
	clock.Store(new(time.Date(2019, 3, 8, 12, 59, 0, 0, time.UTC))) // 07:59 in Bogotá
	g := start(t, gateway.Config{DataDir: t.TempDir(), Clock: func() time.Time { return *clock.Load() }}, c.Market)
	r := c.Reports[0]
	if ack := g.report(r); !strings.HasPrefix(ack.Get(tag.Text), "SESSION_CLOSED") {
		t.Errorf("before the open: %s", ack)
	}
	clock.Store(new(clock.Load().Add(time.Minute)))
	r.ID = "later"
	if !g.report(r).Accepted() {
		t.Error("rejected at the open")
	}
}

// blockingLog is a log whose lines about decisions block while stuck is locked.
type blockingLog struct {
	stuck sync.RWMutex
	mu    sync.Mutex
	lines []string
}

func (l *blockingLog) Write(line []byte) (int, error) {
	if strings.Contains(string(line), `"id":`) {
		l.stuck.RLock()
		defer l.stuck.RUnlock()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lines = append(l.lines, string(line))
	return len(line), nil
}

func TestDecisionsAreLoggedWithoutHoldingUpTrades(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	log := new(blockingLog)
	events := 0
	config := gateway.Config{DataDir: t.TempDir(), Log: zerolog.New(log), OnEvent: func(gateway.Event) { events++ }}
	g := start(t, config, c.Market)
	log.stuck.Lock()
	for _, r := range c.Reports {
		g.report(r)
	}
	log.stuck.Unlock()
	g.stop()

	if events != len(c.Reports) {
		t.Errorf("%d events for %d reports", events, len(c.Reports))
	}
	for _, want := range []string{
		`"id":"over-lmc","symbol":"TRMM19F","reason":"LMC","detail":"clearing member RICH"`,
		`"member":"TIGHT","limit":"LRI","underlying":"","size":"83694685.00","used":"83694685.00","message":"limit above its warning level"`,
		`"id":"annul-despite-limit","symbol":"TRMM19F","member":"OVER","limit":"LRI","underlying":"","size":"154280000.00","used":"418473425.00","call":"264193425.00"`,
	} {
		if !slices.ContainsFunc(log.lines, func(line string) bool { return strings.Contains(line, want) }) {
			t.Errorf("no line has %s", want)
		}
	}
}

func TestANewVenueLogsOnWithoutARestart(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, "decisions")
	g := start(t, gateway.Config{DataDir: t.TempDir()}, c.Market)
	desk, err := client.New(client.Config{URL: "http://" + g.HTTPAddress()})
	must(t, err)
	edit := api.Edit{
		Action: market.Add, Table: market.TableVenues, Row: map[string]string{"venue": "NEW", "kinds": "future"},
	}
	_, err = desk.Submit(t.Context(), api.Request{ID: "new-venue", Reason: "admitted", Edits: []api.Edit{edit}}, false)
	must(t, err)

	eventually(t, "the new venue logs on", func() bool {
		g.venues["NEW"] = venuetest.Dial(t, g.FIXAddress(), "NEW")
		_, err := g.venues["NEW"].Logon("")
		return err == nil
	})
	report := c.Reports[0]
	report.Venue = "NEW"
	if ack := g.report(report); !ack.Accepted() {
		t.Errorf("got %s", ack)
	}
}
