package httpapi_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests show how commands change the market: which apply at once (200), which wait for a second person's approval
// (202), and who may give them. harness_test.go explains the market, the operators and the syntax of trades and edits.

func TestTighteningIsAtOnceAndLooseningWaits(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact(`deposit members member=ALFA individual_margin=1000000 extra_lri=1000000 standby_ordered=1000000;
		deposit members member=BETA extra_lmc=1000000; deposit gole member=BETA underlying=ECOPETROL units=100;
		set settings name=lole_mode value=alert; set members member=BETA lole_mode=reject`)
	const (
		small  = "NANO-P sells 10 FUT to BIG-P"
		atLRI  = "ALFA-P sells 130 FUT to BIG-P"   // 10,000,000 from capital, and the three deposits
		atLMC  = "BETA-P sells 163 FUT to BIG-P"   // 8,965,000 of 9,000,000
		atLOLE = "BETA-P sells 301 ECOF to BIG-P"  // 30,000 shares, and the 100 deposited
		atOTC  = "ALFA-C sells 10000 NDF to BIG-P" // all of its collateral of 1,000,000
	)
	// After tighten the trade is rejected for the reason, and it passes only once loosen has been approved.
	for _, c := range []struct{ who, tighten, loosen, trade, reason string }{
		{
			who: "officer", trade: atOTC, reason: "COLLATERAL",
			tighten: "release accounts account=ALFA-C collateral=0.01",
			loosen:  "deposit accounts account=ALFA-C collateral=0.01",
		},
		{
			who: "officer", trade: atOTC, reason: "COLLATERAL",
			tighten: "set accounts account=ALFA-C collateral=999999",
			loosen:  "set accounts account=ALFA-C collateral=1000000",
		},
		{
			who: "officer", trade: atOTC, reason: "ACCOUNT_NOT_ENABLED",
			tighten: "set accounts account=ALFA-C otc=no",
			loosen:  "set accounts account=ALFA-C otc=YES",
		},
		{
			who: "officer", trade: atLOLE, reason: "LOLE",
			tighten: "release gole member=BETA underlying=ECOPETROL units=1",
			loosen:  "deposit gole member=BETA underlying=ECOPETROL units=1",
		},
		{
			who: "officer", trade: atLRI, reason: "LRI",
			tighten: "release members member=ALFA extra_lri=1",
			loosen:  "deposit members member=ALFA extra_lri=1",
		},
		{
			who: "officer", trade: atLMC, reason: "LMC",
			tighten: "release members member=BETA extra_lmc=35001",
			loosen:  "deposit members member=BETA extra_lmc=1",
		},
		{
			who: "officer", trade: atLRI, reason: "LRI",
			tighten: "release members member=ALFA individual_margin=1",
			loosen:  "deposit members member=ALFA individual_margin=1",
		},
		{
			who: "officer", trade: atLRI, reason: "LRI",
			tighten: "release members member=ALFA standby_ordered=1",
			loosen:  "deposit members member=ALFA standby_ordered=1",
		},
		{
			who: "officer", trade: atLRI, reason: "LRI",
			tighten: "deposit members member=ALFA standby_issued=1",
			loosen:  "set members member=ALFA standby_issued=none",
		},
		{
			who: "officer", trade: atLRI, reason: "LRI",
			tighten: "set members member=ALFA capital=999999900",
			loosen:  "set members member=ALFA capital=1000000000",
		},
		{
			who: "officer", trade: "ALFA-P sells 301 ECOF to BIG-P", reason: "LOLE",
			tighten: "set settings name=lole_mode value=reject",
			loosen:  "set settings name=lole_mode value=alert",
		},
		{
			who: "officer", trade: "ALFA-P sells 301 ECOF to BIG-P", reason: "LOLE",
			tighten: "set members member=ALFA lole_mode=reject",
			loosen:  "set members member=ALFA lole_mode=none",
		},
		{
			who: "officer", trade: small, reason: "VOLUME_FILTER",
			tighten: "set contracts symbol=FUT max_quantity=9",
			loosen:  "set contracts symbol=FUT max_quantity=10",
		},
		{
			who: "officer", trade: small, reason: "VOLUME_FILTER",
			tighten: "set contracts symbol=FUT max_quantity=9",
			loosen:  "set contracts symbol=FUT max_quantity=none",
		},
		{
			who: "officer", trade: small, reason: "CONTRACT_CLOSED",
			tighten: "set contracts symbol=FUT suspended=yes",
			loosen:  "set contracts symbol=FUT suspended=none",
		},
		{
			who: "officer", trade: small, reason: "MEMBER_SUSPENDED",
			tighten: "set members member=ALFA status=suspended",
			loosen:  "set members member=ALFA status=active",
		},
		{
			who: "officer", trade: small, reason: "REDUCE_ONLY",
			tighten: "set members member=NANO status=reduce_only",
			loosen:  "set members member=NANO status=Active",
		},
		{
			who: "officer", trade: small, reason: "HALTED",
			tighten: "set venues venue=BVC halted=yes",
			loosen:  "set venues venue=BVC halted=no",
		},
		{
			who: "officer", trade: small, reason: "HALTED",
			tighten: "set settings name=halted value=yes",
			loosen:  "set settings name=halted value=no",
		},
		{
			who: "admin", trade: atLRI, reason: "LRI",
			tighten: "set groups group=USD fluctuation_pct=10.01",
			loosen:  "set groups group=USD fluctuation_pct=10",
		},
		{
			who: "admin", trade: atLRI, reason: "LRI",
			tighten: "set settings name=lri_capital_pct value=0.99",
			loosen:  "set settings name=lri_capital_pct value=1",
		},
		{
			who: "admin", trade: atLOLE, reason: "LOLE",
			tighten: "set delivery underlying=ECOPETROL lole_pct=29",
			loosen:  "set delivery underlying=ECOPETROL lole_pct=30",
		},
	} {
		t.Log(c.tighten)
		g.submit(c.who, c.tighten, 200)
		g.trade(c.trade, c.reason)
		pending := g.submit(c.who, c.loosen, 202)
		g.approve(c.who, pending, 403)
		g.trade(c.trade, c.reason)
		g.approve("second", pending, 200)
		g.annul(g.trade(c.trade, accepted))
	}
	before := g.call("viewer", "GET "+v1+"/limits", nil, 200)
	g.restart()
	g.expect("the limits after a restart", g.call("viewer", "GET "+v1+"/limits", nil, 200), before)
}

