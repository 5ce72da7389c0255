package httpapi_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests send malformed, oversized and oddly spelt input. harness_test.go explains the market, the operators and
// the syntax of trades and edits.

func TestEveryErrorIsAProblem(t *testing.T) {
	g := startGateway(t)
	// halt is the end of a command's JSON, with edits that are valid.
	const halt = `"edits":[{"action":"set","table":"settings","row":{"name":"halted","value":"yes"}}]}`
	for _, c := range []struct {
		route  string
		body   any
		status int
	}{
		{"GET /nothing", nil, 404},
		{"DELETE /limits", nil, 405},
		{"GET /members/%00%FF", nil, 404},
		{"GET /market/positions", nil, 404},
		{"GET /commands/%00", nil, 404},
		{"GET /decisions/1", nil, 404},
		{"GET /decisions/18446744073709551615", nil, 404},
		{"GET /decisions/0", nil, 422},
		{"GET /decisions/-1", nil, 422},
		{"GET /accounts/ALFA-P/margin?scenario=12", nil, 422},
		{"GET /accounts/ALFA-P/margin?scenario=256", nil, 422},
		{"GET /commands?list=mine", nil, 422},
		{"POST /alerts/0/acknowledge", nil, 404},
		{"POST /commands/none/approve", nil, 404},
		{"POST /commands/none/decline", api.Remark{Comment: strings.Repeat("x", 501)}, 422},
		{"POST /commands", nil, 400},
		{"POST /commands", `{"id":`, 400},
		{"POST /commands", "null", 422},
		{"POST /commands", csv("a,b"), 415},
		{"POST /commands", `{"id":"a/b","reason":"x",` + halt, 422},
		{"POST /commands", `{"id":"a","reason":" ",` + halt, 422},
		{"POST /commands?preview=yes", `{"id":"a","reason":"x",` + halt, 422},
		{"POST /commands?previw=true", `{"id":"a","reason":"x",` + halt, 422},
		{"POST /commands", `{"id":"a","reason":"x","edits":[]}`, 422},
		{"POST /commands", `{"id":"a","reason":"x","edits":null}`, 422},
		{"POST /commands", `{"id":"a","reason":"x","edits":[null]}`, 422},
		{"POST /commands", `{"id":"a","reason":"x","edits":[{"action":"set","table":"settings","row":{}}]}`, 422},
		{"POST /commands", g.command("deposit accounts account=ALFA-P collateral=1e999999999"), 422},
		{"POST /commands", g.command("add settings name=halted value=yes"), 422},
		{"POST /prices", nil, 400},
		{"POST /prices", csv("symbol,lats\nFUT,1"), 422},
		{"POST /prices", csv("symbol,last\nFUT,0"), 422},
		{"POST /prices", csv("symbol,last\n\"FUT"), 422},
		{"POST /what-if", `{"quantity":1}`, 422},
		{"POST /what-if", api.Trade{Symbol: "FUT", Quantity: "ten"}, 422},
		{"POST /what-if/prices", `{"moves":null}`, 422},
		{"POST /what-if/prices", `{"moves":[{"price_pct":"-100"}]}`, 422},
		{"POST /what-if/prices", `{"moves":[{"price_pct":"1e9"}]}`, 422},
		{"POST /what-if/prices", `{"moves":[{"price_pct":"999999999"}]}`, 422},
		{"POST /what-if/prices", `{"moves":[{"group":"NONE"}]}`, 422},
	} {
		route := strings.Replace(c.route, " ", " "+v1, 1)
		g.expectStatus(fmt.Sprint(route, " ", c.body), g.send(g.request("admin", route, c.body)), c.status)
	}
	r := g.request("admin", "POST "+v1+"/commands", `{"id":"a","reason":"x",`+halt)
	r.Header.Set("Sec-Fetch-Site", "cross-site")
	g.expectStatus("from another site's page", g.send(r), 403)
	g.expect("the commands", get[api.Commands](g, "viewer", "/commands").Commands, "[]")
}

func TestSizesAreBounded(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	for _, path := range []string{"/prices", "/commands", "/what-if"} {
		g.call("officer", "POST "+v1+path, strings.Repeat(" ", 4<<20+1), 413)
	}
	g.call("feed", "POST "+v1+"/prices", csv("symbol\n"+strings.Repeat("FUT\n", 20_001)), 422)

	// The answer to a request that is wrong in many places must not grow as their square.
	fields := map[string]int{}
	for i := range 500 {
		fields[fmt.Sprint("field", i)] = i
	}
	if size := len(g.call("viewer", "POST "+v1+"/what-if", fields, 422)); size > 10_000 {
		t.Errorf("%d bytes in answer to 500 unknown fields", size)
	}
}

