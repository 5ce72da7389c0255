package riskcore_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show how a clearing member's three limits, the LRI, the LMC and the LOLE, reject trades and raise alerts.
// The market, its accounts and the helpers trade and expect are explained in fixture_test.go.

// tighten has a function for each limit, which shrinks that limit until M1 can sell exactly a hundred FUT. That takes
// 100 × 1,000 of the LRI, 100 × 550 of the LMC, or 100 × 10 units of the LOLE (30% of 3,000, and a GOLE of 100).
var tighten = map[riskcore.Limit]func(fixture){
	riskcore.LRI: func(f fixture) { f.member("M1").ExtraLRI = 100_000 * market.Peso },
	riskcore.LMC: func(f fixture) { f.member("M1").ExtraLMC = 55_000 * market.Peso },
	riskcore.LOLE: func(f fixture) {
		f.Delivery[0].AverageDailyVolume = whole(3000)
		f.GOLE = []market.GOLE{
			{Member: "M1", Underlying: "SPOT", Units: 100}, {Member: "M2", Underlying: "SPOT", Units: 1e6},
		}
	},
}

// eachLimit runs a subtest for each limit, on a fixture in which only that limit is tightened.
func eachLimit(t *testing.T, test func(t *testing.T, f fixture, limit string)) {
	for limit, change := range tighten {
		t.Run(string(limit), func(t *testing.T) {
			f := newFixture()
			change(f)
			test(t, f, string(limit))
		})
	}
}

// expectAlerts checks an outcome's alerts, each written like "M1 LRI 91%".
func expectAlerts(t *testing.T, outcome riskcore.Outcome, want ...string) {
	t.Helper()
	var got []string
	for _, u := range alertsOf(outcome) {
		got = append(got, fmt.Sprintf("%s %s %s%%", u.Member, u.Limit, u.Used.Shift(2).Div(u.Size)))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got the alerts %q, want %q", got, want)
	}
}

func TestLimitCoversEveryAccountOfTheClearingMember(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		core := f.open(t)
		expect(t, core, trade("own", "FUT", "50", "B", "A"), "accepted")
		expect(t, core, trade("client", "FUT", "30", "B", "A2"), "accepted")
		expect(t, core, trade("one too many", "FUT", "21", "B", "N"), limit+": clearing member M1")
		expect(t, core, trade("exactly on the limit", "FUT", "20", "B", "N"), "accepted")
	})
}

func TestMemberOverItsLimitMayNotAddToIt(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		f.carry("A", "FUT", -150)
		core := f.open(t)
		expect(t, core, trade("raises", "FUT", "1", "B", "A"), limit)
		expectAlerts(t, expect(t, core, trade("lowers", "FUT", "1", "A", "B"), "accepted"))
		expectAlerts(t, expect(t, core, trade("stays within the member", "FUT", "9", "A", "N"), "accepted"))
	})
}

func TestAlertModeAcceptsAndRaisesTheCall(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		f.Settings.Modes = allAlert
		core := f.open(t)
		sell := func(id riskcore.ReportID, quantity market.Numeral) riskcore.Outcome {
			return expect(t, core, trade(id, "FUT", quantity, "B", "A"), "accepted")
		}
		expectAlerts(t, sell("to 90", "90"))
		expectAlerts(t, sell("to 91", "1"), "M1 "+limit+" 91%")
		expectAlerts(t, sell("to 99", "8"))
		expectAlerts(t, sell("to 100", "1"), "M1 "+limit+" 100%")
		expectAlerts(t, sell("to 101", "1"), "M1 "+limit+" 101%")
		doubled := sell("to 200", "99")
		expectAlerts(t, doubled, "M1 "+limit+" 200%")
		if u := doubled.Alerts[0].Usage(); !u.Excess().Equal(u.Size) {
			t.Errorf("the call is for %s, want %s", u.Excess(), u.Size)
		}
		expectAlerts(t, sell("to 200", "99")) // a repeat raises no second alert
	})
}

func TestModeOfAMemberOverridesThatOfTheMarket(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		over := trade("T1", "FUT", "101", "B", "A")
		f.member("M1").Modes = allAlert
		expect(t, f.open(t), over, "accepted")
		f.Settings.Modes = allAlert
		f.member("M1").Modes = market.Modes{market.Reject, market.Reject, market.Reject}
		expect(t, f.open(t), over, limit)
	})
}

func TestAnnulmentPassesWhateverItDoesToALimit(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		core := f.open(t)
		hedge := trade("hedge", "FUT", "50", "A", "C")
		expect(t, core, hedge, "accepted")
		expect(t, core, trade("T2", "FUT", "130", "B", "A"), "accepted")
		// A correction that drops the hedge has the same effect, but is not exempt from the limits.
		expect(t, core, correction("hedge", trade("T3", "FUT", "1", "C", "B")), limit+": clearing member M1")
		expectAlerts(t, expect(t, core, annulment(hedge), "accepted"), "M1 "+limit+" 130%")
	})
}

