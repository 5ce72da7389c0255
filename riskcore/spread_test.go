package riskcore_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover spreads: reports with several legs, which are accepted or rejected as a whole. A roll is a spread
// that closes a position in one expiry and opens it in another. The market, its accounts and the helpers trade and
// expect are explained in fixture_test.go.

// withNext lists NEXT, which is FUT a week earlier, so that both are within the LOLE's window.
// A time spread costs COP 100, on top of the 1,000 of each contract that is not in one.
func (f fixture) withNext() fixture {
	next := *f.contract("FUT")
	next.Symbol = "NEXT"
	next.Expiry -= 7
	f.Contracts = append(f.Contracts, next)
	f.Quotes = append(f.Quotes, market.Quote{Symbol: "NEXT", Close: price("100")})
	f.Groups[0].SpreadFactor = whole(1)
	f.Groups[0].SpreadMinimum = whole(1)
	return f
}

// spread returns a spread with legs such as "+10 FUT", in which the buyer buys, and "-10 NEXT", in which it sells. Each
// leg is at the price of 100. The report's own terms, which only label it, are not those of a valid trade.
func spread(id riskcore.ReportID, buyer, seller market.AccountID, legs ...string) riskcore.Report {
	r := trade(id, "LABEL", "0.5", buyer, seller)
	r.Price = "-19.83"
	for _, leg := range legs {
		quantity, symbol, _ := strings.Cut(leg[1:], " ")
		r.Legs = append(r.Legs, riskcore.Leg{
			Symbol: market.Symbol(symbol), Maturity: today + 30, EndDate: today + 30,
			Quantity: market.Numeral(quantity), Price: "100", Sold: leg[0] == '-',
		})
	}
	return r
}

// expectPositions checks an account's positions, each written like "+10 FUT", in any order.
func expectPositions(t *testing.T, core *riskcore.Core, id market.AccountID, want ...string) {
	t.Helper()
	a, _ := core.Account(id)
	var got []string
	for _, h := range a.Positions {
		got = append(got, strings.TrimSpace(fmt.Sprintf("%+d %s %s", h.Quantity, h.Symbol, h.Expiry)))
	}
	slices.Sort(got)
	if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("%s holds %q, want %q", id, got, want)
	}
}

func TestMemberAtItsLimitCanRoll(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		f = f.withNext()
		f.carry("A", "FUT", -100)
		core := f.open(t)
		expect(t, core, trade("far leg first", "NEXT", "100", "B", "A"), limit)
		before := core.State()
		expect(t, core, spread("one too many", "A", "B", "-101 NEXT", "+100 FUT"), limit+": clearing member M1")
		expectSameLines(t, "after the rejection", core.State(), before)

		roll := spread("roll", "A", "B", "-100 NEXT", "+100 FUT")
		if got := expect(t, core, roll, "accepted"); got.Registration != 1 {
			t.Errorf("got %+v", got)
		}
		expectPositions(t, core, "A", "-100 NEXT")
		expectPositions(t, core, "B", "+100 NEXT", "-100 FUT")
		expectMargin(t, core, "A", "100000")
		expectMargin(t, core, "B", "10000") // 100 contracts of 100 units, at a peso for each spread
		if got := expect(t, core, trade("after", "FUT", "1", "B", "C"), "accepted"); got.Registration != 2 {
			t.Errorf("got %+v", got)
		}
	})
}

