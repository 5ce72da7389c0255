package httpapi_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the harness of the API's tests: a real gateway on a small market, operators who call it over HTTP, and
// venues that report trades to it over FIX. The comments on roundMarket and operators say who is who. Those on report
// and command give the syntax of the trades and edits that the tests write as text.

// The tests mostly wait, above all for the whole second on which the FIX engine starts, so more run at once than there
// are processors.
func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "8") // a default, which the command line overrides
	flag.Parse()
	if testing.Short() {
		_ = flag.Set("test.parallel", "32")
	}
	m.Run()
}

// roundMarket has the tables of the market that these tests run on. Its figures are round, so that results can be
// derived on paper. The date is 2019-01-16, every price is 1000, and nobody holds anything at the open.
//
// The contracts:
//
//   - One FUT is worth 1,000,000 and needs 100,000 of margin, which counts against the LRI. A rise of 5% costs its
//     seller 50,000, and 5,000 more of margin, so selling one uses 55,000 of the LMC.
//   - One ECOF needs 1,000 and delivers 100 shares of ECOPETROL, of the 30,000 that a member may owe (its LOLE).
//   - One NDF needs 100. It is a forward, which only the accounts ALFA-C and BIG-P may trade.
//
// The members, each with its own account such as ALFA-P:
//
//   - ALFA has an LRI of 10,000,000, or 100 FUT. Its client account ALFA-C has 1,000,000 of collateral.
//   - NANO is cleared by ALFA, so its trades use ALFA's limits.
//   - BETA has collateral to spare, and an LMC of 8,000,000, or 145 FUT sold.
//   - BIG is far from its LRI and LMC, and takes the other side of most trades.
var roundMarket = map[string]string{
	"settings": "name,value\nbusiness_date,2019-01-16\ninterest_rate_pct,4\nlri_capital_pct,1\nlmc_capital_pct,8",
	"groups": `group,segment,underlying,reference,scenarios,fluctuation_pct,call_fluctuation_pct,volatility_shift_pct,spread_factor,spread_minimum,spread_credit_pct,decimals
USD,derivatives,TRM,front,11,10,5,20,1,1,,2
ECO,derivatives,ECOPETROL,front,11,10,5,20,1,1,,2`,
	"contracts": `symbol,kind,group,multiplier,expiry,strike,settlement,delivery_units,tick,max_quantity
FUT,future,USD,1000,2019-03-13,,daily,,0.01,5000
NDF,forward,USD,1,,,daily,,0.01,
ECOF,future,ECO,10,2019-01-23,,daily,100,1,`,
	"prices": "symbol,expiry,close,last,volatility_pct,dividends\n" +
		"TRM,,1000,,,\nFUT,,1000,,,\nNDF,2019-03-13,1000,,,\nECOPETROL,,1000,,,\nECOF,,1000,,,",
	"members": `member,kind,clearing_member,status,capital,individual_margin,extra_lri,extra_lmc,standby_ordered,standby_issued
ALFA,general,,active,1000000000,,,,,
BETA,general,,active,100000000,,,,,
BIG,general,,active,1000000000000,,,,,
NANO,non_clearing,ALFA,active,,,,,,`,
	"accounts": `account,member,kind,collateral,otc
ALFA-P,ALFA,own,0,no
ALFA-C,ALFA,client,1000000,yes
BETA-P,BETA,own,1000000000,no
BIG-P,BIG,own,10000000000,yes
NANO-P,NANO,own,0,no`,
	"delivery": "underlying,average_daily_volume,lole_pct,window_days\nECOPETROL,100000,30,21",
	"venues":   "venue,kinds\nBVC,future forward\nSEN,future",
}

func loadRoundMarket() (*market.Market, error) {
	files := fstest.MapFS{}
	for name, text := range roundMarket {
		files[name+".csv"] = &fstest.MapFile{Data: []byte(text)}
	}
	m, _, err := market.Load(files)
	return m, err
}

// operators has the credentials that every test gateway starts with. A parameter called who takes one of these names,
// and any other name, such as "nobody", calls with no token. "second" is the officer who approves others' commands.
var operators = map[string]credential.Access{
	"viewer":  {Role: operator.Viewer},
	"officer": {Role: operator.Officer},
	"second":  {Role: operator.Officer},
	"admin":   {Role: operator.Administrator},
	"feed":    {Role: operator.PriceFeed},
	"alfa":    {Role: operator.Member, Member: "ALFA"},
	"beta":    {Role: operator.Member, Member: "BETA"},
	"nano":    {Role: operator.Member, Member: "NANO"},
}

