package dayend_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check the daily close: its prices, its sweep of the daily accounts, its payments and its corporate
// events. fixture_test.go explains the accounts and the notation.

// expectMissing checks that the day cannot close, for lack of exactly these prices.
func (f *fixture) expectMissing(want ...string) {
	f.Helper()
	_, err := dayend.Close(f.Copy())
	got, _ := errors.AsType[dayend.MissingPrices](err)
	if !slices.EqualFunc(got, want, func(p dayend.MissingPrice, name string) bool { return p.String() == name }) {
		f.Fatalf("got %v, want %q", err, want)
	}
}

func TestCloseChangesNothingAndRepeatsItself(t *testing.T) {
	t.Parallel()
	m := must(sample.Load())
	m.Events = []market.CorporateEvent{
		{Underlying: "ECOPETROL", Date: date("2019-01-17"), Factor: number("2"), PositionFactor: 2},
	}
	f := newFixture(t, m)
	f.price("TRMH19F,3160", "IBR,4.26")
	f.tradeBetween("M001-D", seller, "ECOH19F 5 2950")
	state := func() string {
		return fmt.Sprint(string(must(json.Marshal(f.Market()))), f.Copy().Accounts, f.Limits())
	}
	before := state()
	first := must(dayend.Close(f.Copy()))
	if state() != before {
		t.Error("a preview changed the core")
	}
	if second := must(dayend.Close(f.Copy())); !reflect.DeepEqual(first.Reports, second.Reports) {
		t.Error("a second close differs")
	}
}

func TestMissingPricesAreNamed(t *testing.T) {
	t.Parallel()
	m := sampleOf("TRM", "ECO0", "NDF", "OISIBR")
	m.Settings.RequirePrices = true
	f := newFixture(t, m)
	for _, terms := range []string{
		"TRMH19F 1 3150", "ECO0H19CE0290000 1 190", "NDF 1 3138 2019-01-17", "OISIBR1M-20190116 1 4.25",
	} {
		f.trade(terms)
	}
	const last = "today's last price of "
	f.expectMissing(last+"ECOPETROL", last+"NDF", last+"OISIBR1M-20190116", last+"TRMH19F")
	sendPrices := func() { f.price("ECOPETROL,2930", "OISIBR1M-20190116,4.25", "TRMH19F,3150") }
	sendPrices()
	f.edit(market.Set, market.TablePrices, "symbol,expiry,last", "NDF,2019-01-17,3138")
	f.close()
	sendPrices()
	f.expectMissing(last + "TRM")
	f.price("TRM,3140")
	f.close()
	sendPrices()
	f.expectMissing("the fixing of IBR on 2019-01-18") // the swap has started
}

func TestSwapCannotEndWithoutItsFixings(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("OISFOR"))
	f.trade("OISFOR1M-20190116 1 4.25")
	for ; f.today() < date("2019-02-15"); f.close() {
		if f.today() != date("2019-01-25") {
			f.price("IBR,4.25")
		}
	}
	f.expect(dayend.Events, "stale_price IBR",
		"2019-01-25 stale_price IBR it has no fixing today, which a swap will need before it can end")
	f.expectMissing("the fixing of IBR on 2019-01-25", "the fixing of IBR on 2019-02-15")
	f.edit(market.Add, market.TableFixings, "index,date,rate_pct", "IBR,2019-01-25,4.25", "IBR,2019-02-15,4.25")
	f.price("IBR,9") // a fixing that was given stands
	f.close()
	// 4.25% compounds to 4.258% over these 33 days: 500,000,000 · 0.008% · 33/360.
	f.expect(dayend.Settlement, buyer, "2019-02-15 M001-P expiry 3666.67")
	if kept := f.Market().Fixings; len(kept) > 0 {
		t.Errorf("fixings that nothing needs are kept: %v", kept)
	}
}

func TestStalePriceIsReported(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("TRM"))
	f.trade("TRMH19F 1 3150")
	f.close()
	f.expect(dayend.Events, "",
		"2019-01-16 stale_price TRMH19F it has had no price today, and closes at its previous close")
}

func TestCurveKeepsThePointThatItIsReadFrom(t *testing.T) {
	t.Parallel()
	m := sampleOf("NDF", "USD-CALL")
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool { return q.Expiry != 0 })
	f := newFixture(t, m)
	// Each curve's later point lacks the figure that its contract is valued by, so the earlier point must be kept.
	f.edit(market.Set, market.TablePrices, "symbol,expiry,close,volatility_pct",
		"NDF,2019-01-16,3140,", "NDF,2019-01-17,,13", "USD-CALL,2019-01-16,,13", "USD-CALL,2019-01-17,50,")
	f.trade("NDF 1000 3140 2019-02-15")
	f.trade("USD-CALL 1000 50 2019-02-15 3150")
	f.closeUntil("2019-01-21")
}