func TestBadSpreadSaysWhatIsWrongAndBooksNothing(t *testing.T) {
	f := newFixture().withNext()
	f.contract("NEXT").MaxQuantity = 50
	f.account("C").OTC = false
	core := f.open(t)
	before := core.State()
	weekend := spread("", "A", "B", "+1 NDF", "-1 NDF")
	weekend.Legs[0].Maturity = date("2019-02-16")
	weekend.Legs[1].Maturity = date("2019-02-18")
	offTick := spread("", "A", "B", "+51 NEXT", "-1 FUT")
	offTick.Legs[1].Price = "100.005"
	tooMany := spread("", "A", "B", slices.Repeat([]string{"+1 FUT"}, 13)...)
	nextTwice := spread("", "A", "B", "+30 NEXT", "-1 FUT", "+30 NEXT")
	for want, r := range map[string]riskcore.Report{
		"BAD_SPREAD: a spread has from 2 to 12 legs, and this has 1":  spread("", "A", "B", "+1 FUT"),
		"BAD_SPREAD: a spread has from 2 to 12 legs, and this has 13": tooMany,
		"BAD_SPREAD: legs 1 and 3 have the same contract and expiry":  nextTwice,
		"BAD_SPREAD: legs 1 and 2 have the same contract and expiry":  weekend,
		"UNKNOWN_CONTRACT: leg 2: no contract has this symbol":        spread("", "Z", "B", "+0 FUT", "-1 NONE"),
		"UNKNOWN_ACCOUNT: account Y":                                  spread("", "Y", "Z", "-1 FUT", "+1 NEXT"),
		"ACCOUNT_NOT_ENABLED: account C":                              spread("", "A", "C", "+1 FUT", "-1 NDF"),
		"BAD_QUANTITY: leg 2: not a positive whole number":            spread("", "A", "B", "+1 FUT", "-1.5 NEXT"),
		"BAD_PRICE: leg 2: not a multiple of the tick, 0.01":          offTick,
		"VOLUME_FILTER: leg 2: above the contract's maximum quantity": spread("", "A", "B", "+51 FUT", "-51 NEXT"),
		"COLLATERAL: account A":                                       spread("", "A", "B", "-2 FUT", "+1 NDF"),
	} {
		r.ID = riskcore.ReportID(want)
		expect(t, core, r, want)
		if again := expect(t, core, r, want); !again.Repeat {
			t.Errorf("%s was decided twice", want)
		}
	}
	expectSameLines(t, "after the rejections", core.State(), before)
}

func TestEachLegKeepsTheExpiryThatItWasBookedUnder(t *testing.T) {
	f := newFixture().funded()
	core := f.open(t)
	opening := core.Figures()
	strip := spread("T1", "A", "B", slices.Repeat([]string{"+1 NDF"}, riskcore.MaxLegs)...)
	var want []string
	for i := range strip.Legs {
		saturday := date("2019-07-06") + market.Date(14*i)
		strip.Legs[i].Maturity = saturday
		want = append(want, fmt.Sprint("+1 NDF ", f.Calendar().Following(saturday)))
	}
	expect(t, core, strip, "accepted")
	expectPositions(t, core, "A", want...)

	// A restart books what was recorded, although one of those days is a holiday by then.
	f.Closures = []market.Closure{{Date: date("2019-07-22")}}
	restored := f.open(t)
	if err := riskcore.Restore(restored, changesOf(core.Tape().At(1))); err != nil {
		t.Fatal(err)
	}
	expectPositions(t, restored, "A", want...)
	expect(t, restored, annulment(strip), "accepted")
	expectSameLines(t, "annulled", restored.Figures(), opening)
}

func TestRepeatComparesTheLegs(t *testing.T) {
	core := newFixture().withNext().open(t)
	first := expect(t, core, spread("T1", "A", "B", "+10 FUT", "-10 NEXT"), "accepted")
	relabelled := spread("T1", "A", "B", "+10.0 FUT", "-10 NEXT")
	relabelled.Symbol = "OTHER"
	relabelled.Price = "1"
	for _, r := range []riskcore.Report{relabelled, spread("T1", "B", "A", "-10 FUT", "+10 NEXT")} {
		if again := core.Decide(r); !again.Repeat || again.Decision != first.Decision {
			t.Errorf("%+v got %+v", r, again)
		}
	}
	repriced := spread("T1", "A", "B", "+10 FUT", "-10 NEXT")
	repriced.Legs[1].Price = "101"
	for _, r := range []riskcore.Report{
		repriced,
		spread("T1", "A", "B"),
		trade("T1", "FUT", "10", "A", "B"),
		spread("T1", "A", "B", "+10 FUT", "+10 NEXT"),
		spread("T1", "B", "A", "+10 FUT", "-10 NEXT"),
		spread("T1", "A", "B", "+10 FUT", "-11 NEXT"),
		spread("T1", "A", "C", "+10 FUT", "-10 NEXT"),
		spread("T1", "A", "B", "+10 FUT", "-10 CALL"),
		spread("T1", "A", "B", "+10 FUT", "-10 NEXT", "+1 CALL"),
	} {
		expect(t, core, r, "DUPLICATE_ID")
	}
	expectPositions(t, core, "A", "+10 FUT", "-10 NEXT")
}

