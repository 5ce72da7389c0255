package httpapi_test

import (
	"fmt"
	"testing"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// grounds is the three fields that say who or what failed, which are shown or hidden together.
type grounds struct {
	detail  string
	cause   rejection.Cause
	subject api.Subject
}

func groundsOf(v api.Verdict) grounds { return grounds{v.Detail, v.Cause, v.Subject} }

// expectGrounds reads the latest decision as each operator, and its explanation if it has one.
func (g *rig) expectGrounds(wants map[string]grounds) {
	g.t.Helper()
	for who, want := range wants {
		d := get[api.DecisionDetail](g, who, g.latest())
		g.expect(fmt.Sprint(d.Reason, " for ", who), groundsOf(d.Verdict), want)
		if d.Then != nil {
			g.expect(fmt.Sprint(d.Reason, " explained to ", who), groundsOf(d.Then.Verdict), want)
		}
	}
}

func TestARejectionIsShownByItsSubject(t *testing.T) {
	slow.Skip(t)
	g := start(t)
	g.trade("ALFA-P sells 101 FUT to BETA-P", "LRI")
	overrun := grounds{"clearing member ALFA", "clearing_member", api.Subject{Member: "ALFA"}}
	for range 2 {
		g.expectGrounds(map[string]grounds{"viewer": overrun, "alfa": overrun, "beta": {}})
		g.restart()
	}

	mismatch := g.report("ALFA-P buys 1 FUT from BETA-P")
	mismatch.Buyer.Member = "NANO"
	g.decide(mismatch, "PARTY_MISMATCH")
	notOwner := grounds{
		"member NANO does not own account ALFA-P", "not_owner", api.Subject{Account: "ALFA-P", Member: "NANO"},
	}
	g.expectGrounds(map[string]grounds{"viewer": notOwner, "alfa": notOwner, "beta": {}})

	g.trade("ALFA-P buys 1 NOTHING from BETA-P", "UNKNOWN_CONTRACT")
	unknown := grounds{detail: "no contract has this symbol", cause: "unknown_symbol"}
	g.expectGrounds(map[string]grounds{"alfa": unknown, "beta": unknown})
}

func TestARejectedGiveUpTellsNeitherMemberOfTheOthersAccount(t *testing.T) {
	g := start(t)
	g.submit("admin", "add accounts account=ALFA-D member=ALFA kind=daily", 200)
	trade := g.trade("BETA-P sells 10 FUT to BIG-P", accepted)
	first := g.offer("beta", trade, "BETA-P", "ALFA", "6")
	second := g.offer("beta", trade, "BETA-P", "ALFA", "6")
	expectOnTapeAndInMoves := func(wants map[string]grounds) {
		t.Helper()
		g.expectGrounds(wants)
		for who, want := range wants {
			m := get[api.Moves](g, who, "/moves").Moves[0]
			g.expect("the move for "+who, grounds{m.Detail, m.Cause, m.Subject}, want)
		}
	}

	post[api.Move](g, "alfa", second+"/accept", api.GiveIn{To: "ALFA-D"}, 202)
	daily := grounds{"it must go to an own or a client account", "bad_destination", api.Subject{Account: "ALFA-D"}}
	expectOnTapeAndInMoves(map[string]grounds{"viewer": daily, "alfa": daily, "beta": {}})

	post[api.Move](g, "alfa", first+"/accept", api.GiveIn{To: "ALFA-P"}, 200)
	answer := post[api.Move](g, "alfa", second+"/accept", api.GiveIn{To: "ALFA-P"}, 202)
	g.expect("the answer", grounds{answer.Detail, answer.Cause, answer.Subject}, grounds{})
	holdsLess := grounds{"the account holds less of the trade", "holds_less", api.Subject{Account: "BETA-P"}}
	expectOnTapeAndInMoves(map[string]grounds{"viewer": holdsLess, "beta": holdsLess, "alfa": {}})
}
