package redact_test

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show what each kind of answer hides from a member. A nil scope is that of the clearing house, which sees
// everything.

// fixture is a core on a market of three clearing members, ALFA, BETA and BIG, with the scopes of two of them. Each
// member has one account, such as ALFA-P. ALFA's LRI allows it 100 of the future FUT.
type fixture struct {
	*riskcore.Core
	t    *testing.T
	alfa *scope.Scope
	big  *scope.Scope
}

func newFixture(t *testing.T) fixture {
	m, _, err := market.Load(os.DirFS("../../alert/testdata/market"))
	if err != nil {
		t.Fatal(err)
	}
	core, err := riskcore.New(m)
	if err != nil {
		t.Fatal(err)
	}
	var directory scope.Directory
	return fixture{Core: core, t: t, alfa: directory.Of(m, "ALFA"), big: directory.Of(m, "BIG")}
}

// sale returns the report of a trade in FUT at a price of 1000.
func (f fixture) sale(id riskcore.ReportID, seller, buyer market.AccountID, quantity market.Numeral) riskcore.Report {
	return riskcore.Report{
		Venue: "BVC", ID: id, TradeDate: f.Market().Settings.BusinessDate, Symbol: "FUT", Quantity: quantity,
		Price: "1000", Buyer: riskcore.Side{Account: buyer}, Seller: riskcore.Side{Account: seller},
	}
}

// expect compares values by how they print.
func (f fixture) expect(what string, got, want any) {
	f.t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		f.t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// expectHidden fails the test if a value's JSON contains any of the words.
func (f fixture) expectHidden(value any, words ...string) {
	f.t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		f.t.Fatal(err)
	}
	for _, word := range words {
		if strings.Contains(string(text), word) {
			f.t.Errorf("%q shows in %s", word, text)
		}
	}
}

func TestADecisionHidesTheOtherSide(t *testing.T) {
	f := newFixture(t)
	f.Decide(f.sale("1", "ALFA-P", "BIG-P", "10"))
	f.Decide(f.sale("2", "ALFA-P", "BIG-P", "100"))
	f.Decide(f.sale("3", "BETA-P", "BIG-P", "5"))
	correction := f.sale("4", "BETA-P", "BIG-P", "7")
	correction.Action = riskcore.Correct
	correction.Ref = "1"
	f.Decide(correction)

	// shown returns the decisions that a scope sees, each as "id seller>buyer quantity and symbol, decision;".
	// It also checks that they name none of the others.
	shown := func(s *scope.Scope, others ...string) (lines []string) {
		for n := riskcore.Serial(1); n <= f.Tape().Len(); n++ {
			var rec riskcore.Record
			if redact.Record(s, f.Tape(), n, &rec) {
				f.expectHidden(rec, others...)
				r := rec.Report
				lines = append(lines, fmt.Sprintf("%s %s>%s %s%s %s;",
					r.ID, r.Seller.Account, r.Buyer.Account, r.Quantity, r.Symbol, rec.Decision))
			}
		}
		return lines
	}
	f.expect("ALFA", shown(f.alfa, "BIG", "BETA"),
		"[1 ALFA-P> 10FUT accepted; 2 ALFA-P> 100FUT LRI: clearing member ALFA; 4 >  accepted;]")
	f.expect("BIG", shown(f.big, "ALFA", "BETA"),
		"[1 >BIG-P 10FUT accepted; 2 >BIG-P 100FUT LRI: ; 3 >BIG-P 5FUT accepted; 4 >BIG-P 7FUT accepted;]")
	f.expect("the clearing house", shown(nil)[1], "2 ALFA-P>BIG-P 100FUT LRI: clearing member ALFA;")
}

func TestAnExplanationHidesTheOtherMembersLimits(t *testing.T) {
	f := newFixture(t)
	// shown returns what a scope sees of a what-if, and checks that it names none of the others.
	shown := func(s *scope.Scope, r riskcore.Report, others ...string) []any {
		e := present.Explanation(f.WhatIf(r).Explain())
		redact.Explanation(s, &e)
		f.expectHidden(e, others...)
		return []any{e.Reason, e.Detail, len(e.Limits), len(e.Remedies), e.LargestQuantity}
	}
	overLRI := f.sale("", "ALFA-P", "BIG-P", "101")
	f.expect("the clearing house", shown(nil, overLRI), "[LRI clearing member ALFA 4 1 100]")
	f.expect("the member at fault", shown(f.alfa, overLRI, "BIG"), "[LRI clearing member ALFA 2 1 100]")
	f.expect("its counterparty", shown(f.big, overLRI, "ALFA"), "[LRI  2 0 ]")
	f.expect("both over a limit", shown(f.alfa, f.sale("", "BETA-P", "ALFA-P", "150"), "BETA"),
		"[LRI clearing member ALFA 2 1 ]")
	f.expect("a filter, under which the other's limit binds",
		shown(f.big, f.sale("", "ALFA-P", "BIG-P", "5001"), "ALFA"),
		"[VOLUME_FILTER above the contract's maximum quantity 0 0 ]")
}

func TestLimitsAreTheMembersOwn(t *testing.T) {
	f := newFixture(t)
	all := func() []api.Limit { return present.Limits(f.Gauges(), &f.Market().Settings) }
	f.expect("the clearing house's", len(redact.Limits(nil, all())), 9) // three limits for each of three members
	f.expect("ALFA's", redact.Limits(f.alfa, all()), all()[:3])
}