const (
	v1          = "/api/v1"
	waitTimeout = 30 * time.Second
)

var must = testkit.Must

// testGateway is a real gateway on roundMarket, with the credentials and connections of its operators and venues.
type testGateway struct {
	*web.Gateway
	t       *testing.T
	config  gateway.Config
	listen  string // the address that the API is asked to listen on
	address string
	client  *http.Client
	secrets map[string]string // by the name of the operator or venue
	venues  map[market.VenueID]*venuetest.Venue
	today   market.Date // the trade date of new reports

	clockOffset atomic.Int64 // how far the gateway's clock is ahead, as a time.Duration
	ids         atomic.Int64 // how many ids newID has given out
}

// newTestGateway returns a gateway that is not started yet, so that a test can change its config first. It also makes
// the test parallel.
func newTestGateway(t *testing.T) *testGateway {
	t.Parallel()
	g := &testGateway{
		t:       t,
		client:  &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 128}, Timeout: 2 * waitTimeout},
		secrets: map[string]string{},
		listen:  "127.0.0.1:0",
	}
	g.today, _ = market.ParseDate("2019-01-16")
	g.config = gateway.Config{
		DataDir: t.TempDir(), Seed: loadRoundMarket, FIXAddress: "127.0.0.1:0",
		Clock: func() time.Time { return time.Now().Add(time.Duration(g.clockOffset.Load())) },
	}
	for name, access := range operators {
		g.enrol(credential.Operator, name, access)
	}
	return g
}

// startGateway returns a running gateway with the default config, and makes the test parallel.
func startGateway(t *testing.T) *testGateway { return newTestGateway(t).start() }

// start starts the gateway, and has it stopped when the test ends.
func (g *testGateway) start() *testGateway {
	g.t.Helper()
	running, err := web.Start(g.config, g.listen)
	must(g.t, err)
	g.Gateway = running
	g.address = running.HTTPAddress()
	g.venues = map[market.VenueID]*venuetest.Venue{}
	g.t.Cleanup(g.stop)
	return g
}

// stop shuts the gateway down. The venues hang up once they are logged out, so that it need not wait for them.
func (g *testGateway) stop() {
	for _, v := range g.venues {
		go func() {
			_, _ = v.Receive()
			_ = v.Close()
		}()
	}
	clear(g.venues)
	g.client.CloseIdleConnections()
	must(g.t, g.Shutdown())
}

// restart stops the gateway and starts it again. In between it verifies the journal by deciding all its reports again.
func (g *testGateway) restart() {
	g.t.Helper()
	g.stop()
	reader, err := persistence.OpenReader(g.t.Context(), g.config.DataDir)
	must(g.t, err)
	_, err = reader.Verify(g.t.Context(), func(d persistence.Difference) { g.t.Errorf("decided otherwise: %+v", d) })
	must(g.t, cmp.Or(err, reader.Close()))
	g.start()
}

// enrol creates a credential and keeps its secret, for later calls under that name.
func (g *testGateway) enrol(kind credential.Kind, name string, access credential.Access) {
	g.t.Helper()
	_, secret, err := credential.In(g.config.DataDir).Create(kind, name, access)
	must(g.t, err)
	g.secrets[name] = secret
}

func (g *testGateway) newID() string { return fmt.Sprint("id-", g.ids.Add(1)) }

