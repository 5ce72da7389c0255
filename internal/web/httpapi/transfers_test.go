package httpapi_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover allocations, transfers and give-ups between accounts, which the API calls moves. harness_test.go
// explains the market, the operators and the syntax of trades and edits.

// transferRequest returns a request, with a new id, to move a quantity of a trade between accounts. An empty quantity
// means all that the first account holds of it.
func (g *testGateway) transferRequest(
	action string, trade riskcore.Report, from, to market.AccountID, quantity api.Decimal,
) api.MoveRequest {
	return api.MoveRequest{
		ID: api.CommandID(g.newID()), Reason: "a test", Action: action, Venue: trade.Venue, Trade: trade.ID,
		From: from, To: to, Quantity: quantity,
	}
}

// offer offers a quantity of a trade to another member as a give-up, and returns the give-up's path.
func (g *testGateway) offer(
	who string, trade riskcore.Report, from market.AccountID, to market.MemberID, quantity api.Decimal,
) string {
	g.t.Helper()
	request := g.transferRequest("give_up", trade, from, "", quantity)
	request.ToMember = to
	g.call(who, "POST "+v1+"/moves", request, 202)
	return "/moves/" + string(request.ID)
}

// holdings returns the quantities of each account's positions, as text such as "[4]".
func (g *testGateway) holdings(accounts ...string) []string {
	return mapEach(accounts, func(id string) string {
		positions := get[api.Account](g, "viewer", "/accounts/"+id).Positions
		return fmt.Sprint(mapEach(positions, func(p api.Position) api.Decimal { return p.Quantity }))
	})
}

func TestATradeIsAllocatedTransferredAndSwept(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.submit("admin", "add accounts account=ALFA-D member=ALFA kind=daily; "+
		"add accounts account=ALFA-R member=ALFA kind=residual", 200)
	trade := g.trade("ALFA-D buys 10 FUT from BIG-P", accepted)

	allocation := g.transferRequest("allocate", trade, "ALFA-D", "ALFA-C", "6")
	for range 2 { // the second is a retry
		g.expect("the allocation", post[api.Move](g, "alfa", "/moves", allocation, 200).Status, api.Moved)
		g.restart()
	}
	allocation.Quantity = "1"
	g.call("alfa", "POST "+v1+"/moves", allocation, 409)
	tooMuch := g.transferRequest("allocate", trade, "ALFA-D", "ALFA-C", "5") // only 4 are left
	g.expect("too much", post[api.Move](g, "alfa", "/moves", tooMuch, 200).Rejection, riskcore.BadTransfer)
	g.call("beta", "POST "+v1+"/moves", g.transferRequest("allocate", trade, "ALFA-D", "ALFA-C", "1"), 422)
	g.call("alfa", "POST "+v1+"/moves", g.transferRequest("transfer", trade, "ALFA-C", "BIG-P", "1"), 422)
	g.call("alfa", "POST "+v1+"/moves", g.transferRequest("transfer", trade, "ALFA-C", "ALFA-P", "2"), 200)
	holders := func(who string) []string {
		return mapEach(get[api.DecisionDetail](g, who, "/decisions/1").Holders, func(h api.Holder) string {
			return fmt.Sprint(h.Account, " ", h.Side, " ", h.Quantity)
		})
	}
	g.expect("the holders", holders("viewer"), "[ALFA-D buy 4 ALFA-P buy 2 ALFA-C buy 4 BIG-P sell 10]")
	g.expect("as the member sees them", len(holders("alfa")), 3)
	g.expect("another member's list", len(get[api.Moves](g, "beta", "/moves").Moves), 0)

	// The close sweeps what is left in the daily account into the residual account.
	g.closeDay()
	g.expect("after the sweep", g.holdings("ALFA-D", "ALFA-R", "ALFA-C", "ALFA-P"), "[[] [4] [4] [2]]")
	g.call("alfa", "POST "+v1+"/moves", g.transferRequest("transfer", trade, "ALFA-C", "ALFA-P", "1"), 422)
	g.call("alfa", "POST "+v1+"/moves", api.MoveRequest{
		ID: "residual", Reason: "found its owner", Action: "transfer", Symbol: "FUT", From: "ALFA-R", To: "ALFA-C",
	}, 200)
	g.restart()
	g.expect("after a position's transfer", g.holdings("ALFA-R", "ALFA-C"), "[[] [8]]")

	// What was traded today moves only by its trade, which an annulment can follow.
	g.trade("ALFA-P buys 5 FUT from BIG-P", accepted)
	whole := api.MoveRequest{
		ID: "whole", Reason: "a new owner", Action: "transfer", Symbol: "FUT", From: "ALFA-P", To: "ALFA-C",
	}
	g.expect("of 2 carried and 5 traded", post[api.Move](g, "alfa", "/moves", whole, 200).Quantity, 2)
	whole.ID = "again"
	g.call("alfa", "POST "+v1+"/moves", whole, 422)
}

