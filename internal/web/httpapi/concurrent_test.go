package httpapi_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

func TestEverythingAtOnce(t *testing.T) {
	slow.Skip(t)
	g := start(t)
	g.subscribe("alfa")
	g.trade("ALFA-P sells 101 FUT to BIG-P", "LRI")
	const rounds = 30
	var all sync.WaitGroup
	for _, work := range []func(round int){
		func(round int) { g.setPrice("FUT", fmt.Sprint(1000+rounds-1-round)) },
		func(int) { g.enact("deposit accounts account=ALFA-P collateral=10000") },
		func(round int) {
			g.enact(fmt.Sprintf("add members member=M%d kind=general status=active; add accounts account=A%[1]d "+
				"member=NANO kind=client", round))
		},
		func(int) {
			g.call("viewer", "POST "+v1+"/what-if/prices", api.Shock{Moves: []api.PriceMove{{PricePct: "3"}}}, 200)
			g.call("viewer", "GET "+v1+"/decisions/1", nil, 200)
			g.call("viewer", "GET /metrics", nil, 200)
		},
		func(int) {
			for _, path := range []string{
				"/members/ALFA", "/members/NANO/accounts", "/members/ALFA/history", "/accounts/ALFA-P/margin",
				"/decisions",
			} {
				g.call("alfa", "GET "+v1+path, nil, 200)
			}
		},
	} {
		all.Go(func() {
			for round := range rounds {
				work(round)
			}
		})
	}
	defer all.Wait()
	for range 2 * rounds {
		g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
		g.trade("ALFA-P sells 200 FUT to BIG-P", "LRI")
	}
	all.Wait()
	g.expect("60 contracts, less 30 deposits", g.limit("ALFA", "LRI").Used, "5700000.00")
	g.restart()
	g.expect("after a restart", g.limit("ALFA", "LRI").Used, "5700000.00")
}