// Each step but the last takes away one more limit, going from the last check to the first, so the newest shortfall
// must give the reason. The last step puts M1's LRI in alert mode, which uncovers M2's again.
func TestEachLimitIsCheckedOnBothSidesBeforeTheNext(t *testing.T) {
	f := newFixture()
	r := trade("T1", "FUT", "1", "A", "B")
	for _, step := range []struct {
		want    string
		tighten func()
	}{
		{"LOLE: clearing member M2", func() { f.Delivery[0].LOLEPct = zero }},
		{"LMC: clearing member M2", func() { f.member("M2").ExtraLMC = 0 }},
		{"LMC: clearing member M1", func() { f.member("M1").ExtraLMC = 0 }},
		{"LRI: clearing member M2", func() { f.member("M2").ExtraLRI = 0 }},
		{"LRI: clearing member M1", func() { f.member("M1").ExtraLRI = 0 }},
		{"LRI: clearing member M2", func() { f.member("M1").Modes[market.LRI.Index()] = market.Alert }},
	} {
		step.tighten()
		expect(t, f.open(t), r, step.want)
	}
}

func TestSizeAndUseOfEachLimit(t *testing.T) {
	f := newFixture()
	*f.member("M1") = market.Member{
		ID: "M1", Kind: market.General, Status: market.Active,
		Capital: 1_000_000_50, IndividualMargin: 300_00, ExtraLRI: 20_00, ExtraLMC: 40_00, // in centavos
		StandbyOrdered: 7_00, StandbyIssued: 2_00,
	}
	f.GOLE = []market.GOLE{{Member: "M1", Underlying: "SPOT", Units: 5}}
	// A's surplus does not cover N, and A's long position does not offset N's short one.
	// No single scenario hurts both.
	f.account("A").Collateral = million
	f.carry("A", "FUT", 10)
	f.carry("N", "FUT", -3)
	// The LRI is 1% of the capital + 300 + 20 + 7 - 2, and N uses 3 × 1,000 of it.
	// The LMC is 8% of the capital + 300 + 40 + 7 - 2, and A uses 10 × 450 of it.
	// The LOLE is 30% of 1,000,000 + 5, and N uses 3 × 10 of it.
	got := fmt.Sprint(f.open(t).Limits()[:3])
	if want := "[{M1 LRI  10325.01 3000} {M1 LMC  80345.04 4500} {M1 LOLE SPOT 300005 30}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// With a LOLE of zero, a sale is rejected only if the future expires within the delivery window of 21 days.
func TestDeliveryWindow(t *testing.T) {
	for days, want := range map[market.Date]string{0: "LOLE", 21: "LOLE", 22: "accepted"} {
		f := newFixture()
		f.Delivery[0].LOLEPct = zero
		f.contract("FUT").Expiry = today + days
		expect(t, f.open(t), trade(riskcore.ReportID(fmt.Sprint(days, " days")), "FUT", "1", "A", "B"), want)
	}
}

func TestOverTheCounterTradeMustBeFundedToTheCentavo(t *testing.T) {
	f := newFixture().funded()
	r := trade("T1", "NDF", "1", "A", "B")
	f.account("B").Collateral = 1000 * market.Peso
	expect(t, f.open(t), r, "accepted")
	f.account("B").Collateral--
	expect(t, f.open(t), r, "COLLATERAL: account B")

	f.carry("B", "FUT", 1)
	expect(t, f.open(t), trade("with itself", "NDF", "1", "B", "B"), "COLLATERAL: account B")
}

func TestHugeTradesNeverWrap(t *testing.T) {
	const maxQuantity = "1000000000000000"
	t.Run("amount", func(t *testing.T) {
		f := newFixture()
		f.Settings.Modes = allAlert
		core := f.open(t)
		before := core.State()
		costly := trade("costly", "FUT", maxQuantity, "A", "B")
		costly.Price = "999999999.99"
		expect(t, core, costly, "OUT_OF_RANGE")
		expect(t, core, trade("a margin of 10^14", "FUT", "100000000000", "A", "B"), "OUT_OF_RANGE")
		expectSameLines(t, "after the rejections", core.State(), before)
		expect(t, core, trade("just below", "FUT", "99999999999", "A", "B"), "accepted")
		expectMargin(t, core, "A", "99999999999000")
	})
	t.Run("position", func(t *testing.T) {
		f := newFixture()
		f.Settings.Modes = allAlert
		f.contract("FUT").Multiplier = one.Shift(-9)
		f.contract("FUT").DeliveryUnits = market.MaxQuantity
		core := f.open(t)
		expect(t, core, trade("T1", "FUT", maxQuantity, "A", "B"), "accepted")
		expect(t, core, trade("T2", "FUT", "1", "A", "C"), "OUT_OF_RANGE")
		if lole := core.Limits()[5]; !lole.Used.Equal(one.Shift(30)) {
			t.Errorf("got %v, want M2 to use 10^30 of its LOLE", lole)
		}
		sale := trade("T3", "FUT", "1", "C", "A")
		expect(t, core, sale, "accepted")
		expect(t, core, trade("T4", "FUT", "1", "A", "C"), "accepted")
		expect(t, core, annulment(sale), "OUT_OF_RANGE")
	})
	t.Run("carried", func(t *testing.T) {
		f := newFixture()
		f.carry("A", "FUT", market.MaxQuantity)
		_, err := riskcore.New(f.Market)
		expectError(t, err, "account A needs a margin of COP 10^14 or more")
		f.carry("A", "FUT", 1)
		_, err = riskcore.New(f.Market)
		expectError(t, err, "the rows of account A in FUT add up to more than")
	})
}
