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
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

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

// roundMarket can be worked out on paper. Nobody holds anything at the open.
//
//	One FUT is worth 1,000,000 and needs 100,000 of margin. A rise of 5% costs its seller 50,000, and 5,000 more of margin.
//	One ECOF needs 1,000 and delivers 100 shares, of the 30,000 that a member may owe. One NDF needs 100.
//	ALFA's LRI is 10,000,000, or 100 FUT. BETA has collateral to spare, and an LMC of 8,000,000. BIG takes the other sides.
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

var operators = map[string]credential.Access{
	"viewer": {Role: operator.Viewer}, "officer": {Role: operator.Officer}, "second": {Role: operator.Officer},
	"admin": {Role: operator.Administrator},
	"feed":  {Role: operator.PriceFeed}, "alfa": {Role: operator.Member, Member: "ALFA"},
	"beta": {Role: operator.Member, Member: "BETA"}, "nano": {Role: operator.Member, Member: "NANO"},
}

const (
	v1          = "/api/v1"
	waitTimeout = 30 * time.Second
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// rig is a gateway with credentials, its operators and its venues.
type rig struct {
	*web.Gateway
	t       *testing.T
	config  gateway.Config
	listen  string // the address that the API is asked to listen on
	address string
	client  *http.Client
	secrets map[string]string // by the name of the operator or venue
	venues  map[market.VenueID]*venuetest.Venue
	skipped atomic.Int64 // how far the gateway's clock is ahead
	ids     atomic.Int64
	today   market.Date
}

// newRig returns a rig that is not started yet, so that a test can change its config first.
func newRig(t *testing.T) *rig {
	t.Parallel()
	g := &rig{
		t: t, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 128}, Timeout: 2 * waitTimeout},
		secrets: map[string]string{}, listen: "127.0.0.1:0",
	}
	g.today, _ = market.ParseDate("2019-01-16")
	g.config = gateway.Config{
		DataDir: t.TempDir(), Seed: loadRoundMarket, FIXAddress: "127.0.0.1:0",
		Clock: func() time.Time { return time.Now().Add(time.Duration(g.skipped.Load())) },
	}
	for name, access := range operators {
		g.enrol(credential.Operator, name, access)
	}
	return g
}

func start(t *testing.T) *rig { return newRig(t).start() }

func (g *rig) start() *rig {
	g.t.Helper()
	running, err := web.Start(g.config, g.listen)
	must(g.t, err)
	g.Gateway = running
	g.address = running.HTTPAddress()
	g.venues = map[market.VenueID]*venuetest.Venue{}
	g.t.Cleanup(g.stop)
	return g
}

