package riskcore_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover the checks of a report's own terms, and the order in which all the checks are made. The market, its
// accounts and the helpers trade and expect are explained in fixture_test.go.

// Each step adds one more fault to a forward that A buys from B, going from the last check to the first. The newest
// fault must give the reason, although all the earlier faults are still there.
func TestFirstFailingCheckGivesTheReason(t *testing.T) {
	f := newFixture().funded()
	r := trade("T1", "NDF", "10", "A", "B")
	ndf := f.contract("NDF")
	for _, step := range []struct {
		want  string
		spoil func()
	}{
		{"accepted", func() {}},
		{"OUT_OF_RANGE", func() {
			ndf.Multiplier = whole(int64(1e13))
			f.account("A").Collateral = 1e17
			f.account("B").Collateral = 1e17
			f.member("M1").ExtraLMC = 1e17
			f.member("M2").ExtraLMC = 1e17
		}},
		{"LOLE: clearing member M2", func() {
			ndf.DeliveryUnits = 1e6
			f.Delivery[0].WindowDays = 30
		}},
		{"LMC: clearing member M2", func() { f.member("M2").ExtraLMC = 0 }},
		{"LMC: clearing member M1", func() { f.member("M1").ExtraLMC = 0 }},
		{"COLLATERAL: account B", func() { f.account("B").Collateral = 0 }},
		{"COLLATERAL: account A", func() { f.account("A").Collateral = 0 }},
		{"PRICE_FILTER", func() {
			ndf.PriceBandPct = whole(1)
			r.Price = "102"
		}},
		{"NO_PRICE", func() { f.quote("NDF").Close = nil }},
		{"VOLUME_FILTER", func() { ndf.MaxQuantity = 9 }},
		{"BAD_MATURITY", func() { r.Maturity = today }},
		{"BAD_PRICE", func() { r.Price = "102.001" }},
		{"BAD_QUANTITY", func() { r.Quantity = "10.5" }},
		{"ACCOUNT_NOT_ENABLED: account B", func() { f.account("B").OTC = false }},
		{"ACCOUNT_NOT_ENABLED: account A", func() { f.account("A").OTC = false }},
		{"MEMBER_SUSPENDED: member M2", func() { f.member("M2").Status = market.Excluded }},
		{"MEMBER_SUSPENDED: member M1", func() { f.member("M1").Status = market.Suspended }},
		{"PARTY_MISMATCH: member M3 does not own account B", func() { r.Seller.Member = "M3" }},
		{"PARTY_MISMATCH: member M3 does not own account A", func() { r.Buyer.Member = "M3" }},
		{"UNKNOWN_ACCOUNT: account Z", func() { r.Seller.Account = "Z" }},
		{"UNKNOWN_ACCOUNT: account Y", func() { r.Buyer.Account = "Y" }},
		{"SESSION_CLOSED", func() { r.TradeDate = today - 1 }},
		{"CONTRACT_CLOSED", func() { ndf.Suspended = true }},
		{"VENUE_NOT_AUTHORISED", func() { r.Venue = "SEN" }},
		{"UNKNOWN_CONTRACT", func() { r.Symbol = "ndf" }},
		{"UNKNOWN_TRADE", func() { r = correction("T0", r) }},
	} {
		step.spoil()
		expect(t, f.open(t), r, step.want)
	}
	core := f.open(t)
	core.Decide(r)
	r.Quantity = "11"
	expect(t, core, r, "DUPLICATE_ID")
}

