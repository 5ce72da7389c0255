package httpapi_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// This test changes prices, gives commands and reads pages while a venue trades, and checks that the figures still add
// up. harness_test.go explains the market, the operators and the syntax of trades and edits.

func TestEverythingAtOnce(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.subscribe("alfa")
	g.trade("ALFA-P sells 101 FUT to BIG-P", "LRI")
	const rounds = 30
	var all sync.WaitGroup
	for _, work := range []func(round int){
		func(round int) { g.setPrice("FUT", fmt.Sprint(1000+rounds-1-round)) }, // it ends at 1000
		func(int) { g.enact("deposit accounts account=ALFA-P collateral=10000") },
		func(round int) {
			const edits = "add members member=M%d kind=general status=active; " +
				"add accounts account=A%[1]d member=NANO kind=client"
			g.enact(fmt.Sprintf(edits, round))
		},
		func(int) {
			g.call("viewer", "POST "+v1+"/what-if/prices", api.Shock{Moves: []api.PriceMove{{PricePct: "3"}}}, 200)
			g.call("viewer", "GET "+v1+"/decisions/1", nil, 200)
			g.call("viewer", "GET /metrics", nil, 200)
		},
		func(int) {
			for _, path := range []string{
				"/members/ALFA", "/members/NANO/accounts", "/members/ALFA/history",
				"/accounts/ALFA-P/margin", "/decisions",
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
	// 60 × 100,000 − 30 × 10,000.
	g.expect("60 contracts, less 30 deposits", g.limit("ALFA", "LRI").Used, "5700000.00")
	g.restart()
	g.expect("after a restart", g.limit("ALFA", "LRI").Used, "5700000.00")
}