func TestTheRateIsBoundedForEachOperator(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	var refusal atomic.Pointer[reply]
	var served atomic.Int64
	var clients sync.WaitGroup
	deadline := time.Now().Add(waitTimeout)
	for range 100 {
		clients.Go(func() {
			for refusal.Load() == nil && time.Now().Before(deadline) {
				if r := g.send(g.request("viewer", "GET "+v1+"/me", nil)); r.status == http.StatusOK {
					served.Add(1)
				} else {
					refusal.Store(&r)
				}
			}
		})
	}
	clients.Wait()
	r := refusal.Load()
	if r == nil || served.Load() < 400 { // the burst that an operator is allowed
		t.Fatalf("%d requests were served, and then came %v", served.Load(), r)
	}
	g.expectStatus("beyond the rate", *r, 429)
	g.expect("Retry-After", r.header.Get("Retry-After"), 1)
	g.submit("officer", "set settings name=halted value=yes", 200)
}

func TestOddIDsWorkEverywhere(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	for _, id := range []string{`a/b//../c`, `<img src="x"> & 'ñ'`, `50%41 ?x=1;y#z+,`, `=1+1\`} {
		request := g.command("add members kind=general status=active capital=10000000; add accounts kind=own")
		request.Edits[0].Row["member"] = id
		request.Edits[1].Row["member"] = id
		request.Edits[1].Row["account"] = id
		request.Reason = id + "\r\n\x00\x1b[2J"
		g.call("admin", "POST "+v1+"/commands", request, 202)
		approved := post[api.Command](g, "officer", "/commands/"+string(request.ID)+"/approve", nil, 200)
		g.expect("the reason", approved.Reason, request.Reason)
		r := g.report("? sells 1 FUT to BIG-P")
		r.Seller.Account = market.AccountID(id)
		g.decide(r, accepted)

		path := url.PathEscape(id)
		query := url.QueryEscape(id)
		g.expect("the member", get[api.MemberDetail](g, "viewer", "/members/"+path).Risk, "100000.00")
		g.expect("the history", get[api.History](g, "viewer", "/members/"+path+"/history").Series[0].Member, id)
		g.expect("the margin", get[api.Margin](g, "viewer", "/accounts/"+path+"/margin").Account, id)
		g.expect("the tape", len(g.tape("viewer", "q="+query+"&member="+query+"&account="+query)), 1)
	}
	g.submit("admin", "add accounts member=ALFA kind=own account=a\x01b", 422)
	g.restart()
	g.expect("an alert for each, at 100%", g.alerts(4)[0].Limit.Member, `=1+1\`)
	const want = `riskgate_limit_used{limit="LRI",member="=1+1\\",underlying=""} 100000`
	if !strings.Contains(g.call("viewer", "GET /metrics", nil, 200), want) {
		t.Errorf("no metric %s", want)
	}
}

func TestAVenuesTextStaysText(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	s := g.subscribe("viewer")
	// The text imitates an event of the stream. Its last byte is not UTF-8, and is shown as Latin-1.
	const text = "\n\nevent: limits\r\ndata: <b>\"\x1b\xff"
	const shown = "\n\nevent: limits\r\ndata: <b>\"\x1bÿ"
	r := g.report("ALFA-P sells 101 FUT to BIG-P")
	r.ID = riskcore.ReportID(text)
	g.decide(r, "LRI")
	g.expect("in the stream", decode[api.Decisions](g, s.next("decisions")).Decisions[0].ID, shown)
	r.ID = "second"
	r.Buyer.Account = text
	g.decide(r, "UNKNOWN_ACCOUNT")
	g.restart()
	g.expect("an explanation", get[api.DecisionDetail](g, "viewer", "/decisions/1").Then.LargestQuantity, 100)
	g.expect("a detail", get[api.DecisionDetail](g, "viewer", "/decisions/2").Detail, "account "+shown)
	g.expect("a search", g.tape("viewer", "q=%3CB%3E%22%1B%C3%BF"), "[2 1]")
	g.call("viewer", "GET /metrics", nil, 200)
}