// In each case A buys 10 of a contract from B, after one change to the market or to the report.
func TestEdgeCasesOfEachCheck(t *testing.T) {
	type report = riskcore.Report
	for _, c := range []struct {
		name   string
		symbol market.Symbol
		change func(fixture, *report)
		want   string
	}{
		{"venue not in the market", "FUT", func(_ fixture, r *report) { r.Venue = "NONE" }, "VENUE_NOT_AUTHORISED"},
		{"venue of this kind only", "REPO", func(_ fixture, r *report) { r.Venue = "SEN" }, "accepted"},
		{"an underlying is no contract", "SPOT", func(fixture, *report) {}, "UNKNOWN_CONTRACT"},
		{"expires today", "FUT", func(f fixture, _ *report) { f.contract("FUT").Expiry = today }, "accepted"},
		{"expired yesterday", "FUT", func(f fixture, _ *report) {
			f.contract("FUT").Expiry = today - 1
		}, "CONTRACT_CLOSED"},
		{"last trading day", "FUT", func(f fixture, _ *report) {
			f.contract("FUT").LastTradingDay = today
		}, "accepted"},
		{"past the last trading day", "FUT", func(f fixture, _ *report) {
			f.contract("FUT").LastTradingDay = today - 1
		}, "CONTRACT_CLOSED"},
		{"dated tomorrow", "FUT", func(_ fixture, r *report) { r.TradeDate++ }, "SESSION_CLOSED"},
		{"owner named", "FUT", func(_ fixture, r *report) {
			r.Buyer = riskcore.Side{Account: "N", Member: "N1"}
		}, "accepted"},
		{"clearing member named as owner", "FUT", func(_ fixture, r *report) {
			r.Buyer = riskcore.Side{Account: "N", Member: "M1"}
		}, "PARTY_MISMATCH"},
		{"clearing member suspended", "FUT", func(f fixture, r *report) {
			r.Buyer.Account = "N"
			f.member("M1").Status = market.Suspended
		}, "MEMBER_SUSPENDED: clearing member M1"},
		{"non-clearing member suspended", "FUT", func(f fixture, r *report) {
			r.Buyer.Account = "N"
			f.member("N1").Status = market.Suspended
		}, "MEMBER_SUSPENDED: member N1"},
		{"its clearing member trades on", "FUT", func(f fixture, _ *report) {
			f.member("N1").Status = market.Suspended
		}, "accepted"},
		{"listed product needs no enabling", "FUT", func(f fixture, _ *report) {
			f.account("A").OTC = false
		}, "accepted"},
		{"future marked over the counter", "FUT", func(f fixture, _ *report) {
			f.account("A").OTC = false
			f.contract("FUT").OTC = true
		}, "ACCOUNT_NOT_ENABLED"},
		{"maximum quantity", "FUT", func(f fixture, _ *report) { f.contract("FUT").MaxQuantity = 10 }, "accepted"},
		{"no tick", "FUT", func(f fixture, r *report) {
			f.contract("FUT").Tick = 0
			r.Price = "100.000000001"
		}, "accepted"},
		{"a future has no maturity", "FUT", func(_ fixture, r *report) {
			r.Maturity = today - 1
			r.EndDate = 0
		}, "accepted"},
		{"forward with only an end date", "NDF", func(_ fixture, r *report) { r.Maturity = 0 }, "BAD_MATURITY"},
		{"repo with only a maturity", "REPO", func(_ fixture, r *report) { r.EndDate = 0 }, "BAD_MATURITY"},
		{"repo's longest term", "REPO", func(f fixture, _ *report) { f.contract("REPO").MaxTermDays = 30 }, "accepted"},
		{"beyond a repo's longest term", "REPO", func(f fixture, _ *report) {
			f.contract("REPO").MaxTermDays = 29
		}, "BAD_MATURITY"},
		{"repo to the end of time", "REPO", func(_ fixture, r *report) {
			r.EndDate = date("9999-12-31")
		}, "BAD_MATURITY"},
		{"option with no volatility", "CALL", func(f fixture, _ *report) {
			f.quote("CALL").VolatilityPct = nil
		}, "NO_PRICE"},
		{"option with no underlying", "CALL", func(f fixture, _ *report) { f.quote("SPOT").Close = nil }, "NO_PRICE"},
		{"future with no underlying", "FUT", func(f fixture, _ *report) { f.quote("SPOT").Close = nil }, "accepted"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFixture().funded()
			r := trade("T1", c.symbol, "10", "A", "B")
			c.change(f, &r)
			expect(t, f.open(t), r, c.want)
		})
	}
}

func TestQuantityMustBeAPositiveWholeNumber(t *testing.T) {
	core := newFixture().open(t)
	for want, quantities := range map[string][]market.Numeral{
		"accepted":     {"1", "010", "10.000"},
		"BAD_QUANTITY": {"", "0", "-0", "-1", "0.5", "1e3", "ten", "1,000", "18446744073709551617.5"},
		// 2⁶³ and 2⁶⁴+1 would wrap to a negative number and to 1.
		"VOLUME_FILTER": {"1000000000000001", "9223372036854775808", "18446744073709551617"},
		"LRI":           {"1000000000000000"},
	} {
		for _, q := range quantities {
			expect(t, core, trade(riskcore.ReportID("of "+q), "FUT", q, "A", "B"), want)
		}
	}
}