func TestSpreadAndOutrightCorrectEachOther(t *testing.T) {
	core := newFixture().withNext().open(t)
	opening := core.Figures()
	expect(t, core, trade("T1", "FUT", "7", "A", "B"), "accepted")
	expect(t, core, correction("T1", spread("T2", "A", "C", "+3 FUT", "-6 NEXT")), "accepted")
	expect(t, core, correction("T2", spread("T3", "A", "C", "+3 FUT", "-6 NONE")), "UNKNOWN_CONTRACT")
	expectPositions(t, core, "A", "+3 FUT", "-6 NEXT")
	expectPositions(t, core, "B")
	last := correction("T2", trade("T4", "NEXT", "2", "A", "B"))
	expect(t, core, last, "accepted")
	expectPositions(t, core, "A", "+2 NEXT")
	expectPositions(t, core, "C")

	// An annulment's own legs are not read.
	undo := annulment(last)
	undo.Legs = make([]riskcore.Leg, 1)
	expect(t, core, undo, "accepted")
	expectSameLines(t, "annulled", core.Figures(), opening)
}

func TestMemberThatMayOnlyReduceCannotRoll(t *testing.T) {
	f := newFixture().withNext()
	f.member("M1").Status = market.ReduceOnly
	f.carry("A", "FUT", 10)
	f.carry("A", "NEXT", -4)
	core := f.open(t)
	expect(t, core, spread("T1", "A", "B", "-10 FUT", "+10 NEXT"), "REDUCE_ONLY: member M1")
	expect(t, core, spread("T2", "A", "B", "-4 FUT", "+4 NEXT"), "accepted")
}

func TestLargestQuantityOfASpreadKeepsItsProportions(t *testing.T) {
	f := newFixture().withNext()
	f.member("M1").ExtraLRI = 100_000 * market.Peso
	core := f.open(t)
	// Each spread of 2 against 3 needs 1,000 for the odd contract and 200 for the two pairs, and 83 × 1,200 is 99,600.
	for _, zeros := range []string{"00", "00.", "00.00", "00000000000000000000"} {
		e := core.WhatIf(spread("", "A", "B", "+2"+zeros+" FUT", "-3"+zeros+" NEXT")).Explain()
		if e.LargestQuantity != 83 {
			t.Errorf("got %+v", e)
		}
	}
	// All 100 spreads need 120,000, which is 20,000 more than the limit.
	e := core.WhatIf(spread("", "A", "B", "+200 FUT", "-300 NEXT")).Explain()
	if len(e.Deposits) != 1 || e.Deposits[0].Account != "A" || !e.Deposits[0].Amount.Equal(whole(20_000)) {
		t.Errorf("got %+v", e.Deposits)
	}
}

// ofLeg narrows a transfer to one leg of a spread. Legs count from 1.
func ofLeg(leg int, request riskcore.TransferRequest) riskcore.TransferRequest {
	request.Leg = leg
	return request
}