func TestAGiveUpIsCompleteOnlyWhenAccepted(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	trade := g.trade("BIG-P buys 120 FUT from BETA-P", accepted)
	whole := g.offer("officer", trade, "BIG-P", "ALFA", "")
	part := g.offer("officer", trade, "BIG-P", "ALFA", "30")
	unwanted := g.offer("officer", trade, "BIG-P", "ALFA", "1")
	g.restart()
	g.expect("while on offer", []any{
		g.holdings("BIG-P", "ALFA-P"), get[api.Status](g, "viewer", "/status").OfferedGiveUps,
	}, "[[[120] []] 3]")
	offered := get[api.Moves](g, "alfa", "/moves?offered=true").Moves[2]
	g.expect("as its receiver sees it", []any{
		offered.FromMember, offered.From, offered.Side, offered.Quantity, offered.Price,
	}, "[BIG  buy 120 1000]")

	into := api.GiveIn{To: "ALFA-P"}
	g.call("beta", "POST "+v1+part+"/accept", into, 404)
	g.call("officer", "POST "+v1+part+"/accept", into, 403)
	g.call("second", "POST "+v1+part+"/accept", api.GiveIn{To: "BETA-P"}, 422)
	g.expect("more than ALFA's LRI", post[api.Move](g, "alfa", whole+"/accept", into, 202).Rejection, riskcore.OverLRI)
	g.expect("why", get[api.DecisionDetail](g, "viewer", g.latestDecision()).Then.LargestQuantity, 100)
	for range 2 {
		g.expect("a part", post[api.Move](g, "alfa", part+"/accept", into, 200).Status, api.Moved)
	}
	g.call("alfa", "POST "+v1+part+"/accept", api.GiveIn{To: "ALFA-C"}, 409)
	g.expect("the offers that wait for each member", []int{
		get[api.Status](g, "alfa", "/status").OfferedGiveUps, get[api.Status](g, "beta", "/status").OfferedGiveUps,
	}, "[2 0]")
	g.expect("once accepted", g.holdings("BIG-P", "ALFA-P"), "[[90] [30]]")
	g.call("alfa", "POST "+v1+unwanted+"/decline", nil, 200)
	g.call("alfa", "POST "+v1+unwanted+"/accept", into, 409)

	g.annul(trade)
	g.expect("after the annulment", g.holdings("BIG-P", "ALFA-P", "BETA-P"), "[[] [] []]")
	g.call("alfa", "POST "+v1+whole+"/accept", into, 422)
	g.closeDay()
	g.restart()
	transfers := get[api.Moves](g, "viewer", "/moves").Moves
	statuses := mapEach(transfers, func(m api.Move) api.MoveStatus { return m.Status })
	g.expect("after the close", statuses, "[declined accepted lapsed]")
}

func TestEachAttemptToAcceptAGiveUpIsDecidedAnew(t *testing.T) {
	g := startGateway(t)
	offer := g.offer("officer", g.trade("BIG-P buys 120 FUT from BETA-P", accepted), "BIG-P", "ALFA", "")
	var attempts sync.WaitGroup
	for range 4 {
		attempts.Go(func() {
			g.call("alfa", "POST "+v1+offer+"/accept", api.GiveIn{To: "ALFA-P"}, 202) // it is over the LRI
		})
	}
	attempts.Wait()
	rejected := get[api.Decisions](g, "viewer", "/decisions?decision=rejected").Decisions
	ids := mapEach(rejected, func(d api.Decision) riskcore.ReportID { return d.ID })
	g.expect("the reports on the tape", ids, "[id-2/4 id-2/3 id-2/2 id-2]")
	g.expect("the offers", get[api.Status](g, "viewer", "/status").OfferedGiveUps, 1)
}

func TestOnlyAGiveUpCanBeAnswered(t *testing.T) {
	g := startGateway(t)
	transfer := g.transferRequest("transfer", g.trade("ALFA-C buys 1 FUT from BIG-P", accepted), "ALFA-C", "ALFA-P", "")
	g.call("alfa", "POST "+v1+"/moves", transfer, 200)
	path := v1 + "/moves/" + string(transfer.ID)
	g.call("alfa", "POST "+path+"/accept", api.GiveIn{To: "ALFA-P"}, 404)
	g.call("alfa", "POST "+path+"/decline", nil, 404)
}

func TestATransferWithAMalformedFieldIsRefusedAndNotRecorded(t *testing.T) {
	g := startGateway(t)
	trade := g.trade("ALFA-C buys 1 FUT from BIG-P", accepted)
	for want, spoil := range map[string]func(*api.MoveRequest){
		"is not a date":         func(m *api.MoveRequest) { m.Expiry = "13/03/2019" },
		"high":                  func(m *api.MoveRequest) { m.Strike = "high" },
		"a move needs a reason": func(m *api.MoveRequest) { m.Reason = " " },
	} {
		request := g.transferRequest("transfer", trade, "ALFA-C", "ALFA-P", "")
		spoil(&request)
		if got := g.call("alfa", "POST "+v1+"/moves", request, 422); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	g.expect("the transfers", len(get[api.Moves](g, "viewer", "/moves").Moves), 0)
}