// expect compares values by how they print, so want is often a string: "[1 a]" matches []any{1, "a"}.
func (g *testGateway) expect(what string, got, want any) {
	g.t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		g.t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// await polls until a condition holds, and fails the test after waitTimeout.
func (g *testGateway) await(what string, holds func() bool) {
	g.t.Helper()
	for deadline := time.Now().Add(waitTimeout); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			g.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// csv is a request body that is sent as text/csv.
type csv string

// request builds a request to a route such as "GET /healthz". It has no token unless who is a known operator. A body
// that is a csv or a string is sent as it is, and any other is encoded as JSON.
func (g *testGateway) request(who, route string, body any) *http.Request {
	var text []byte
	contentType := "application/json"
	switch body := body.(type) {
	case nil:
	case csv:
		text, contentType = []byte(body), "text/csv"
	case string:
		text = []byte(body)
	default:
		text, _ = json.Marshal(body)
	}
	method, path, _ := strings.Cut(route, " ")
	r, err := http.NewRequestWithContext(g.t.Context(), method, "http://"+g.address+path, bytes.NewReader(text))
	must(g.t, err)
	r.Header.Set("Content-Type", contentType)
	if secret := g.secrets[who]; secret != "" {
		r.Header.Set("Authorization", "Bearer "+secret)
	}
	return r
}

// reply is an HTTP response. If the request itself failed, the status is 0 and the body is the error.
type reply struct {
	status int
	header http.Header
	body   string
}

// send makes a request, and may be called from any goroutine. It does not read an event stream.
func (g *testGateway) send(r *http.Request) reply {
	answer, err := g.client.Do(r)
	if err != nil {
		return reply{body: err.Error()}
	}
	defer answer.Body.Close()
	var text []byte
	if answer.Header.Get("Content-Type") != "text/event-stream" {
		text, _ = io.ReadAll(answer.Body)
	}
	return reply{answer.StatusCode, answer.Header, string(text)}
}

// call makes a request and returns the body. It checks the status, and that a refusal is a well-formed problem.
func (g *testGateway) call(who, route string, body any, status int) string {
	g.t.Helper()
	r := g.send(g.request(who, route, body))
	g.expectStatus(who+": "+route, r, status)
	return r.body
}

// expectStatus checks the status of a reply, and that a refusal is a well-formed problem.
func (g *testGateway) expectStatus(what string, r reply, status int) {
	g.t.Helper()
	var problem struct {
		Status        int
		Title, Detail string
	}
	if r.status != status {
		g.t.Errorf("%.200s: got %d, want %d: %.500s", what, r.status, status, r.body)
		return
	}
	if status < 400 {
		return
	}
	decoded := json.Unmarshal([]byte(r.body), &problem) == nil
	complete := problem.Status == status && problem.Title != "" && problem.Detail != ""
	if r.header.Get("Content-Type") != "application/problem+json" || !decoded || !complete {
		g.t.Errorf("%.200s: not a problem: %s %.500s", what, r.header.Get("Content-Type"), r.body)
	}
}

func decode[T any](g *testGateway, text string) (value T) {
	g.t.Helper()
	must(g.t, json.Unmarshal([]byte(text), &value))
	return value
}

// get reads a path under /api/v1, expects the status 200, and decodes the body.
func get[T any](g *testGateway, who, path string) T {
	g.t.Helper()
	return decode[T](g, g.call(who, "GET "+v1+path, nil, 200))
}

// post sends a body to a path under /api/v1, checks the status, and decodes the reply.
func post[T any](g *testGateway, who, path string, body any, status int) T {
	g.t.Helper()
	return decode[T](g, g.call(who, "POST "+v1+path, body, status))
}

// mapEach returns the result of part for every item.
func mapEach[T, Part any](items []T, part func(T) Part) (parts []Part) {
	for _, item := range items {
		parts = append(parts, part(item))
	}
	return parts
}

// command builds a request with a new id from edits such as "set members member=ALFA status=suspended". An edit is an
// action, a table and the cells of a row as column=value. Semicolons separate the edits.
func (g *testGateway) command(edits string) api.Request {
	request := api.Request{ID: api.CommandID(g.newID()), Reason: "a test"}
	for edit := range strings.SplitSeq(edits, ";") {
		words := strings.Fields(edit)
		row := map[string]string{}
		for _, cell := range words[2:] {
			column, value, _ := strings.Cut(cell, "=")
			row[column] = value
		}
		request.Edits = append(request.Edits, api.Edit{
			Action: market.Action(words[0]), Table: market.Table(words[1]), Row: row,
		})
	}
	return request
}

// submit sends edits as a command, checks the status, and returns the command's path. The status is 200 if the command
// applies at once, and 202 if it waits for approval.
func (g *testGateway) submit(who, edits string, status int) string {
	g.t.Helper()
	request := g.command(edits)
	g.call(who, "POST "+v1+"/commands", request, status)
	return "/commands/" + string(request.ID)
}

func (g *testGateway) approve(who, path string, status int) {
	g.t.Helper()
	g.call(who, "POST "+v1+path+"/approve", nil, status)
}

// enact submits edits that need approval, and has a second officer approve them.
func (g *testGateway) enact(edits string) {
	g.t.Helper()
	g.approve("second", g.submit("admin", edits, 202), 200)
}

// setPrice has the price feed set the last price of a symbol.
func (g *testGateway) setPrice(symbol, last string) {
	g.t.Helper()
	g.call("feed", "POST "+v1+"/prices", csv("symbol,last\n"+symbol+","+last), 200)
}

// limit returns a member's limit as the staff see it.
func (g *testGateway) limit(member market.MemberID, limit riskcore.Limit) api.Limit {
	g.t.Helper()
	for _, l := range get[api.Limits](g, "viewer", "/limits").Limits {
		if l.Member == member && l.Limit == limit {
			return l
		}
	}
	g.t.Fatalf("%s has no %s", member, limit)
	return api.Limit{}
}

// venue returns the FIX session of a venue, and logs it on if it has none.
func (g *testGateway) venue(id market.VenueID) *venuetest.Venue {
	g.t.Helper()
	if g.secrets[string(id)] == "" {
		g.enrol(credential.Venue, string(id), credential.Access{})
	}
	if g.venues[id] == nil {
		logonFields := fmt.Sprintf("141=Y|553=%s|554=%s|", id, g.secrets[string(id)])
		g.venues[id] = venuetest.LogOn(g.t, g.FIXAddress(), id, 1, logonFields)
	}
	return g.venues[id]
}

// report builds a report from a trade such as "ALFA-P buys 10 FUT from BIG-P" or "ALFA-P sells 10 FUT to BIG-P". It has
// a new id, the venue BVC and the price 1000.
func (g *testGateway) report(trade string) riskcore.Report {
	words := strings.Fields(trade)
	r := riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(g.newID()), TradeDate: g.today,
		Symbol: market.Symbol(words[3]), Quantity: market.Numeral(words[2]), Price: "1000",
		Buyer:  riskcore.Side{Account: market.AccountID(words[0])},
		Seller: riskcore.Side{Account: market.AccountID(words[5])},
	}
	if words[1] == "sells" {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	if r.Symbol == "NDF" {
		r.Maturity = r.TradeDate + 56 // 2019-03-13, on the first day
	}
	return r
}

// accepted stands in place of a rejection's reason, where a test expects a trade to pass.
const accepted = "accepted"

// decide sends a report over FIX and checks the answer. want is accepted, or the reason for a rejection, such as "LRI".
func (g *testGateway) decide(r riskcore.Report, want string) {
	g.t.Helper()
	ack := g.venue(r.Venue).Report(r)
	reason, _, _ := strings.Cut(ack.Get(tag.Text), ":")
	if cmp.Or(reason, accepted) != want {
		g.t.Errorf("%s buys %s %s from %s: got %q, want %s",
			r.Buyer.Account, r.Quantity, r.Symbol, r.Seller.Account, ack.Get(tag.Text), want)
	}
}

// trade builds a report from a trade in words, sends it, and checks the answer as decide does.
func (g *testGateway) trade(trade, want string) riskcore.Report {
	g.t.Helper()
	r := g.report(trade)
	g.decide(r, want)
	return r
}

// annul cancels a trade, and checks that the annulment is accepted.
func (g *testGateway) annul(r riskcore.Report) {
	g.t.Helper()
	g.decide(g.annulment(r), accepted)
}

// annulment returns the report that cancels a trade.
func (g *testGateway) annulment(r riskcore.Report) riskcore.Report {
	r.Action = riskcore.Annul
	r.Ref = r.ID
	r.ID = riskcore.ReportID(g.newID())
	return r
}

// burst sends BVC's reports in one write, and waits for all their answers.
func (g *testGateway) burst(reports ...riskcore.Report) {
	g.t.Helper()
	v := g.venue("BVC")
	for i := range reports {
		v.QueueReport(&reports[i])
	}
	must(g.t, v.Flush())
	for range reports {
		v.Expect("35=AR|")
	}
}

// latestDecision returns the path of the last decision on the tape.
func (g *testGateway) latestDecision() string {
	g.t.Helper()
	return fmt.Sprint("/decisions/", get[api.Decisions](g, "viewer", "/decisions?limit=1").Decisions[0].Number)
}

// alerts waits until there are exactly count alerts, and returns them, the newest first.
func (g *testGateway) alerts(count int) (all []api.Alert) {
	g.t.Helper()
	g.await(fmt.Sprint(count, " alerts"), func() bool {
		all = get[api.Alerts](g, "viewer", "/alerts").Alerts
		return len(all) >= count
	})
	if len(all) > count {
		g.t.Fatalf("want %d alerts, got %+v", count, all)
	}
	return all
}

// awaitSnapshot waits until the monitor has taken a new status snapshot.
func (g *testGateway) awaitSnapshot() {
	g.t.Helper()
	now := g.config.Clock()
	g.await("a status snapshot", func() bool { return get[api.Status](g, "viewer", "/status").Time.After(now) })
}

// awaitMonitor returns once the monitor has seen all that came before. That takes two snapshots, because a snapshot
// reads the core before it reads the clock.
func (g *testGateway) awaitMonitor() {
	g.t.Helper()
	g.awaitSnapshot()
	g.awaitSnapshot()
}