func TestAnOfficersPricesWaitForApprovalAndAFeedsApplyAtOnce(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 10 FUT to BIG-P", accepted)
	g.submit("officer", "set contracts symbol=FUT price_band_pct=1", 200)
	g.submit("officer", "set contracts symbol=FUT price_band_pct=0", 202) // 0 removes the band
	g.submit("officer", "set contracts symbol=FUT price_band_pct=2", 202)

	prices := csv("symbol,last\nFUT,1020")
	receipt := post[api.PriceReceipt](g, "officer", "/prices?id=mine&reason=stale+feed", prices, 202)
	g.expect("a person's price", []any{receipt.Updated, receipt.Command.Reason, g.limit("ALFA", "LRI").Used},
		"[0 stale feed 1000000.00]")
	g.approve("second", "/commands/mine", 200)
	g.expect("margin and loss at 1020", g.limit("ALFA", "LRI").Used, "1220000.00") // 10 × (102,000 + 20,000)
	g.trade("ALFA-P sells 1 FUT to BIG-P", "PRICE_FILTER")

	tick := csv("symbol,last\nFUT,1030\nTRM,1030")
	g.expect("a feed's", post[api.PriceReceipt](g, "feed", "/prices?id=tick", tick, 200).Updated, 2)
	g.setPrice("FUT", "1010")
	g.call("feed", "POST "+v1+"/prices?id=tick", tick, 200)
	g.call("feed", "POST "+v1+"/prices", csv("symbol,last\nFUT,1040\nNONE,1"), 422)
	g.expect("after a late retry and a bad row", g.limit("ALFA", "LRI").Used, "1110000.00") // 10 × (101,000 + 10,000)
	g.expect("the feed's commands", len(get[api.Commands](g, "viewer", "/commands?list=feed").Commands), 2)
	pricesAt := get[api.Status](g, "viewer", "/status").PricesAt
	if pricesAt.IsZero() || get[api.Table](g, "viewer", "/market/prices?q=fut").Rows[0]["updated"] == "" {
		t.Error("the prices have no age")
	}
}