func TestSpreadTransfersWholeOrLegByLeg(t *testing.T) {
	core := newFixture().withNext().withDaily().open(t)
	opening := core.Figures()
	t1 := spread("T1", "D", "B", "-10 FUT", "+20 NEXT")
	expectRefusal := func(request riskcore.TransferRequest, want string) {
		t.Helper()
		_, _, err := core.TransferReport(request)
		expectError(t, err, want)
	}
	expect(t, core, t1, "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "4"), "accepted")
	expectPositions(t, core, "A", "-4 FUT", "+8 NEXT")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "7"),
		"BAD_MOVE: leg 1: the account holds less of the trade")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "0.5"), "BAD_QUANTITY")
	expectTransfer(t, core, ofLeg(1, sideOfT1(riskcore.Allocate, "D", "A2", "1")), "accepted")
	expectPositions(t, core, "D", "-5 FUT", "+12 NEXT")

	expectRefusal(sideOfT1(riskcore.Allocate, "D", "A", ""), "holds 5 whole spreads and more of some legs")
	expectRefusal(sideOfT1(riskcore.Transfer, "A2", "A", ""), "holds only some legs")
	expectRefusal(ofLeg(2, sideOfT1(riskcore.Transfer, "A2", "A", "")), "holds nothing")
	expectRefusal(ofLeg(3, sideOfT1(riskcore.Allocate, "D", "A", "")), "no leg 3; its legs are 1 to 2")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "5"), "accepted")
	expectTransfer(t, core, ofLeg(2, sideOfT1(riskcore.Allocate, "D", "A2", "")), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.Transfer, "A2", "A", ""), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "B", "C", "3"), "accepted")
	expectPositions(t, core, "D")
	expectPositions(t, core, "A", "-10 FUT", "+20 NEXT")
	expectPositions(t, core, "C", "+3 FUT", "-6 NEXT")

	var got []string
	for _, h := range core.Holders(1) {
		got = append(got, fmt.Sprint(h.Leg, " ", h.Symbol, " ", h.ID, " ", h.Sold, " ", h.Quantity))
	}
	want := []string{ // the leg, its symbol, the account, whether it sold, and the quantity
		"1 FUT B false 7", "1 FUT C false 3", "1 FUT A true 10",
		"2 NEXT A false 20", "2 NEXT B true 14", "2 NEXT C true 6",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the holders are %q, want %q", got, want)
	}
	got = nil
	for _, h := range t1.SpreadHolders(core.Holders(1)) {
		got = append(got, fmt.Sprint(h.ID, " ", h.Sold, " ", h.Quantity))
	}
	if want := []string{"A false 10", "B true 7", "C true 3"}; !slices.Equal(got, want) {
		t.Errorf("the holders of whole spreads are %q, want %q", got, want)
	}
	expect(t, core, annulment(t1), "accepted")
	expectSameLines(t, "annulled", core.Figures(), opening)

	expect(t, core, trade("T2", "FUT", "1", "D", "B"), "accepted")
	expectRefusal(riskcore.TransferRequest{Venue: "BVC", Trade: "T2", Leg: 1, From: "D"}, "not a spread")
}

func TestRollTransfersOnItsNetEffect(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		f = f.withNext()
		f.carry("A", "FUT", -100)
		f.member("M3").Modes = allAlert
		core := f.open(t)
		expect(t, core, spread("T1", "C", "B", "-100 NEXT", "+100 FUT"), "accepted")
		expectTransfer(t, core, ofLeg(1, sideOfT1(riskcore.GiveUp, "C", "A", "")), limit+": clearing member M1")
		expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "C", "A", ""), "accepted")
		expectPositions(t, core, "A", "-100 NEXT")
	})
}

// A transferred spread leaves the book as if each leg had been traded with the new account. That includes a repo's
// lots, whose direction follows the side of the leg and not that of the spread.
func TestTransferredSpreadIsAsIfItsLegsWereTradedThere(t *testing.T) {
	for _, symbols := range [][2]string{{"REPO", "CALL"}, {"NDF", "REPO"}} {
		f := newFixture().withDaily().funded()
		transferred, direct := f.open(t), f.open(t)
		bought := market.Symbol(symbols[0])
		sold := market.Symbol(symbols[1])
		expect(t, transferred, spread("T1", "D", "B", "+10 "+symbols[0], "-10 "+symbols[1]), "accepted")
		expectTransfer(t, transferred, sideOfT1(riskcore.Allocate, "D", "A", ""), "accepted")
		expectTransfer(t, transferred, sideOfT1(riskcore.GiveUp, "B", "C", "4"), "accepted")
		expectTransfer(t, transferred, ofLeg(2, sideOfT1(riskcore.GiveUp, "B", "C", "1")), "accepted")
		for _, r := range []riskcore.Report{
			trade("T1", bought, "6", "A", "B"), trade("T2", bought, "4", "A", "C"),
			trade("T3", sold, "5", "B", "A"), trade("T4", sold, "5", "C", "A"),
		} {
			expect(t, direct, r, "accepted")
		}
		expectSameLines(t, fmt.Sprint(symbols), transferred.Figures(), direct.Figures())
	}
}
