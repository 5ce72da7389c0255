package riskcore_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests amend a running core's market, as an operator's commands do: deposits, releases, halts and new rows. The
// fixed market and its accounts are explained in fixture_test.go, and the random days in random_market_test.go.

// edit formats its arguments as fmt.Sprintf does, and parses the result as "ACTION TABLE column=value ...". For
// example, "deposit accounts account=A collateral=5" adds COP 5 to the collateral of the account A.
func edit(format string, args ...any) market.Edit {
	words := strings.Fields(fmt.Sprintf(format, args...))
	e := market.Edit{Action: market.Action(words[0]), Table: market.Table(words[1]), Row: map[string]string{}}
	for _, cell := range words[2:] {
		column, value, _ := strings.Cut(cell, "=")
		e.Row[column] = value
	}
	return e
}

func mustAmend(t *testing.T, core *riskcore.Core, edits ...market.Edit) {
	t.Helper()
	if err := amend(core, edits...); err != nil {
		t.Fatal(err)
	}
}

// command draws the edits of one operator's command. Some commands change margins, some add rows, and some do neither.
// number makes the ids of new rows unique.
func (gen *generator) command(number int) []market.Edit {
	m := gen.market
	account := pick(gen, tradingAccounts...)
	member := pick(gen, "M1", "M2", "M3")
	group := pick(gen, m.Groups[:2]...).ID
	return pick(gen,
		priceEdits(gen.priceChange()),
		[]market.Edit{
			edit("%s accounts account=%s collateral=%d", pick(gen, "deposit", "release"), account, 1+gen.IntN(900_000)),
		},
		[]market.Edit{
			edit("%s members member=%s extra_lri=%d", pick(gen, "deposit", "release"), member, 1+gen.IntN(3_000_000)),
		},
		[]market.Edit{
			edit("deposit gole member=%s underlying=%s units=500", member, pick(gen, m.Delivery...).Underlying),
		},
		[]market.Edit{
			edit("set members member=%s status=%s lri_mode=%s",
				member, pick(gen, "active", "reduce_only"), pick(gen, "alert", "none")),
		},
		[]market.Edit{edit("set members member=N1 clearing_member=%s", member)},
		[]market.Edit{edit("set groups group=%s fluctuation_pct=%d", group, 2+gen.IntN(10))},
		[]market.Edit{edit("set settings name=interest_rate_pct value=%d", gen.IntN(10))},
		[]market.Edit{
			edit("set delivery underlying=%s window_days=%d", pick(gen, m.Delivery...).Underlying, gen.IntN(90)),
		},
		[]market.Edit{
			edit("add members member=NEW%d kind=general status=active", number),
			edit("add accounts account=NEW%d-P member=NEW%[1]d kind=own", number),
			edit("add contracts symbol=NEW%d kind=future group=%s multiplier=10 expiry=%s settlement=daily",
				number, group, gen.today+market.Date(5+number)),
			edit("set prices symbol=NEW%d close=100", number),
		},
	)
}

func TestAmendingBesideTradesGivesWhatARestartWould(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, gen.market)
		var records []riskcore.Record
		var changes []riskcore.Change
		// Trades arrive every time that the amendment releases the core's lock.
		withLock := func(do func()) {
			for range gen.IntN(6) {
				r := gen.report(records)
				if outcome := core.Decide(r); !outcome.Repeat {
					records = append(records, riskcore.Record{Report: r, Decision: outcome.Decision})
					changes = append(changes, records[len(records)-1])
				}
			}
			do()
		}
		amended := 0
		for number := range 25 {
			patch, _, err := core.Market().Edit(gen.command(number))
			if err != nil {
				expectError(t, err, "cannot release")
				continue
			}
			revision, err := riskcore.Revise(core, patch, withLock)
			if err != nil {
				t.Fatal(err)
			}
			withLock(func() {
				before := core.State()
				if err = revision.Commit(); err != nil {
					expectError(t, err, "the release would leave")
					expectSameLines(t, "after a refusal", core.State(), before)
				} else {
					amended++
					changes = append(changes, riskcore.Amendment{Patch: *patch})
				}
			})

			restored, err := riskcore.Resume(riskcore.Snapshot{Market: gen.market}, inOrder(changes))
			if err != nil {
				t.Fatal(err)
			}
			expectSameLines(t, fmt.Sprint("after command ", number), core.State(), restored.State())
			if !sameUsages(core.Limits(), restored.Limits()) {
				t.Fatalf("after command %d the limits are %v, and restored %v",
					number, core.Limits(), restored.Limits())
			}
		}
		if amended == 0 {
			t.Fatal("nothing was amended")
		}
	})
}

func TestARevisionThatWasOvertakenIsRefused(t *testing.T) {
	core := newFixture().open(t)
	patch, _, _ := core.Market().Edit([]market.Edit{edit("deposit accounts account=A collateral=1")})
	revision, _ := riskcore.Revise(core, patch, riskcore.NoLock)
	mustAmend(t, core, edit("deposit accounts account=B collateral=1"))
	expectError(t, revision.Commit(), "another amendment")
}

