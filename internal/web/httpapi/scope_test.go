package httpapi_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a member's token reveals nothing of other members, apart from those that it clears for.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// tape returns the numbers of the decisions that an operator finds with a query, the newest first.
func (g *testGateway) tape(who, query string) []riskcore.Serial {
	g.t.Helper()
	return mapEach(get[api.Decisions](g, who, "/decisions?"+query).Decisions, func(d api.Decision) riskcore.Serial {
		return d.Number
	})
}

// expectHidden reads the pages that a member's token may read, and checks that they name none of the other members. The
// pages of those members must answer as if they did not exist.
func (g *testGateway) expectHidden(who string, others ...string) {
	g.t.Helper()
	var seen string
	for _, path := range []string{"/status", "/limits", "/decisions", "/alerts", "/alerts?open=true"} {
		seen += g.call(who, "GET "+v1+path, nil, 200)
	}
	for _, n := range g.tape("viewer", "") {
		seen += g.send(g.request(who, fmt.Sprint("GET ", v1, "/decisions/", n), nil)).body
	}
	for _, page := range []string{"", "/history", "/accounts"} {
		seen += g.call(who, "GET "+v1+"/members/"+string(operators[who].Member)+page, nil, 200)
	}
	seen = regexp.MustCompile(`"clearing_member":"\w+"`).ReplaceAllString(seen, "") // a member knows who clears for it
	for _, other := range others {
		if at := strings.Index(seen, other); at >= 0 {
			g.t.Errorf("%s is told of %s: %.300s", who, other, seen[max(0, at-150):])
		}
		for _, path := range []string{
			"/members/%s", "/members/%s/history", "/members/%s/accounts", "/accounts/%s-P", "/accounts/%s-P/margin",
			"/decisions?member=%s",
		} {
			hidden := g.call(who, "GET "+v1+fmt.Sprintf(path, other), nil, 404)
			absent := g.call(who, "GET "+v1+fmt.Sprintf(path, "NOBODY"), nil, 404)
			g.expect("what is hidden looks absent", strings.ReplaceAll(hidden, other, "NOBODY"), absent)
		}
		found := append(g.tape(who, "q="+other), g.tape(who, "account="+other+"-P")...)
		g.expect(who+" searches for "+other, found, "[]")
	}
}

func TestAMemberSeesOnlyItsOwnStructure(t *testing.T) {
	g := startGateway(t)
	alfa := g.subscribe("alfa")
	nano := g.subscribe("nano")
	// The comments give each decision's number on the tape.
	g.trade("BETA-P sells 140 FUT to BIG-P", accepted) // 1
	g.alerts(1)
	g.trade("ALFA-P buys 10 FUT from BETA-P", "LMC")                // 2
	g.trade("NANO-P sells 101 FUT to BIG-P", "LRI")                 // 3
	g.trade("ALFA-C buys 1 NDF from BETA-P", "ACCOUNT_NOT_ENABLED") // 4
	g.trade("ALFA-P buys 1 FUT from BIG-X", "UNKNOWN_ACCOUNT")      // 5
	mismatch := g.report("ALFA-P buys 1 FUT from BIG-P")
	mismatch.Seller.Member = "BETA"
	g.decide(mismatch, "PARTY_MISMATCH")              // 6
	g.trade("NANO-P sells 95 FUT to BIG-P", accepted) // 7
	g.submit("officer", "set members member=BETA status=suspended", 200)
	g.trade("NANO-P buys 1 FUT from BETA-P", "MEMBER_SUSPENDED") // 8
	g.alerts(2)
	g.setPrice("FUT", "1060")
	g.call("officer", "POST "+v1+"/alerts/2/acknowledge", api.Remark{Comment: "BETA is worse"}, 200)

	g.expectHidden("alfa", "BETA", "BIG")
	g.expectHidden("beta", "ALFA", "NANO", "BIG")
	g.expectHidden("nano", "ALFA", "BETA", "BIG")
	g.expect("the tapes", []any{
		g.tape("alfa", ""), g.tape("alfa", "member=NANO"), g.tape("beta", ""), g.tape("nano", ""),
	}, "[[8 7 6 5 4 3 2] [8 7 3] [8 4 2 1] [8 7 3]]")
	g.expect("alfa's alerts", mapEach(get[api.Alerts](g, "alfa", "/alerts").Alerts, kindOf),
		"[margin_call limit_critical limit_warning]")
	g.expect("nano's alerts and limits", []int{
		len(get[api.Alerts](g, "nano", "/alerts").Alerts), len(get[api.Limits](g, "nano", "/limits").Limits),
	}, "[0 0]")
	s := get[api.Status](g, "alfa", "/status")
	g.expect("alfa's status", []int{s.OpenAlerts, s.Accepted, s.Rejected, len(s.Venues), len(s.Latency)}, "[2 0 0 0 0]")

	// The largest quantity tells how much room a member has, so only that member is shown it.
	for _, c := range []struct{ who, decision, want string }{
		{"alfa", "2", ""}, {"beta", "2", "5"}, {"alfa", "3", "100"}, {"nano", "3", ""},
	} {
		d := get[api.DecisionDetail](g, c.who, "/decisions/"+c.decision)
		g.expect(c.who+" on decision "+c.decision, []any{d.Then.LargestQuantity, len(d.Then.Remedies) > 0, d.Now},
			[]any{c.want, c.want != "", nil})
	}

	for s, others := range map[*stream][]string{alfa: {"BETA", "BIG"}, nano: {"ALFA", "BETA", "BIG"}} {
		for !strings.Contains(s.seen, `"number":8`) {
			s.next("decisions")
		}
		for _, other := range others {
			if strings.Contains(s.seen, other) {
				t.Errorf("a stream tells of %s: %s", other, s.seen)
			}
		}
	}
}

