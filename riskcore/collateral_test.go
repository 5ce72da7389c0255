package riskcore_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show how bonds and shares count as collateral, and how an unpaid amount uses up a limit. The market and
// its accounts are explained in fixture_test.go, and the syntax of the edits at edit, in amend_test.go.

// withSecurities makes G an equity group, and makes A and N equity-only accounts. BOND is priced at 110% of its face
// value, with a haircut of 5%. The share SPOT has a haircut of 20%, so each counts for 80. A clearing member's accounts
// may count 3,000 shares in all: 30% of a daily traded value of 1,000,000, at 100.
func (f fixture) withSecurities() fixture {
	f.Groups[0].Equity = true
	f.account("A").EquityOnly = true
	f.account("N").EquityOnly = true
	f.Securities = []market.Security{
		{Symbol: "BOND", Kind: market.Bond, HaircutPct: whole(5), Maturity: today + 1000},
		{Symbol: "SPOT", Kind: market.Share, HaircutPct: whole(20), DailyTradedValue: million},
	}
	f.Quotes = append(f.Quotes, market.Quote{Symbol: "BOND", Close: price("110")})
	return f
}

func expectCollateral(t *testing.T, core *riskcore.Core, id market.AccountID, want string) {
	t.Helper()
	if got := core.Exposure(id).Collateral.String(); got != want {
		t.Errorf("%s has %s of collateral, want %s", id, got, want)
	}
}

func TestSecuritiesCountAtTheLastPriceLessTheHaircut(t *testing.T) {
	core := newFixture().withSecurities().open(t)
	mustAmend(t, core,
		edit("deposit collateral account=A security=BOND units=10001"),
		edit("deposit collateral account=A security=SPOT units=100"))
	expectCollateral(t, core, "A", "18451.04") // 10,001 × 1.10 × 0.95 rounded down, and 100 × 80
	mustAmend(t, core, edit("deposit accounts account=A collateral=1000"))
	expect(t, core, trade("T1", "FUT", "20", "A", "B"), "accepted")
	if got := core.Exposure("A").Risk.String(); got != "548.96" { // 20,000 - 19,451.04
		t.Errorf("the risk is %s", got)
	}
	mustAmend(t, core, edit("set prices symbol=BOND last=100"), edit("set prices symbol=SPOT last=50"))
	expectCollateral(t, core, "A", "14500.95") // 10,001 × 0.95, 100 × 40, and 1,000 in cash
	mustAmend(t, core, edit("set securities security=BOND haircut_pct=100"))
	expectCollateral(t, core, "A", "5000.00")
	expectError(t, amend(core, edit("set prices symbol=BOND close=none last=none")), "cannot be valued")
}

func TestSharesCountOnlyForEquityDerivatives(t *testing.T) {
	f := newFixture().withSecurities()
	f.Pledges = []market.Pledge{
		{Account: "A", Security: "SPOT", Units: 100}, {Account: "A2", Security: "SPOT", Units: 100},
	}
	core := f.open(t)
	expectCollateral(t, core, "A2", "0.00")
	mustAmend(t, core, edit("set accounts account=A2 equity_only=yes"))
	expectCollateral(t, core, "A2", "8000.00")

	repo := trade("T1", "REPO", "1", "A", "B")
	expect(t, core, repo, "accepted")
	expectCollateral(t, core, "A", "0.00")
	expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "A", "C", ""), "accepted")
	expectCollateral(t, core, "A", "8000.00")
}

func TestSharesAreCappedByClearingMember(t *testing.T) {
	f := newFixture().withSecurities()
	f.account("B").EquityOnly = true
	f.Pledges = []market.Pledge{
		{Account: "A", Security: "SPOT", Units: 2000}, {Account: "N", Security: "SPOT", Units: 1000},
		{Account: "A2", Security: "SPOT", Units: 9000}, {Account: "B", Security: "SPOT", Units: 3001},
	}
	core := f.open(t)
	// A2's shares do not count, so M1 is exactly at the cap of 3,000. B is one share over it.
	expectCollateral(t, core, "A", "160000.00")
	expectCollateral(t, core, "B", "240000.00")
	// With 6,000 shares under M1, half of each account's count.
	mustAmend(t, core, edit("deposit collateral account=N security=SPOT units=3000"))
	expectCollateral(t, core, "A", "80000.00")
	expectCollateral(t, core, "N", "160000.00")
	// Under M3, N has a cap to itself.
	mustAmend(t, core, edit("set members member=N1 clearing_member=M3"))
	expectCollateral(t, core, "A", "160000.00")
	expectCollateral(t, core, "N", "240000.00")
}

func TestReleaseOfSecuritiesMustLeaveTheRiskCovered(t *testing.T) {
	f := newFixture().withSecurities()
	f.carry("A", "FUT", 8) // a risk of 8,000, which 100 shares cover
	f.Pledges = []market.Pledge{{Account: "A", Security: "SPOT", Units: 150}}
	core := f.open(t)
	expectError(t, amend(core, edit("release collateral account=A security=SPOT units=51")),
		"COP 80.00 of the risk of account A uncovered")
	expectError(t, amend(core, edit("release collateral account=A security=SPOT units=151")), "there is only 150")
	mustAmend(t, core, edit("release collateral account=A security=SPOT units=50"))
	// One command may swap them for something else.
	mustAmend(t, core,
		edit("release collateral account=A security=SPOT units=100"),
		edit("deposit accounts account=A collateral=8000"))
}

// M1 has room for 100 FUT, and its unpaid 30,000 takes the room of 30 until it is paid.
func TestUnpaidAmountTakesUpTheLRI(t *testing.T) {
	f := newFixture()
	tighten[riskcore.LRI](f)
	f.Payments = []market.Payment{{ID: "P1", Member: "M1", Due: today, Amount: 30_000 * market.Peso}}
	core := f.open(t)
	expect(t, core, trade("T1", "FUT", "71", "A", "B"), "LRI")
	expect(t, core, trade("T2", "FUT", "70", "A", "B"), "accepted")
	expectError(t, amend(core, edit("deposit payments payment=P1 paid=30000.01")), "must be from zero to the amount")
	mustAmend(t, core, edit("deposit payments payment=P1 paid=30000"))
	expect(t, core, trade("T3", "FUT", "30", "A", "B"), "accepted")
}