func TestAReleaseMustLeaveTheRiskCovered(t *testing.T) {
	f := newFixture()
	f.carry("A", "FUT", 10)  // a risk of 10,000, and 4,500 of the LMC
	f.carry("B", "FUT", -10) // a risk of 10,000, 5,500 of the LMC, and 100 units
	f.account("A").Collateral = 12_000 * market.Peso
	f.member("M2").ExtraLRI = 9_000 * market.Peso
	f.member("M2").ExtraLMC = 4_000 * market.Peso
	f.member("M2").IndividualMargin = 2_000 * market.Peso
	f.Delivery[0].AverageDailyVolume = whole(100)
	f.GOLE = []market.GOLE{{Member: "M2", Underlying: "SPOT", Units: 80}}

	// So A has 2,000 to spare. M2's LRI is 11,000, its LMC 6,000, and its LOLE 30 + 80 units.
	for _, c := range []struct{ release, most, tooMuch, cause string }{
		{"accounts account=A collateral", "2000", "2000.01", "COP 0.01 of the risk of account A uncovered"},
		{"members member=M2 extra_lri", "1000", "1000.01", "M2 above its LRI by 0.01"},
		{"members member=M2 extra_lmc", "500", "501", "M2 above its LMC by 1"},
		{"members member=M2 individual_margin", "500", "600", "M2 above its LMC by 100"},
		{"gole member=M2 underlying=SPOT units", "10", "11", "M2 above its LOLE by 1"},
	} {
		// A price in the same command makes the amendment value every account again, in a shadow ledger.
		for _, with := range [][]market.Edit{nil, {edit("set prices symbol=REPO last=99")}} {
			core := f.open(t)
			expectError(t, amend(core, append(with, edit("release %s=%s", c.release, c.tooMuch))...), c.cause)
			mustAmend(t, core, append(with, edit("release %s=%s", c.release, c.most))...)
		}
	}

	// Setting an amount lower is a release too. Issuing a stand-by letter is not, whatever it does to the limit.
	core := f.open(t)
	expectError(t, amend(core, edit("set accounts account=A collateral=0")), "uncovered")
	mustAmend(t, core, edit("deposit members member=M2 standby_issued=50000"))
}

func TestAnAmendmentMayNotLeaveAContractWithoutAValue(t *testing.T) {
	expectError(t, amend(newFixture().open(t), edit("set prices symbol=CALL volatility_pct=none")),
		"contract CALL could no longer be valued")
}

func TestHaltOfTheMarketOrOfAVenue(t *testing.T) {
	core := newFixture().funded().open(t)
	first := trade("1", "FUT", "1", "A", "B")
	second := trade("2", "FUT", "1", "A", "B")
	expect(t, core, first, "accepted")
	expect(t, core, second, "accepted")

	mustAmend(t, core, edit("set settings name=halted value=yes"))
	expect(t, core, trade("3", "FUT", "1", "A", "B"), "HALTED: the market is halted")
	expect(t, core, correction("1", trade("4", "FUT", "2", "A", "B")), "HALTED")
	expect(t, core, first, "accepted") // a repeat
	expect(t, core, annulment(first), "accepted")

	mustAmend(t, core, edit("set settings name=halted value=no"), edit("set venues venue=BVC halted=yes"))
	expect(t, core, annulment(second), "HALTED: the venue is halted")
	repo := trade("5", "REPO", "1", "A", "B")
	repo.Venue = "SEN"
	expect(t, core, repo, "accepted")
}

func TestReduceOnlyMemberMayOnlyShrinkItsPositions(t *testing.T) {
	f := newFixture().funded()
	f.carry("A", "FUT", 10)
	f.carry("N", "FUT", -10)
	core := f.open(t)
	opened := trade("repo", "REPO", "5", "A", "B")
	expect(t, core, opened, "accepted")
	mustAmend(t, core, edit("set members member=M1 status=reduce_only"))

	later := trade("", "REPO", "1", "B", "A")
	later.EndDate += 7
	for i, c := range []struct {
		report riskcore.Report
		want   string
	}{
		{trade("", "FUT", "1", "A", "B"), "REDUCE_ONLY: member M1"},
		{trade("", "FUT", "11", "B", "A"), "REDUCE_ONLY: member M1"}, // it would turn long 10 into short 1
		{trade("", "FUT", "1", "B", "A2"), "REDUCE_ONLY: member M1"}, // another account's position is no help
		{trade("", "FUT", "1", "B", "N"), "REDUCE_ONLY: clearing member M1"},
		{trade("", "CALL", "1", "B", "A"), "REDUCE_ONLY"}, // a hedge is a new position too
		{later, "REDUCE_ONLY"}, // another end date is another position
		{correction("repo", trade("", "REPO", "6", "A", "B")), "REDUCE_ONLY"},
		{correction("repo", trade("", "REPO", "4", "A", "B")), "accepted"},
		{trade("", "REPO", "4", "B", "A"), "accepted"},
		{trade("", "FUT", "4", "N", "A"), "accepted"},
		{trade("", "FUT", "6", "B", "A"), "accepted"},
		{trade("", "FUT", "1", "B", "A"), "REDUCE_ONLY"},
	} {
		c.report.ID = riskcore.ReportID(fmt.Sprint(i))
		expect(t, core, c.report, c.want)
	}
}

// Each trade takes 10% of M1's LRI, so only the sixth crosses a warning level of 50%.
func TestTheWarningLevelIsASetting(t *testing.T) {
	f := newFixture()
	f.member("M1").ExtraLRI = 10_000 * market.Peso
	core := f.open(t)
	mustAmend(t, core, edit("set settings name=warning_pct value=50"))
	for i, alerts := range []int{0, 0, 0, 0, 0, 1, 0} {
		r := trade(riskcore.ReportID(fmt.Sprint(i)), "FUT", "1", "A", "B")
		got := expect(t, core, r, "accepted").Alerts
		if len(got) != alerts {
			t.Errorf("at %d0%%: got the alerts %v", i+1, got)
		}
	}
}

func TestANewAccountHasItsCollateralAtOnce(t *testing.T) {
	core := newFixture().open(t)
	mustAmend(t, core, edit("add accounts account=NEW member=%s kind=client collateral=5", core.Market().Members[0].ID))
	if got := core.Exposure("NEW").Collateral.String(); got != "5.00" {
		t.Errorf("the new account has %s of collateral", got)
	}
}
