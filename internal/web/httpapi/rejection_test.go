package httpapi_test

import (
	"fmt"
	"testing"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests show that a member sees the detail of a rejection only if it names no other member's affairs.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// rejectionDetail has the three fields that say who or what failed. They are hidden together, which leaves them zero.
type rejectionDetail struct {
	detail  string
	cause   rejection.Cause
	subject api.Subject
}

func detailOf(v api.Verdict) rejectionDetail { return rejectionDetail{v.Detail, v.Cause, v.Subject} }

// expectDetail checks what each operator is shown of the latest decision, and of its explanation if it has one.
func (g *testGateway) expectDetail(wants map[string]rejectionDetail) {
	g.t.Helper()
	for who, want := range wants {
		d := get[api.DecisionDetail](g, who, g.latestDecision())
		g.expect(fmt.Sprint(d.Reason, " for ", who), detailOf(d.Verdict), want)
		if d.Then != nil {
			g.expect(fmt.Sprint(d.Reason, " explained to ", who), detailOf(d.Then.Verdict), want)
		}
	}
}

func TestARejectionIsShownByItsSubject(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("ALFA-P sells 101 FUT to BETA-P", "LRI")
	overrun := rejectionDetail{"clearing member ALFA", "clearing_member", api.Subject{Member: "ALFA"}}
	for range 2 {
		g.expectDetail(map[string]rejectionDetail{"viewer": overrun, "alfa": overrun, "beta": {}})
		g.restart()
	}

	mismatch := g.report("ALFA-P buys 1 FUT from BETA-P")
	mismatch.Buyer.Member = "NANO"
	g.decide(mismatch, "PARTY_MISMATCH")
	notOwner := rejectionDetail{
		"member NANO does not own account ALFA-P", "not_owner", api.Subject{Account: "ALFA-P", Member: "NANO"},
	}
	g.expectDetail(map[string]rejectionDetail{"viewer": notOwner, "alfa": notOwner, "beta": {}})

	g.trade("ALFA-P buys 1 NOTHING from BETA-P", "UNKNOWN_CONTRACT")
	unknown := rejectionDetail{detail: "no contract has this symbol", cause: "unknown_symbol"}
	g.expectDetail(map[string]rejectionDetail{"alfa": unknown, "beta": unknown})
}

func TestARejectedGiveUpTellsNeitherMemberOfTheOthersAccount(t *testing.T) {
	g := startGateway(t)
	g.submit("admin", "add accounts account=ALFA-D member=ALFA kind=daily", 200)
	trade := g.trade("BETA-P sells 10 FUT to BIG-P", accepted)
	first := g.offer("beta", trade, "BETA-P", "ALFA", "6")
	second := g.offer("beta", trade, "BETA-P", "ALFA", "6")
	expectOnTapeAndInTransfers := func(wants map[string]rejectionDetail) {
		t.Helper()
		g.expectDetail(wants)
		for who, want := range wants {
			m := get[api.Moves](g, who, "/moves").Moves[0]
			g.expect("the transfer for "+who, rejectionDetail{m.Detail, m.Cause, m.Subject}, want)
		}
	}

	post[api.Move](g, "alfa", second+"/accept", api.GiveIn{To: "ALFA-D"}, 202)
	daily := rejectionDetail{
		"it must go to an own or a client account", "bad_destination", api.Subject{Account: "ALFA-D"},
	}
	expectOnTapeAndInTransfers(map[string]rejectionDetail{"viewer": daily, "alfa": daily, "beta": {}})

	post[api.Move](g, "alfa", first+"/accept", api.GiveIn{To: "ALFA-P"}, 200)
	answer := post[api.Move](g, "alfa", second+"/accept", api.GiveIn{To: "ALFA-P"}, 202)
	g.expect("the answer", rejectionDetail{answer.Detail, answer.Cause, answer.Subject}, rejectionDetail{})
	holdsLess := rejectionDetail{"the account holds less of the trade", "holds_less", api.Subject{Account: "BETA-P"}}
	expectOnTapeAndInTransfers(map[string]rejectionDetail{"viewer": holdsLess, "beta": holdsLess, "alfa": {}})
}