func TestOptionClosesAtItsValuationOrElseItsModel(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("ECO0H19CE029", "ECO0H19PE029"))
	f.price("ECOPETROL,3000", "ECO0H19CE0290000,222")
	f.close()
	marks := f.Market().Marks()
	got := marks["ECO0H19PE0290000"][0].Close.Float()
	want := optionPrice(-1, 3000, 2900, 0.35, 58)
	call := marks["ECO0H19CE0290000"][0]
	putIsAtModel := fmt.Sprintf("%.6f", got) == fmt.Sprintf("%.6f", want)
	if *call.Close != 222*market.PriceUnit || call.Last != nil || !putIsAtModel {
		t.Errorf("the call closes at %s, and the put at %v, want %v", call.Close, got, want)
	}
}

// The close sweeps what is left in a daily account to the member's residual account, if it has one. The trade is 1
// below the close, so each contract gains 50,000.
func TestSweepLeavesTheResidualAccountWithTheRest(t *testing.T) {
	t.Parallel()
	m := sampleOf("TRM")
	m.Accounts = slices.DeleteFunc(m.Accounts, func(a market.Account) bool { return a.ID == "M002-R" })
	f := newFixture(t, m)
	r := f.tradeBetween("M001-D", "M002-D", "TRMH19F 10 3148.86")
	f.transfer(riskcore.TransferRequest{
		ID: "A", Action: riskcore.Allocate, Venue: r.Venue, Trade: r.ID, From: "M001-D", To: "M001-C1", Quantity: "6",
	})
	f.close()
	f.expect(dayend.Settlement, "",
		"2019-01-16 M001-C1 variation 300000.00",
		"2019-01-16 M001-R variation 200000.00",
		"2019-01-16 M002-D variation -500000.00")
	f.expect(dayend.Events, "swept",
		"2019-01-16 swept M001-D 1 positions to M001-R",
		"2019-01-16 not_swept M002-D member M002 has no residual account")
	f.expect(dayend.Margin, "M001-R", "2019-01-16 M001-R 33388516.00 0.00 33388516.00") // 5.3% of 200,000 at 3,149.86
	f.expectHoldings("M001-D", "")

	// The position changes hands on the next day at the previous close, so the new holder gets all of that day's gain.
	f.price("TRMH19F,3151.86")
	f.transfer(riskcore.TransferRequest{
		ID: "B", Action: riskcore.Transfer, Symbol: "TRMH19F", From: "M001-R", To: "M001-C2",
	})
	f.close()
	f.expect(dayend.Settlement, "2019-01-17 M001",
		"2019-01-17 M001-C1 variation 600000.00",
		"2019-01-17 M001-C2 variation 400000.00")
}

func TestYesterdaysTradeCannotBeAnnulled(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("TRM"))
	old := f.trade("TRMH19F 1 3150")
	f.close()
	again := f.report("TRMH19F 1 3150")
	if outcome := f.Decide(again); again.ID != old.ID || outcome.Repeat || outcome.Registration != 2 {
		t.Errorf("a new day's trade with the same id: %+v", outcome)
	}
	annulment := riskcore.Report{Venue: "BVC", ID: "X", Action: riskcore.Annul, Ref: old.ID, TradeDate: old.TradeDate}
	if got := f.Decide(annulment).Reason; got != riskcore.UnknownTrade {
		t.Errorf("got %q", got)
	}
}

func TestPaymentsAreNettedAndUseTheLRIUntilPaid(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("TRS"))
	// Each buyer pays 10 over the close, which is 50,000 a contract.
	f.tradeBetween("M007-C1", "M008-C1", "TRSH19F 3 3159.86")
	f.tradeBetween("N002-P", "M003-P", "TRSH19F 2 3159.86")
	f.tradeBetween("N001-P", "M001-P", "TRSH19F 1 3159.86")
	f.close()
	f.expect(dayend.Payments, "",
		"2019-01-16 M001 0.00 2019-01-17",
		"2019-01-16 M003 100000.00 2019-01-17",
		"2019-01-16 M003 AP02 -100000.00 2019-01-17 2019-01-16-001",
		"2019-01-16 M007 AP01 -150000.00 2019-01-17 2019-01-16-002",
		"2019-01-16 M008 AP01 150000.00 2019-01-17")
	f.expect(dayend.Payers, "",
		"2019-01-16 AP01 0.00",
		"2019-01-16 AP02 -100000.00",
		"2019-01-16 M001 0.00",
		"2019-01-16 M003 100000.00")

	expectUsed := func(want string) {
		t.Helper()
		limits := f.Limits()
		at := slices.IndexFunc(limits, func(u riskcore.Usage) bool {
			return u.Member == "M007" && u.Limit == riskcore.LRI
		})
		if got := limits[at].Used; !got.Equal(number(want)) {
			t.Errorf("M007 uses %s of its LRI, want %s", got, want)
		}
	}
	expectUsed("150000")
	f.edit(market.Deposit, market.TablePayments, "payment,paid", "2019-01-16-002,100000")
	expectUsed("50000")
	f.price("TRSH19F,3149.86")
	f.close()
	expectUsed("50000")
	f.edit(market.Deposit, market.TablePayments, "payment,paid", "2019-01-16-002,50000")
	expectUsed("0")
	f.close()
	if len(f.Market().Payments) != 1 {
		t.Errorf("only AP02's payment is still owed, but there are %v", f.Market().Payments)
	}
}