func TestAMembersViewFollowsTheMarket(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("NANO-P sells 101 FUT to ALFA-C", "LRI")
	g.trade("NANO-P sells 10 FUT to BIG-P", accepted)
	g.expectHidden("alfa", "BETA", "BIG")

	g.enact(`add members member=NOVA kind=non_clearing clearing_member=ALFA status=active;
		add accounts account=NOVA-P member=NOVA kind=own;
		add members member=ZETA kind=general status=active capital=1000000000;
		add accounts account=ZETA-P member=ZETA kind=own`)
	g.trade("NOVA-P sells 1 FUT to ZETA-P", accepted)
	g.expectHidden("alfa", "ZETA")
	g.expectHidden("nano", "NOVA", "ZETA")
	g.expect("alfa's tape", g.tape("alfa", ""), "[3 2 1]")

	g.enact("set members member=NANO clearing_member=BETA")
	g.expectHidden("alfa", "NANO", "BETA")
	g.expectHidden("beta", "ALFA", "NOVA")
	g.expectHidden("nano", "ALFA")
	g.expect("the tapes", []any{g.tape("alfa", ""), g.tape("beta", "")}, "[[3 1] [2 1]]")
	g.expect("the risk that moved", []any{g.limit("ALFA", "LRI").Used, g.limit("BETA", "LRI").Used},
		"[100000.00 1000000.00]")
}

func TestAMemberCannotWorkOutAnothersPosition(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 50 FUT to BIG-P", accepted)
	g.trade("BETA-P buys 37 FUT from BIG-P", accepted)
	g.submit("officer", "set members member=ALFA status=reduce_only; set members member=BETA status=reduce_only", 200)
	g.trade("ALFA-P buys 60 FUT from BETA-P", "REDUCE_ONLY")
	// The largest quantity that passes is BETA's whole position, so ALFA must not be shown it.
	g.expect("for the staff", get[api.DecisionDetail](g, "viewer", "/decisions/3").Then.LargestQuantity, 37)
	g.expect("for ALFA", get[api.DecisionDetail](g, "alfa", "/decisions/3").Then.LargestQuantity, "")
}

func TestACorrectionToAnotherMemberIsHiddenFromTheFirst(t *testing.T) {
	g := startGateway(t)
	first := g.trade("ALFA-P sells 5 FUT to BIG-P", accepted)
	correction := g.report("BETA-P sells 77 ECOF to BIG-P")
	correction.Action = riskcore.Correct
	correction.Ref = first.ID
	g.decide(correction, accepted)
	g.expect("what ALFA sees", get[api.DecisionDetail](g, "alfa", "/decisions/2").Trade, api.Trade{
		ID: correction.ID, Venue: "BVC", Action: "replace", Ref: first.ID,
	})
	g.expect("what BETA sees", get[api.DecisionDetail](g, "beta", "/decisions/2").Quantity, 77)
	g.expect("ALFA's search", g.tape("alfa", "symbol=ECOF"), "[]")
}