// alertsOf returns an alert of each kind that concerns a member.
func alertsOf(member market.MemberID) []alert.Alert {
	return []alert.Alert{
		{Limit: &alert.Limit{LimitKey: alert.LimitKey{Member: member}}},
		{Call: &alert.Call{Due: []alert.Due{{Member: "BETA"}, {Member: member}}}},
		{Payment: &alert.Payment{Member: member}},
		{Capital: &alert.Shortfall{Member: member}},
		{Delivery: &alert.Overdue{Party: market.Party(member)}},
		{Delivery: &alert.Overdue{Party: market.Party(member + "-P")}},
	}
}

func TestAnAlertIsShownOnlyToThoseItConcerns(t *testing.T) {
	f := newFixture(t)
	for i, a := range alertsOf("ALFA") {
		a.AcknowledgedBy = "ana"
		a.Comment = "a private comment"
		own := a
		all := a
		f.expect(fmt.Sprint("alert ", i, " for ALFA and BIG"),
			[]bool{redact.Alert(f.alfa, &own), redact.Alert(f.big, new(a))}, "[true false]")
		f.expectHidden(own, "BETA", "ana", "private")
		f.expect("whole for the clearing house", redact.Alert(nil, &all) && reflect.DeepEqual(all, a), true)
		if a.Call != nil {
			f.expect("the call that all readers share", a.Call.Due, "[{BETA 0.00} {ALFA 0.00}]")
		}
	}
	for _, a := range []alert.Alert{{Venue: "BVC"}, {Node: "a"}} {
		f.expect("the clearing house's own alert", redact.Alert(f.alfa, &a), false)
	}
}

func TestATransferHidesTheOtherMembersAccountAndFault(t *testing.T) {
	f := newFixture(t)
	giveUp := api.Move{
		MoveRequest: api.MoveRequest{From: "BIG-P", To: "ALFA-P", ToMember: "ALFA"}, FromMember: "BIG",
		Rejection: riskcore.Collateral, Detail: "account ALFA-P", Cause: rejection.Account,
		Subject: api.Subject{Account: "ALFA-P"},
	}
	shown := func(s *scope.Scope, others ...string) []any {
		m := redact.Transfer(s, giveUp)
		f.expectHidden(m, others...)
		return []any{m.From, m.To, m.Rejection, m.Detail}
	}
	f.expect("the clearing house", shown(nil), "[BIG-P ALFA-P COLLATERAL account ALFA-P]")
	f.expect("the receiver", shown(f.alfa, "BIG-P"), "[ ALFA-P COLLATERAL account ALFA-P]")
	f.expect("the giver", shown(f.big, "ALFA-P"), "[BIG-P   ]")
}

func TestACloseHidesTheMarketsTotals(t *testing.T) {
	f := newFixture(t)
	all := api.Close{
		Date: "2019-01-16", Next: "2019-01-17", Time: time.Unix(1, 0), Operator: "ana", Reason: "the day is over",
		Reports: []api.ReportSize{{Report: "margins", Rows: 7}}, Collects: "1", Pays: "2", ToPost: "3", StalePrices: 4,
	}
	own := redact.Close(f.alfa, all)
	f.expect("ALFA's", own,
		api.Close{Date: all.Date, Next: all.Next, Time: all.Time, Reports: []api.ReportSize{{Report: "margins"}}})
	all = redact.Close(nil, all)
	f.expect("the clearing house's", []any{all.Reports, all.Pays}, "[[{margins 7}] 2]")
}

func TestTheStatusHidesTheClearingHousesAffairs(t *testing.T) {
	f := newFixture(t)
	f.Decide(f.sale("1", "ALFA-P", "BIG-P", "10"))
	now := time.Date(2019, 1, 16, 15, 0, 0, 0, time.UTC)
	owed := alert.Fixed{Decimal: decimal.NewFromInt(1)}
	all := &monitor.StatusSnapshot{
		Time: now, PricesAt: now, Revision: 9, Market: f.Market(), Tape: f.Tape(),
		Limits: []alert.Limit{{}},
		Alerts: append(alertsOf("ALFA")[:2], alertsOf("BIG")...),
		Payments: []alert.Payment{
			{Member: "ALFA", Unpaid: owed}, {Member: "ALFA"}, {Member: "BIG", Unpaid: owed},
		},
		PendingCommands: 1, OfferedGiveUps: 1, WebhookBacklog: 1,
		Venues: []monitor.Venue{{}}, RefusedLogons: []monitor.RefusedLogon{{}}, Latency: []monitor.Latency{{}},
		Cluster: &cluster.Status{
			ID: "id", Node: "b", Leader: "a", LeaderURL: "url", Spare: 1, Nodes: []cluster.NodeStatus{{}},
		},
	}
	f.expect("the clearing house's", redact.Status(nil, all) == all, true)

	own := redact.Status(f.alfa, all)
	f.expectHidden([]any{own.Alerts, own.Payments}, "BIG", "BETA")
	f.expect("the limits", own.Limits, "[]")
	text, err := json.Marshal(present.Status(own))
	f.expect("ALFA's", []any{string(text), err}, `[{"time":"2019-01-16T15:00:00Z","business_date":"2019-01-16",`+
		`"halted":false,"prices_at":"2019-01-16T15:00:00Z","revision":9,"warning_pct":"90","critical_pct":"100",`+
		`"cluster":{"node":"b","leader":"a","leader_url":"url","spare":0,"nodes":[]},`+
		`"open_alerts":2,"pending_commands":0,"offered_give_ups":0,"unpaid_payments":1,"webhook_backlog":0,`+
		`"accepted":0,"rejected":0,"venues":[],"latency":[]} <nil>]`)
}
