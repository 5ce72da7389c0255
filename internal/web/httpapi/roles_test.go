package httpapi_test

import (
	"cmp"
	"maps"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests show who may call which route, and how the API answers during recovery or without credentials.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

func TestEveryRoleOnEveryRoute(t *testing.T) {
	g := startGateway(t)
	g.closeDay()
	sale := g.trade("ALFA-P sells 95 FUT to BIG-P", accepted)
	g.alerts(1)
	g.enrol(credential.Operator, "proposer", credential.Access{Role: operator.Officer})
	g.listBasket()
	g.enact("add offsets priority=1 group_a=USD group_b=ECO delta_a=1 delta_b=1 credit_pct=1")
	history := api.HedgeRequest{
		Index: "TRM", Files: []api.HistoryFile{{Name: "closes.csv", Text: "Date,TRM,ECOPETROL\n2018-12-28,3000,2500"}},
	}
	const deposit = "deposit accounts account=BIG-P collateral=1"

	// The columns: no token, viewer, officer, administrator, feed, member.
	users := []string{"nobody", "viewer", "officer", "admin", "feed", "alfa"}
	table := map[string][6]int{
		"GET /healthz":                             {200, 200, 200, 200, 200, 200},
		"GET /readyz":                              {200, 200, 200, 200, 200, 200},
		"GET /metrics":                             {401, 200, 200, 200, 403, 403},
		"GET /api/v1/me":                           {401, 200, 200, 200, 200, 200},
		"GET /api/v1/status":                       {401, 200, 200, 200, 403, 200},
		"GET /api/v1/events":                       {401, 200, 200, 200, 403, 200},
		"GET /api/v1/limits":                       {401, 200, 200, 200, 403, 200},
		"GET /api/v1/members/{id}":                 {401, 200, 200, 200, 403, 200},
		"GET /api/v1/members/{id}/history":         {401, 200, 200, 200, 403, 200},
		"GET /api/v1/members/{id}/accounts":        {401, 200, 200, 200, 403, 200},
		"GET /api/v1/accounts/{id}":                {401, 200, 200, 200, 403, 200},
		"GET /api/v1/accounts/{id}/margin":         {401, 200, 200, 200, 403, 200},
		"GET /api/v1/decisions":                    {401, 200, 200, 200, 403, 200},
		"GET /api/v1/decisions/{number}":           {401, 200, 200, 200, 403, 200},
		"POST /api/v1/what-if":                     {401, 200, 200, 200, 403, 403},
		"POST /api/v1/what-if/prices":              {401, 200, 200, 200, 403, 403},
		"GET /api/v1/alerts":                       {401, 200, 200, 200, 403, 200},
		"POST /api/v1/alerts/{number}/acknowledge": {401, 403, 200, 200, 403, 403},
		"GET /api/v1/columns":                      {401, 200, 200, 200, 200, 200},
		"GET /api/v1/market/{table}":               {401, 200, 200, 200, 403, 403},
		"POST /api/v1/commands":                    {401, 403, 202, 202, 403, 403},
		"GET /api/v1/commands":                     {401, 200, 200, 200, 403, 403},
		"GET /api/v1/commands/{id}":                {401, 200, 200, 200, 403, 403},
		"POST /api/v1/commands/{id}/approve":       {401, 403, 200, 200, 403, 403},
		"POST /api/v1/commands/{id}/decline":       {401, 403, 200, 200, 403, 403},
		"POST /api/v1/prices":                      {401, 403, 202, 202, 200, 403},
		"POST /api/v1/prices/read":                 {401, 200, 200, 200, 403, 403},
		"POST /api/v1/moves":                       {401, 403, 200, 200, 403, 200},
		"GET /api/v1/moves":                        {401, 200, 200, 200, 403, 200},
		"POST /api/v1/moves/{id}/accept":           {401, 403, 200, 200, 403, 200},
		"POST /api/v1/moves/{id}/decline":          {401, 403, 200, 200, 403, 200},
		"POST /api/v1/day/preview":                 {401, 200, 200, 200, 403, 403},
		"POST /api/v1/day/close":                   {401, 403, 200, 200, 403, 403},
		"GET /api/v1/reports":                      {401, 200, 200, 200, 403, 200},
		"GET /api/v1/reports/{date}":               {401, 200, 200, 200, 403, 200},
		"GET /api/v1/reports/{date}/{file}":        {401, 200, 200, 200, 403, 200},
		"POST /api/v1/notices":                     {401, 403, 409, 409, 403, 409},
		"POST /api/v1/hedge-ratios":                {401, 200, 200, 200, 403, 403},
		"GET /api/v1/cluster":                      {401, 404, 404, 404, 403, 403},
		"POST /api/v1/cluster/hand-over":           {401, 403, 403, 404, 403, 403},
		"POST /api/v1/cluster/nodes/{id}/remove":   {401, 403, 403, 404, 403, 403},
		"GET /api/v1/payments":                     {401, 200, 200, 200, 403, 200},
	}
	var documented []string
	for path, methods := range get[struct{ Paths map[string]map[string]any }](g, "viewer", "/openapi.json").Paths {
		for method := range methods {
			documented = append(documented, strings.ToUpper(method)+" "+path)
		}
	}
	g.expect("the routes", slices.Sorted(maps.Keys(table)), slices.Sorted(slices.Values(documented)))
	table["GET /api/v1/openapi.json"] = [6]int{401, 200, 200, 200, 200, 200}
	table["GET /"] = [6]int{200, 200, 200, 200, 200, 200}
	table["GET /api/v1/nothing"] = [6]int{401, 404, 404, 404, 404, 404}

	parameters := strings.NewReplacer(
		"members/{id}", "members/ALFA",
		"accounts/{id}", "accounts/ALFA-P",
		"{number}", "1",
		"{table}", "members",
		"{date}", "2019-01-16",
		"{file}", "settlement.csv",
	)
	for route, statuses := range table {
		for i, who := range users {
			route := parameters.Replace(route)
			// Each call on a command or a give-up gets a new one that is still pending.
			if head, tail, found := strings.Cut(route, "/commands/{id}"); found {
				route = head + g.submit("proposer", deposit, 202) + tail
			}
			if head, tail, found := strings.Cut(route, "/moves/{id}"); found {
				route = head + g.offer("proposer", sale, "BIG-P", "ALFA", "1") + tail
			}
			var giveIn any
			if strings.HasSuffix(route, "/accept") {
				giveIn = api.GiveIn{To: "ALFA-C"}
			}
			bodies := map[string]any{
				"POST /api/v1/what-if": api.Trade{
					Symbol: "FUT", Quantity: "1", Price: "1000", Buyer: "ALFA-P", Seller: "BIG-P",
				},
				"POST /api/v1/what-if/prices": api.Shock{Moves: []api.PriceMove{{PricePct: "1"}}},
				"POST /api/v1/commands":       g.command(deposit),
				"POST /api/v1/prices":         csv("symbol,last\nECOF,1001"),
				"POST /api/v1/prices/read":    csv("symbol,last\nECOF,1001"),
				"POST /api/v1/moves":          g.transferRequest("transfer", sale, "ALFA-P", "ALFA-C", "1"),
				"POST /api/v1/notices":        g.notice("ALFA-P", "OTHER", "1"), // out of hours
				"POST /api/v1/hedge-ratios":   history,
				"POST /api/v1/day/close":      api.CloseRequest{Date: "2019-01-16"},
			}
			g.call(who, route, cmp.Or(giveIn, bodies[route]), statuses[i])
		}
	}
	collateral := get[api.Account](g, "viewer", "/accounts/BIG-P").Collateral
	g.expect("collateral after the two approvals", collateral, "10000000002.00")
	g.expect("a member's token", get[api.Operator](g, "nano", "/me"),
		api.Operator{Name: "nano", Role: operator.Member, Member: "NANO"})
}

func TestOnlyHealthAnswersDuringRecovery(t *testing.T) {
	g := newTestGateway(t)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, free.Close())
	g.address = free.Addr().String()
	g.listen = free.Addr().String()
	// The gateway calls Seed while it recovers, when it is already listening.
	g.config.Seed = func() (*market.Market, error) {
		g.call("nobody", "GET /healthz", nil, 200)
		g.call("nobody", "GET /readyz", nil, 503)
		g.call("nobody", "GET /api/v1/limits", nil, 401)
		g.call("viewer", "GET /api/v1/limits", nil, 503)
		g.call("viewer", "GET /api/v1/events", nil, 503)
		return loadRoundMarket()
	}
	g.start().call("nobody", "GET /readyz", nil, 200)
}

func TestWithoutCredentialsNothingWaits(t *testing.T) {
	g := newTestGateway(t)
	g.config.NoAuth = true
	g.start()
	r := g.request("nobody", "POST /api/v1/commands", g.command("deposit accounts account=ALFA-P collateral=5"))
	r.Header.Set("Riskgate-Operator", "Mar%C3%ADa")
	c := decode[api.Command](g, g.send(r).body)
	g.expect("the command", []any{c.Status, c.Operator}, "[applied María]")

	r = g.request("nobody", "GET /api/v1/me", nil)
	r.Header.Set("Riskgate-Operator", "a%0Ab")
	g.expectStatus("a name with a line break", g.send(r), 400)
	r = g.request("nobody", "GET /api/v1/me", nil)
	r.Host = "elsewhere.example"
	g.expectStatus("another host's name", g.send(r), 403)
}
