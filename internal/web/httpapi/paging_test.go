package httpapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/web/api"
)

// This test reads every list of the API page by page, with its filters. harness_test.go explains the market, the
// operators and the syntax of trades and edits.

// collectPages reads a list in pages of two, and returns one field of each item. list is the JSON key of the items.
func (g *testGateway) collectPages(who, path, list, field string) (all []any) {
	g.t.Helper()
	cursor := ""
	for {
		page := get[map[string]any](g, who, path+"&limit=2"+cursor)
		items := page[list].([]any)
		all = append(all, mapEach(items, func(item any) any { return item.(map[string]any)[field] })...)
		shortBeforeTheEnd := page["next"] != nil && len(items) < 2
		emptyAfterTheFirst := cursor != "" && len(items) == 0
		if len(items) > 2 || shortBeforeTheEnd || emptyAfterTheFirst {
			g.t.Fatalf("%s has a page of %d", path, len(items))
		}
		if page["next"] == nil {
			return all
		}
		cursor = fmt.Sprint("&cursor=", page["next"])
	}
}

func TestEveryListIsPaged(t *testing.T) {
	g := startGateway(t)
	g.submit("admin", `add accounts account=X1 member=ALFA kind=client;
		add accounts account=X2 member=ALFA kind=client;
		add accounts account=X3 member=ALFA kind=client`, 200)
	for range 3 {
		g.submit("officer", "deposit members member=BIG capital=1", 202)
	}
	g.trade("X2 sells 3 FUT to BIG-P", accepted)
	g.trade("BETA-P sells 1 ECOF to BIG-P", accepted)
	g.trade("X3 sells 200 FUT to BIG-P", "LRI")
	g.trade("ALFA-C sells 5 FUT to BIG-P", accepted)
	elsewhere := g.report("NANO-P sells 1 FUT to BETA-P")
	elsewhere.Venue = "SEN"
	g.decide(elsewhere, accepted)
	g.trade("X3 buys 1 FUT from BIG-P", accepted)
	for i := range 5 { // each is a margin call
		prices := csv(fmt.Sprint("symbol,last\nECOF,", 1060+50*i))
		g.call("feed", fmt.Sprint("POST ", v1, "/prices?id=p", i), prices, 200)
	}
	post[api.Alert](g, "officer", "/alerts/4/acknowledge", nil, 200)

	for _, c := range []struct{ who, path, field, want string }{
		{"viewer", "/decisions?", "number", "[6 5 4 3 2 1]"},
		{"alfa", "/decisions?", "number", "[6 5 4 3 1]"},
		{"viewer", "/decisions?member=ALFA&decision=accepted", "number", "[6 5 4 1]"},
		{"viewer", "/decisions?venue=BVC&symbol=FUT", "number", "[6 4 3 1]"},
		{"viewer", "/decisions?account=X3", "number", "[6 3]"},
		{"viewer", "/decisions?reason=LRI", "number", "[3]"},
		{"viewer", "/decisions?q=beta-", "number", "[5 2]"},
		{"viewer", "/alerts?", "number", "[5 4 3 2 1]"},
		{"viewer", "/alerts?open=true", "number", "[5 3 2 1]"},
		{"alfa", "/alerts?", "number", "[5 4 3 2 1]"},
		{"viewer", "/commands?", "id", "[id-4 id-3 id-2 id-1]"},
		{"viewer", "/commands?list=pending", "id", "[id-4 id-3 id-2]"},
		{"viewer", "/commands?list=feed", "id", "[p4 p3 p2 p1 p0]"},
		{"viewer", "/members/ALFA/accounts?", "account", "[X2 X3 ALFA-C ALFA-P X1]"},
		{"viewer", "/members/ALFA/accounts?q=x", "account", "[X2 X3 X1]"},
		{"viewer", "/market/accounts?q=-p", "account", "[ALFA-P BETA-P BIG-P NANO-P]"},
		{"viewer", "/market/settings?q=mode", "name", "[lri_mode lmc_mode lole_mode]"},
		{"viewer", "/market/gole?", "member", "[]"},
	} {
		path, _, _ := strings.Cut(c.path, "?")
		list := path[strings.LastIndex(path, "/")+1:]
		if strings.HasPrefix(path, "/market/") {
			list = "rows"
		}
		g.expect(c.who+": "+c.path, g.collectPages(c.who, c.path, list, c.field), c.want)
		for _, cursor := range []string{"0", "99999999999999999999"} {
			g.call(c.who, "GET "+v1+c.path+"&cursor="+cursor, nil, 200)
		}
		for _, bad := range []string{"limit=0", "limit=1001", "cursor=-1", "cursor=x", "misspelt=1"} {
			g.call(c.who, "GET "+v1+c.path+"&"+bad, nil, 422)
		}
	}
}