func TestWhoMayChangeWhat(t *testing.T) {
	g := startGateway(t)
	for edits, statuses := range map[string][2]int{ // the statuses for an officer and for an administrator
		"add accounts account=NEW member=ALFA kind=client":                                 {403, 200},
		"add accounts account=NEW member=ALFA kind=client collateral=1":                    {403, 202},
		"add accounts account=NEW member=ALFA kind=client otc=yes":                         {403, 202},
		"add members member=NEW kind=general status=active":                                {403, 202},
		"add venues venue=NEW kinds=future":                                                {403, 202},
		"add delivery underlying=TRM average_daily_volume=1 lole_pct=1 window_days=1":      {403, 200},
		"add offsets priority=1 group_a=USD group_b=ECO delta_a=1 delta_b=1 credit_pct=50": {403, 202},
		"set members member=NANO clearing_member=BIG":                                      {403, 202},
		"set contracts symbol=FUT tick=1":                                                  {403, 202},
		"set groups group=USD spread_factor=2":                                             {403, 200},
		"set settings name=warning_pct value=80":                                           {403, 200},
		"set settings name=warning_pct value=95":                                           {403, 202},
		"set settings name=halted value=yes; set groups group=USD spread_factor=2":         {403, 200},
		"set settings name=halted value=yes; deposit members member=BIG capital=1":         {202, 202},
		"set members member=ALFA lri_mode=alert":                                           {202, 202},
		"set gole member=ALFA underlying=ECOPETROL units=1":                                {202, 202},
		"set prices symbol=TRM volatility_pct=30":                                          {202, 202},
		"set members member=ALFA status=active":                                            {200, 200},
		"set accounts account=ALFA-P member=BIG":                                           {422, 422},
		"set settings name=business_date value=2019-01-17":                                 {422, 422},
		"deposit accounts account=ALFA-P collateral=-1":                                    {422, 422},
		"release accounts account=ALFA-P collateral=-1":                                    {422, 422},
		"deposit members member=ALFA standby_issued=-1":                                    {422, 422},
	} {
		for i, who := range []string{"officer", "admin"} {
			r := g.send(g.request(who, "POST "+v1+"/commands?preview=true", g.command(edits)))
			if r.status == 200 && decode[api.Command](g, r.body).Status == api.Pending {
				r.status = 202 // a preview answers 200 where the command itself would answer 202
			}
			g.expectStatus(who+": "+edits, r, statuses[i])
		}
	}
	g.submit("officer", "set groups group=USD spread_factor=2", 403)
	g.expect("commands after previews and a refusal", get[api.Commands](g, "viewer", "/commands").Commands, "[]")
	g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
}

func TestAPendingCommandIsReviewedOnceAndApprovedOnlyByAnotherPerson(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	const deposit = "deposit accounts account=ALFA-P collateral=100"
	first := g.submit("officer", deposit, 202)
	second := g.submit("officer", deposit, 202)
	declined := g.submit("officer", deposit, 202)
	withdrawn := g.submit("officer", deposit, 202)
	overwrite := g.submit("officer", "set accounts account=ALFA-P collateral=500", 202)
	// A name that differs only in case and spaces counts as the same person.
	g.enrol(credential.Operator, "OFFICER ", credential.Access{Role: operator.Administrator})
	g.approve("OFFICER ", first, 403)
	g.restart()
	g.expect("pending after a restart", get[api.Status](g, "viewer", "/status").PendingCommands, 5)

	g.approve("officer", first, 403)
	g.approve("second", first, 200)
	g.approve("second", first, 200)
	g.approve("admin", first, 409)
	g.call("second", "POST "+v1+first+"/decline", nil, 409)
	g.call("second", "POST "+v1+declined+"/decline", api.Remark{Comment: "no funds"}, 200)
	g.call("officer", "POST "+v1+withdrawn+"/decline", nil, 200)
	g.approve("admin", declined, 409)
	g.approve("second", overwrite, 409) // it was shown as 0 to 500
	g.approve("admin", second, 200)     // a deposit holds whatever the amount has become

	g.submit("officer", "set members member=ALFA status=reduce_only", 200)
	reopen := g.submit("officer", "set members member=ALFA status=active", 202)
	g.submit("second", "set members member=ALFA status=suspended", 200)
	g.approve("admin", reopen, 409)

	g.restart()
	g.expect("the collateral", get[api.Account](g, "viewer", "/accounts/ALFA-P").Collateral, "200.00")
	g.expect("the effect as approved", get[api.Command](g, "viewer", second).Effects, []api.Effect{
		{Table: "accounts", Key: "ALFA-P", Column: "collateral", Before: "100.00", After: "200.00", Loosens: true},
	})
	records := mapEach(get[api.Commands](g, "viewer", "/commands").Commands, func(c api.Command) string {
		if c.Received.IsZero() || c.Reason != "a test" || c.Reviewed.IsZero() != (c.Reviewer == "") {
			t.Errorf("no when or why: %+v", c)
		}
		fields := []string{string(c.Operator), string(c.Status), string(c.Reviewer), c.Comment}
		return strings.Trim(strings.Join(fields, ","), ",")
	})
	g.expect("the record", records, []string{
		"second,applied", "officer,pending", "officer,applied", "officer,pending", "officer,declined,officer",
		"officer,declined,second,no funds", "officer,applied,admin", "officer,applied,second",
	})
	g.expect("those that wait", len(get[api.Commands](g, "viewer", "/commands?list=pending").Commands), 2)
}

