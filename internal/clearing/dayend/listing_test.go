package dayend_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check which contracts are listed as the days go by, with their dates, margin groups and hours.
// fixture_test.go explains the accounts and the notation.

func TestListingOnAwkwardCalendars(t *testing.T) {
	t.Parallel()
	m := sampleOf("")
	// want has the contract's start, if it is a swap, its last trading day and its expiry. It is blank if not listed.
	for _, c := range []struct{ why, today, symbol, want string }{
		{"Christmas on the fourth Wednesday", "2019-12-02", "ECOZ19F", "2019-12-20 2019-12-26"},
		{"a holiday among the last three days", "2019-06-04", "ECOM19F", "2019-06-20 2019-06-26"},
		{"it has stopped trading", "2019-06-21", "ECOM19F", ""},
		{"and holds its place until it expires", "2019-06-26", "ECOM20F", ""},
		{"the day after", "2019-06-27", "ECOM20F", "2020-06-18 2020-06-24"},
		{"Good Friday, back past Maundy Thursday", "2008-03-03", "COLH08F", "2008-03-19 2008-03-19"},
		{"Good Friday, on past a moved holiday", "2008-03-03", "ISAH08F", "2008-03-25 2008-03-25"},
		{"trading ends in the month before", "2019-02-28", "TESH19F", "2019-02-28 2019-03-01"},
		{"the month ends in Holy Week", "2018-03-01", "ELMH18F", "2018-03-28 2018-04-03"},
		{"the year ends", "2019-12-31", "ELSZ19F", "2019-12-31 2020-01-03"},
		{"the 5th is a Sunday, before Epiphany", "2019-12-16", "INFF20F", "2020-01-03 2020-01-07"},
		{"the bond matures first", "2019-01-16", "T19Z19F", ""},
		{"following would leave the month", "2019-05-31", "OIS1M-20190531", "2019-05-31 2019-06-27 2019-06-28"},
		{"a shorter month", "2019-01-31", "OISFOR1M-20190131", "2019-01-31 2019-01-31 2019-02-28"},
		{"two days later, over Holy Week", "2019-04-16", "OISIBR1M-20190416", "2019-04-22 2019-04-16 2019-05-22"},
	} {
		m.Settings.BusinessDate = date(c.today)
		got := ""
		for _, l := range dayend.Listings(m) {
			if string(l.Symbol) == c.symbol {
				got = strings.TrimSpace(fmt.Sprint(l.Start, " ", l.LastTradingDay, " ", l.Expiry))
			}
		}
		if got != c.want {
			t.Errorf("%s: on %s, %s has %q, want %q", c.why, c.today, c.symbol, got, c.want)
		}
	}
}

func TestExpiryListsTheNextContractWhichNeedsAPrice(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("TRM"))
	f.closeUntil("2019-02-14")
	f.expect(dayend.Events, "listed",
		"2019-02-13 delisted TRMG19F it expires on 2019-02-13",
		"2019-02-13 listed TRMK19F it expires on 2019-05-08, and needs a price before it can trade")
	for terms, want := range map[string]riskcore.Reason{
		"TRMG19F 1 3150": riskcore.UnknownContract, "TRMK19F 1 3150": riskcore.NoPrice,
	} {
		if got := f.Decide(f.report(terms)).Reason; got != want {
			t.Errorf("%s: got %q, want %q", terms, got, want)
		}
	}
	f.edit(market.Set, market.TablePrices, "symbol,close", "TRMK19F,3160")
	f.trade("TRMK19F 1 3150")
}

func TestStrikesFollowTheUnderlying(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("USD0"))
	f.price("TRM,3275") // halfway, so 3,300 is the nearest
	f.close()
	events := f.reported[dayend.Events]
	if len(events) != 8 || f.contract("USD0M19PE0335000").Strike != 3350*market.PriceUnit {
		t.Errorf("want two more strikes of calls and puts in two months, got %q", events)
	}
}