// stop has the venues hang up once they are logged out, so that the gateway need not wait for them.
func (g *rig) stop() {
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
func (g *rig) restart() {
	g.t.Helper()
	g.stop()
	reader, err := persistence.OpenReader(g.t.Context(), g.config.DataDir)
	must(g.t, err)
	_, err = reader.Verify(g.t.Context(), func(d persistence.Difference) { g.t.Errorf("decided otherwise: %+v", d) })
	must(g.t, cmp.Or(err, reader.Close()))
	g.start()
}

func (g *rig) enrol(kind credential.Kind, name string, access credential.Access) {
	g.t.Helper()
	_, secret, err := credential.In(g.config.DataDir).Create(kind, name, access)
	must(g.t, err)
	g.secrets[name] = secret
}

func (g *rig) newID() string { return fmt.Sprint("id-", g.ids.Add(1)) }

// expect compares values by how they print.
func (g *rig) expect(what string, got, want any) {
	g.t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		g.t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func (g *rig) await(what string, holds func() bool) {
	g.t.Helper()
	for deadline := time.Now().Add(waitTimeout); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			g.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// csv is a body that is sent as text/csv. A string is sent as it is, and anything else is encoded, as JSON.
type csv string

// request builds a request to a route such as "GET /healthz". It has no token unless who is a known operator.
func (g *rig) request(who, route string, body any) *http.Request {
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

type reply struct {
	status int
	header http.Header
	body   string
}

// send makes a request, and may be called from any goroutine. It does not read an event stream.
func (g *rig) send(r *http.Request) reply {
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
func (g *rig) call(who, route string, body any, status int) string {
	g.t.Helper()
	r := g.send(g.request(who, route, body))
	g.expectStatus(who+": "+route, r, status)
	return r.body
}

func (g *rig) expectStatus(what string, r reply, status int) {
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

func decode[T any](g *rig, text string) (value T) {
	g.t.Helper()
	must(g.t, json.Unmarshal([]byte(text), &value))
	return value
}

func get[T any](g *rig, who, path string) T {
	g.t.Helper()
	return decode[T](g, g.call(who, "GET "+v1+path, nil, 200))
}

func post[T any](g *rig, who, path string, body any, status int) T {
	g.t.Helper()
	return decode[T](g, g.call(who, "POST "+v1+path, body, status))
}

// each maps every item to one of its parts.
func each[T, Part any](items []T, part func(T) Part) (parts []Part) {
	for _, item := range items {
		parts = append(parts, part(item))
	}
	return parts
}

// command reads edits such as "set members member=ALFA status=suspended; deposit ...".
func (g *rig) command(edits string) api.Request {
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

// submit sends edits as a command, checks the status, and returns the command's path.
func (g *rig) submit(who, edits string, status int) string {
	g.t.Helper()
	request := g.command(edits)
	g.call(who, "POST "+v1+"/commands", request, status)
	return "/commands/" + string(request.ID)
}

func (g *rig) approve(who, path string, status int) {
	g.t.Helper()
	g.call(who, "POST "+v1+path+"/approve", nil, status)
}

// enact submits edits that need approval, and has a second officer approve them.
func (g *rig) enact(edits string) {
	g.t.Helper()
	g.approve("second", g.submit("admin", edits, 202), 200)
}

func (g *rig) setPrice(symbol, last string) {
	g.t.Helper()
	g.call("feed", "POST "+v1+"/prices", csv("symbol,last\n"+symbol+","+last), 200)
}

// limit returns a member's limit as the staff see it.
func (g *rig) limit(member market.MemberID, limit riskcore.Limit) api.Limit {
	g.t.Helper()
	for _, l := range get[api.Limits](g, "viewer", "/limits").Limits {
		if l.Member == member && l.Limit == limit {
			return l
		}
	}
	g.t.Fatalf("%s has no %s", member, limit)
	return api.Limit{}
}

func (g *rig) venue(id market.VenueID) *venuetest.Venue {
	g.t.Helper()
	if g.secrets[string(id)] == "" {
		g.enrol(credential.Venue, string(id), credential.Access{})
	}
	if g.venues[id] == nil {
		g.venues[id] = venuetest.LogOn(g.t, g.FIXAddress(), id, 1,
			fmt.Sprintf("141=Y|553=%s|554=%s|", id, g.secrets[string(id)]))
	}
	return g.venues[id]
}

// report reads a trade such as "ALFA-P buys 10 FUT from BIG-P" or "ALFA-P sells 10 FUT to BIG-P". It is BVC's, at 1000.
func (g *rig) report(trade string) riskcore.Report {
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
		r.Maturity = r.TradeDate + 56
	}
	return r
}

const accepted = "accepted"

// decide sends a report over FIX, and requires that it is accepted or rejected for a reason.
func (g *rig) decide(r riskcore.Report, want string) {
	g.t.Helper()
	ack := g.venue(r.Venue).Report(r)
	if reason, _, _ := strings.Cut(ack.Get(tag.Text), ":"); cmp.Or(reason, accepted) != want {
		g.t.Errorf("%s buys %s %s from %s: got %q, want %s", r.Buyer.Account, r.Quantity, r.Symbol, r.Seller.Account,
			ack.Get(tag.Text), want)
	}
}

func (g *rig) trade(trade, want string) riskcore.Report {
	g.t.Helper()
	r := g.report(trade)
	g.decide(r, want)
	return r
}

func (g *rig) annul(r riskcore.Report) {
	g.t.Helper()
	g.decide(g.annulment(r), accepted)
}

func (g *rig) annulment(r riskcore.Report) riskcore.Report {
	r.Action = riskcore.Annul
	r.Ref = r.ID
	r.ID = riskcore.ReportID(g.newID())
	return r
}

// burst sends BVC's reports in one write, and waits for all their answers.
func (g *rig) burst(reports ...riskcore.Report) {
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

// latest returns the path of the last decision.
func (g *rig) latest() string {
	g.t.Helper()
	return fmt.Sprint("/decisions/", get[api.Decisions](g, "viewer", "/decisions?limit=1").Decisions[0].Number)
}

// alerts waits until there are exactly count alerts, and returns them, the newest first.
func (g *rig) alerts(count int) (all []api.Alert) {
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
func (g *rig) awaitSnapshot() {
	g.t.Helper()
	now := g.config.Clock()
	g.await("a status snapshot", func() bool { return get[api.Status](g, "viewer", "/status").Time.After(now) })
}

// awaitMonitor returns once the monitor has seen all that came before. That takes two snapshots, because a snapshot
// reads the core before it reads the clock.
func (g *rig) awaitMonitor() {
	g.t.Helper()
	g.awaitSnapshot()
	g.awaitSnapshot()
}