func TestRoundingCostsTheClearingHouseNothing(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("NDF"))
	for _, id := range []market.AccountID{"M001-P", "M003-P", "M004-P"} {
		f.tradeBetween(id, seller, "NDF 1 3137.88 2019-01-17")
	}
	f.edit(market.Set, market.TablePrices, "symbol,expiry,last", "NDF,2019-01-17,3137.884") // each gains 0.4 centavos
	f.close()
	f.expect(dayend.Settlement, "", "2019-01-16 M001-P variation 0.01", "2019-01-16 M002-P variation -0.01")
}

// The same trades are run with and without a corporate event, such as a split. The event changes quantities, sizes and
// strikes, but neither margins nor payments.
func TestCorporateEventChangesNoValue(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	for _, c := range []struct{ factor, positionFactor, holds, size, strike, delivered string }{
		{"2", "2", "-2000 ECO0H19PE0290000, 20 ECOH19F, -6000 REPO-ECO 2019-02-15", "1000", "1450", "20 20000"},
		{"1.25", "", "-1000 ECO0H19PE0290000, 10 ECOH19F, -3000 REPO-ECO 2019-02-15", "1250", "2320", "10 12500"},
		{"0.1", "", "-1000 ECO0H19PE0290000, 10 ECOH19F, -3000 REPO-ECO 2019-02-15", "100", "29000", "10 1000"},
	} {
		var fixtures [2]*fixture // without the event, and with it
		for i := range fixtures {
			f := newFixture(t, sampleOf("ECOH", "ECO0H19PE029", "REPO-ECO"))
			f.trade("ECOH19F 10 2950")
			f.trade("REPO-ECO 3000 2940 2019-02-15")
			f.tradeBetween(seller, buyer, "ECO0H19PE0290000 1000 140")
			fixtures[i] = f
			if i == 1 {
				f.edit(market.Add, market.TableEvents, "underlying,date,factor,position_factor",
					"ECOPETROL,2019-01-19,"+c.factor+","+c.positionFactor)
			}
			f.closeUntil("2019-01-21")
		}
		plain, f := fixtures[0], fixtures[1]
		f.expectHoldings(buyer, c.holds)
		put := f.contract("ECO0H19PE0290000")
		if put.Multiplier.String() != c.size || put.Strike.String() != c.strike || len(f.Market().Events) > 0 {
			t.Errorf("factor %s: got %+v", c.factor, put)
		}
		for _, id := range []market.AccountID{buyer, seller, "M003-C4"} {
			got, want := f.Exposure(id), plain.Exposure(id)
			marginError := max(got.Margin-want.Margin, want.Margin-got.Margin) // in centavos
			if marginError > 1 || got.Collateral != want.Collateral {
				t.Errorf("factor %s: %s has %+v, want %+v", c.factor, id, got, want)
			}
		}
		for f, factor := range map[*fixture]decimal.Decimal{plain: number("1"), f: number(c.factor)} {
			f.price(fmt.Sprint("ECOPETROL,", number("2800").Div(factor)),
				fmt.Sprint("ECOH19F,", number("2810").Div(factor)))
			f.closeUntil("2019-03-28")
		}
		f.expect(dayend.Settlement, "", plain.reported[dayend.Settlement]...)
		f.expect(dayend.Deliveries, buyer+" ECOH", "2019-03-26 M001-P ECOH19F ECOPETROL "+c.delivered+" -28100000.00")
		if got := f.reported[dayend.Deliveries][0]; !strings.HasSuffix(got, " 8820000.00") {
			t.Errorf("factor %s: the repo ends with %s", c.factor, got)
		}
	}
}

func TestRowsCanStillBeEditedAfterManyCorporateEvents(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	f := newFixture(t, sampleOf("ECOH"))
	for range 8 {
		f.edit(market.Add, market.TableEvents, "underlying,date,factor",
			"ECOPETROL,"+(f.today()+1).String()+",1.0312345")
		f.close()
	}
	f.edit(market.Set, market.TableDelivery, "underlying,lole_pct", "ECOPETROL,20")
	for _, o := range f.Market().Offsets {
		f.edit(market.Set, market.TableOffsets, "group_a,group_b,credit_pct", string(o.GroupA+","+o.GroupB)+",10")
	}
}