func TestALateHolidayPostponesWhatWouldEndOnIt(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("ECOF", "NDF", "REPO-ECO", "USD-"))
	for _, terms := range []string{
		"ECOF19F 1 2932", "NDF 1000 3139.19 2019-01-23", "REPO-ECO 1 2930 2019-01-23",
		"USD-CALL 1000 40 2019-01-23 3100",
	} {
		f.trade(terms)
	}
	f.edit(market.Add, market.TableClosures, "date", "2019-01-23")
	f.trade("NDF 500 3139.41 2019-01-23")
	f.closeUntil("2019-01-23")
	f.expect(dayend.Payments, "2019-01-23")
	f.expectHoldings(buyer, "1500 NDF 2019-01-24, 1000 USD-CALL 2019-01-24, -1 REPO-ECO 2019-01-24")
	f.close()
	f.expect(dayend.Deliveries, buyer,
		"2019-01-22 M001-P ECOF19F ECOPETROL 1 1000 -2932000.00",
		"2019-01-24 M001-P REPO-ECO ECOPETROL -1 2930.00")
	f.expect(dayend.Transfers, "2019-01-22 M002-P", "2019-01-22 M002-P DECEVAL 2019-01-24 ECOPETROL in 1000 1000")
	f.expectHoldings(buyer, "")
}

// A bucket is a margin group that a contract belongs to for a time. An electricity future changes bucket as the months
// before it expire, and a swap as its remaining term shortens.
func TestBucketsByRankAndTenor(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	f := newFixture(t, sampleOf("ELM", "OISIBR"))
	f.trade("ELMK19F 1 230")
	f.closeUntil("2019-02-04")
	expectMoney(t, "the fifth month's margin", f.Exposure(buyer).Margin, number("14076000")) // 17% of 360,000 kWh at 230
	f.close()
	expectMoney(t, "the fourth month's margin", f.Exposure(buyer).Margin, number("19872000")) // 24%
	if got := f.contract("ELMF21F").Group; got != "ELM-24" {
		t.Errorf("the new month is in %q", got)
	}

	f = newFixture(t, sampleOf("OISIBR"))
	f.trade("OISIBR6M-20190116 1 4.33") // it expires on 18 July
	f.closeUntil("2019-04-22")
	f.expect(dayend.Events, "rebucketed OISIBR6M-20190116",
		"2019-04-17 rebucketed OISIBR6M-20190116 from OISIBR-6M to OISIBR-3M")
}

func TestBucketsByDurationChangeWithTheMonth(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("T25", "TFIT08"))
	f.trade("T25M19F 1 97.675")
	f.trade("TFIT08261125 1 98.2 2019-02-15")
	// At 60 the 6.25% of November 2025 yields about 16%, and its modified duration falls from 5.3 years to 4.5.
	f.price("TFIT08261125,60")
	f.closeUntil("2019-02-01")
	f.expect(dayend.Events, "rebucketed",
		"2019-01-31 rebucketed T25 from H5 to H4",
		"2019-01-31 rebucketed TFIT08261125 from RF-H5 to RF-H4")
	// 2.7% of 2,500,000 · 97.675 and of 1,000,000 · 60, and the 38,200,000 that the return leg has lost.
	expectMoney(t, "the margin", f.Exposure(seller).Margin, number("46413062.5"))
}

// A trade is sent one second before the opening, at the opening, one second before the closing, and at the closing.
func TestAcceptanceHours(t *testing.T) {
	t.Parallel()
	bogota := must(time.LoadLocation("America/Bogota"))
	for _, c := range []struct{ day, terms, opens, closes string }{
		{"2019-03-08", "COLZ19F 1 1447", "08:00", "16:30"},
		{"2019-03-11", "COLZ19F 1 1447", "08:00", "15:30"}, // New York has put its clocks forward
		{"2019-11-01", "ECO0Z19CE0290000 1 400", "08:00", "15:30"},
		{"2019-11-05", "ISAZ19F 1 14400", "08:00", "16:30"},
		{"2019-03-11", "TRMZ19F 1 3200", "08:00", "17:00"},
		{"2019-03-11", "ELMZ19F 1 225", "08:45", "12:15"},
		{"2019-01-16", "OISFOR1M-20190116 1 4.25", "11:00", "13:30"},
	} {
		m := sampleOf(c.terms[:3])
		m.Settings.BusinessDate = date(c.day)
		m.Settings.IgnoreHours = false
		f := newFixture(t, m)
		var accepted []bool
		for _, clock := range []string{c.opens, c.closes} {
			for _, before := range []time.Duration{time.Second, 0} {
				r := f.report(c.terms)
				r.Received = must(time.ParseInLocation("2006-01-02 15:04", c.day+" "+clock, bogota)).Add(-before)
				accepted = append(accepted, f.Decide(r).Accepted())
			}
		}
		if !slices.Equal(accepted, []bool{false, true, true, false}) {
			t.Errorf("%+v: around the two ends, accepted %v", c, accepted)
		}
	}
}