func TestAReleaseMayNotUncoverRisk(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact("deposit members member=ALFA extra_lri=1000000; deposit members member=BETA extra_lmc=1000000; " +
		"deposit gole member=BETA underlying=ECOPETROL units=1000")
	g.trade("ALFA-C sells 6 FUT to BIG-P", accepted)    // 600,000 of its 1,000,000
	g.trade("ALFA-P sells 104 FUT to BIG-P", accepted)  // 10,400,000 of 11,000,000
	g.trade("BETA-P sells 150 FUT to BIG-P", accepted)  // 8,250,000 of 9,000,000
	g.trade("BETA-P sells 302 ECOF to BIG-P", accepted) // 30,200 of 31,000 shares, and 166,100 more of the LMC
	for _, c := range []struct{ release, most, more string }{
		{"release accounts account=ALFA-C collateral=", "400000", "400000.01"},
		{"release members member=ALFA extra_lri=", "600000", "600000.01"},
		{"release members member=BETA extra_lmc=", "583900", "583900.01"},
		{"release gole member=BETA underlying=ECOPETROL units=", "800", "801"},
	} {
		g.call("viewer", "GET "+v1+g.submit("officer", c.release+c.more, 422), nil, 404)
		g.submit("officer", c.release+c.most, 200)
	}
	g.submit("officer", "set accounts account=ALFA-C collateral=none", 422)

	// A pending release is checked against the risk again when it is approved.
	pending := g.submit("officer",
		"release accounts account=ALFA-C collateral=100000; deposit members member=BIG capital=1", 202)
	g.approve("second", pending, 422)
	g.trade("ALFA-C buys 1 FUT from BIG-P", accepted)
	g.approve("second", pending, 200)
	g.restart()
	g.expect("the collateral", get[api.Account](g, "viewer", "/accounts/ALFA-C").Collateral, "500000.00")
}

func TestRetriesActOnce(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	release := g.command("release accounts account=ALFA-C collateral=1")
	deposit := g.command("deposit accounts account=ALFA-C collateral=100")
	// together sends the same request eight times at once.
	together := func(who, path string, body any, status int) {
		var all sync.WaitGroup
		for range 8 {
			all.Go(func() { g.call(who, "POST "+v1+path, body, status) })
		}
		all.Wait()
	}
	together("officer", "/commands", deposit, 202)
	for range 2 {
		together("officer", "/commands", release, 200)
		together("second", "/commands/"+string(deposit.ID)+"/approve", nil, 200)
		together("officer", "/commands", deposit, 200)
		g.restart()
	}
	g.call("second", "POST "+v1+"/commands", release, 409)
	release.Edits = deposit.Edits
	g.call("officer", "POST "+v1+"/commands", release, 409)
	// 1,000,000 + 100 − 1.
	g.expect("the collateral", get[api.Account](g, "viewer", "/accounts/ALFA-C").Collateral, "1000099.00")
	g.expect("commands, and those pending", []int{
		len(get[api.Commands](g, "viewer", "/commands").Commands),
		get[api.Status](g, "viewer", "/status").PendingCommands,
	}, "[2 0]")
}

func TestANewMemberTradesANewContractWithoutARestart(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	const trade = "NEW-P sells 5 GOLDF to BIG-P" // each is worth 200,000 and needs 40,000
	g.trade("ALFA-P sells 10 FUT to BIG-P", accepted)
	pending := g.submit("admin", `add accounts account=NEW-P member=NEW kind=own;
		add members member=NEW kind=individual status=active capital=20000000;
		add groups group=GOLD segment=derivatives reference=front scenarios=3
			fluctuation_pct=20 call_fluctuation_pct=10 decimals=2;
		add contracts symbol=GOLDF kind=future group=GOLD multiplier=200 expiry=2019-06-12 settlement=daily`, 202)
	g.trade(trade, "UNKNOWN_CONTRACT")
	g.approve("officer", pending, 200)
	g.trade(trade, "NO_PRICE")
	g.call("feed", "POST "+v1+"/prices", csv("symbol,close\nGOLDF,1000"), 200)
	g.trade(trade, accepted)
	for range 2 {
		g.trade("NEW-P sells 1 GOLDF to BIG-P", "LRI")
		g.expect("the LRIs", []any{
			g.limit("NEW", "LRI").Used, g.limit("NEW", "LRI").Level, g.limit("ALFA", "LRI").Used,
		}, "[200000.00 critical 1000000.00]")
		g.expect("the history", len(get[api.History](g, "viewer", "/members/NEW/history").Series), 3)
		g.restart()
	}
}