func TestPriceMustBeOnTheTickAndWithinTheBand(t *testing.T) {
	f := newFixture().funded()
	for i := range f.Contracts {
		f.Contracts[i].PriceBandPct = whole(7)
	}
	f.quote("FUT").Last = price("3149")
	f.Quotes = append(f.Quotes, market.Quote{Symbol: "NDF", Expiry: today + 10, Close: price("50")})
	core := f.open(t)
	for _, c := range []struct {
		symbol market.Symbol
		want   string
		prices []market.Numeral
	}{
		{"FUT", "BAD_PRICE", []market.Numeral{
			"", "0", "-3149", "3149.001", "3149.0000000001", "3.149e3", "1000000000", "18446747222.709551616",
		}},
		// The band is 7% either side of FUT's last price of 3,149, of CALL's quote of 10, and of NDF's curve at the
		// maturity. That is 75, halfway between 50 at ten days and 100 at thirty.
		{"FUT", "accepted", []market.Numeral{"2928.57", "3369.43", "3149.000000000000"}},
		{"FUT", "PRICE_FILTER", []market.Numeral{"2928.56", "3369.44", "100", "999999999.99"}},
		{"CALL", "accepted", []market.Numeral{"9.30", "10.70"}},
		{"CALL", "PRICE_FILTER", []market.Numeral{"9.29", "10.71"}},
		{"NDF", "accepted", []market.Numeral{"69.75", "80.25"}},
		{"NDF", "PRICE_FILTER", []market.Numeral{"69.74", "80.26"}},
	} {
		for _, p := range c.prices {
			r := trade(riskcore.ReportID(fmt.Sprint(c.symbol, " at ", p)), c.symbol, "1", "A", "B")
			r.Price = p
			r.Maturity = today + 20
			expect(t, core, r, c.want)
		}
	}
}

func TestAcceptanceHours(t *testing.T) {
	bogota := market.Hours{Opens: 8 * time.Hour, Closes: 13 * time.Hour}
	newYork := market.Hours{Opens: 8 * time.Hour, Closes: 16 * time.Hour, ClosesZone: "America/New_York"}
	for _, c := range []struct {
		hours    market.Hours
		inBogota string
		want     string
	}{
		{market.Hours{}, "2019-01-16 03:00:00", "accepted"},
		{bogota, "2019-01-16 07:59:59", "SESSION_CLOSED"},
		{bogota, "2019-01-16 08:00:00", "accepted"},
		{bogota, "2019-01-16 12:59:59", "accepted"},
		{bogota, "2019-01-16 13:00:00", "SESSION_CLOSED"},
		// New York's clocks went forward on 10 March and back on 3 November. Bogotá's do not change.
		{newYork, "2019-03-08 15:59:59", "accepted"},
		{newYork, "2019-03-08 16:00:00", "SESSION_CLOSED"},
		{newYork, "2019-03-11 07:59:59", "SESSION_CLOSED"},
		{newYork, "2019-03-11 14:59:59", "accepted"},
		{newYork, "2019-03-11 15:00:00", "SESSION_CLOSED"},
		{newYork, "2019-03-11 23:30:00", "SESSION_CLOSED"},
		{newYork, "2019-11-01 15:00:00", "SESSION_CLOSED"},
		{newYork, "2019-11-05 15:59:59", "accepted"},
	} {
		t.Run(c.inBogota, func(t *testing.T) {
			received, err := time.ParseInLocation(time.DateTime, c.inBogota, time.FixedZone("", -5*60*60))
			if err != nil {
				t.Fatal(err)
			}
			f := newFixture()
			r := trade("T1", "FUT", "1", "A", "B")
			r.Received = received.UTC()
			r.TradeDate = market.DateOf(received)
			f.Settings.BusinessDate = market.DateOf(received)
			f.contract("FUT").Hours = c.hours
			f.contract("FUT").Expiry = r.TradeDate + 30
			core := f.open(t)
			expect(t, core, r, c.want)
			r.ID = "with no clock"
			r.Received = time.Time{}
			expect(t, core, r, "accepted")
		})
	}
}

func TestEndDateRollsToABusinessDay(t *testing.T) {
	for _, c := range []struct {
		name, today string
		symbol      market.Symbol
		days        market.Date
		booked      string // empty for BAD_MATURITY
	}{
		{"tomorrow", "2019-01-16", "NDF", 1, "2019-01-17"},
		{"today", "2019-01-16", "NDF", 0, ""},
		{"Saturday", "2019-01-16", "NDF", 3, "2019-01-21"},
		{"Saturday before a holiday", "2019-03-22", "REPO", 1, "2019-03-26"},
		{"Maundy Thursday", "2019-04-17", "REPO", 1, "2019-04-22"},
		{"day 555 is a Saturday", "2019-01-17", "NDF", 555, "2020-07-27"},
		{"day 556 moves to the same Monday", "2019-01-17", "NDF", 556, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFixture().funded()
			r := trade("T1", c.symbol, "1", "A", "B")
			f.Settings.BusinessDate = date(c.today)
			r.TradeDate = date(c.today)
			r.Maturity = r.TradeDate + c.days
			r.EndDate = r.TradeDate + c.days
			core := f.open(t)
			if c.booked == "" {
				expect(t, core, r, "BAD_MATURITY")
				return
			}
			outcome := expect(t, core, r, "accepted")
			if a, _ := core.Account("A"); outcome.Expiry != date(c.booked) || a.Positions[0].Expiry != date(c.booked) {
				t.Errorf("decided for %s and booked as %v, want %s", outcome.Expiry, a.Positions, c.booked)
			}
		})
	}
}
