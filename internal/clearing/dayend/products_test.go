package dayend_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests follow each kind of product from its trade to its end, and check its margin, settlement and delivery.
// fixture_test.go explains the accounts and the notation.

// Seven of each future are bought at 1 below its close. The price rises by 2 on the next day, and falls by 0.5 at the
// future's last close. For a future that is delivered, that is the close before its expiry.
func TestFuturesFromTradeToExpiry(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	type future struct {
		symbol, size, fluctuationPct string
		expiry                       string // the date of its last close
		delivers                     string // "security contracts units", or blank if it settles in cash
	}
	futures := []future{
		{"TRMG19F", "50000", "5.3", "2019-02-13", ""},
		{"TRSG19F", "5000", "5.3", "2019-02-13", ""},
		{"TESH19F", "2500000", "1.6", "2019-02-28", "TFIT10040522 7 1750000000"},
		{"TEMH19F", "2500000", "2.7", "2019-02-28", "TFIT16240724 7 1750000000"},
		{"TELH19F", "2500000", "5.1", "2019-02-28", "TFIT16180930 7 1750000000"},
		{"COLH19F", "25000", "6.1", "2019-03-15", ""},
		{"ELMF19F", "360000", "24", "2019-02-04", ""},
		{"ELSG19F", "10000", "24", "2019-03-04", ""},
		{"INFG19F", "2500000", "0.5", "2019-02-06", ""},
	}
	// These futures on single bonds settle in cash.
	for code, pct := range map[string]string{
		"T19": "0.6", "T20": "0.9", "T22": "1.6", "T24": "2.7", "T25": "3.6", "T26": "3.6", "T28": "3.6",
		"T30": "5.1", "T32": "5.1",
	} {
		futures = append(futures, future{code + "H19F", "2500000", pct, "2019-03-07", ""})
	}
	// So do these futures on shares.
	for code, pct := range map[string]string{
		"EXI": "16.8", "NUT": "10.6", "ARG": "11.4", "ISA": "16.7", "PFA": "11.1", "CEM": "10.2", "PSU": "11.4",
		"PCE": "12.3", "BOG": "13.8", "CEL": "15.9", "GED": "12.3",
	} {
		futures = append(futures, future{code + "H19F", "1000", pct, "2019-03-15", ""})
	}
	// These futures on shares are delivered.
	for _, s := range []struct{ code, share, pct string }{
		{"ECO", "ECOPETROL", "12.9"}, {"PFB", "PFBCOLOM", "11.1"}, {"SUR", "GRUPOSURA", "8.1"},
		{"CFC", "CORFICOLCF", "19.7"}, {"PAR", "PFGRUPOARG", "11.4"},
		{"PDV", "PFDAVVNDA", "16.6"}, {"CLH", "CLH", "13.8"}, {"AVH", "PFAVH", "23.5"}, {"CNE", "CNEC", "40.1"},
		{"BCO", "BCOLOMBIA", "18.7"}, {"GEB", "GEB", "12.3"},
	} {
		futures = append(futures, future{s.code + "H19F", "1000", s.pct, "2019-03-26", s.share + " 7 7000"})
	}

	m := sampleOf("")
	m.Products = nil // listing has tests of its own
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool { return q.VolatilityPct != nil })
	f := newFixture(t, m)
	marks := m.Marks()
	prices := map[string][]string{}      // by day
	owed := map[string]decimal.Decimal{} // to the buyer, by day
	var trades, settlement, deliveries []string
	for _, fut := range futures {
		mark := marks[market.Symbol(fut.symbol)][0].Close.Decimal()
		size := number(fut.size).Mul(number("7"))
		trades = append(trades, fmt.Sprint(fut.symbol, " 7 ", mark.Sub(number("1"))))
		bought, sold := f.marginsOf(trades[len(trades)-1])
		expectMoney(t, fut.symbol+" bought", bought, size.Mul(mark).Mul(number(fut.fluctuationPct)).Shift(-2))
		expectMoney(t, fut.symbol+" sold", sold, bought.Decimal())

		final := mark.Add(number("1.5"))
		prices["2019-01-17"] = append(prices["2019-01-17"], fmt.Sprint(fut.symbol, ",", mark.Add(number("2"))))
		prices[fut.expiry] = append(prices[fut.expiry], fmt.Sprint(fut.symbol, ",", final))
		for day, change := range map[string]string{"2019-01-16": "1", "2019-01-17": "2", fut.expiry: "-0.5"} {
			owed[day] = owed[day].Add(size.Mul(number(change)))
		}
		if fut.delivers != "" {
			// The buyer of a bond also pays its accrued interest: the coupon, in basis points, times the days accrued.
			couponDays := map[string]int64{
				"TESH19F": 700 * 301, "TEMH19F": 1000 * 220, "TELH19F": 775 * 164,
			}[fut.symbol]
			cash := size.Mul(final).Add(size.Mul(decimal.NewFromInt(couponDays)).Div(number("36500")))
			deliveries = append(deliveries, strings.Join([]string{
				fut.expiry, buyer, fut.symbol, fut.delivers, cash.Neg().StringFixed(2),
			}, " "))
		}
	}
	for day, amount := range owed {
		settlement = append(settlement, day+" "+buyer+" variation "+amount.StringFixed(2),
			day+" "+seller+" variation "+amount.Neg().StringFixed(2))
	}

	for _, terms := range trades {
		f.trade(terms)
	}
	for ; f.today() <= date("2019-03-27"); f.close() {
		if rows := prices[f.today().String()]; rows != nil {
			f.price(rows...)
		}
	}
	f.expect(dayend.Settlement, "", settlement...)
	f.expect(dayend.Deliveries, buyer, deliveries...)
	f.expectHoldings(buyer, "")
}

// optionPrice values an option by the formula of art. 2.7.2.8, with no dividends and at the sample's interest rate.
// sign is 1 for a call and -1 for a put.
func optionPrice(sign, spot, strike, volatility float64, days market.Date) float64 {
	// normal is a polynomial approximation of the cumulative normal distribution.
	normal := func(x float64) float64 {
		k := 1 / (1 + 0.33267*math.Abs(x))
		density := math.Exp(-x*x/2) / math.Sqrt(2*math.Pi)
		return 0.5 + math.Copysign(0.5-density*(0.4361836*k-0.1201676*k*k+0.9372980*k*k*k), x)
	}
	years := float64(days) / 360
	discounted := strike * math.Exp(-0.0425*years)
	deviation := volatility * math.Sqrt(years)
	d := math.Log(spot/discounted)/deviation + deviation/2
	return sign * (spot*normal(sign*d) - discounted*normal(sign*(d-deviation)))
}

// Calls and puts are bought for 20 at three strikes, and the underlying ends on the middle one.
func TestOptionsFromTradeToExercise(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	for _, o := range []struct {
		code, underlying, expiry                                 string
		size, spot, strike, step, fluctuation, volatility, shift float64
	}{
		{"USD0", "TRM", "2019-03-13", 50000, 3137.66, 3150, 50, 0.053, 0.13, 0.36},
		{"ECO0", "ECOPETROL", "2019-03-15", 1000, 2930, 2900, 100, 0.129, 0.35, 0.41},
		{"PFB0", "PFBCOLOM", "2019-03-15", 1000, 34100, 34000, 2000, 0.111, 0.25, 0.39},
		{"PFA0", "PFAVAL", "2019-03-15", 1000, 1070, 1050, 50, 0.095, 0.22, 0.60},
		{"USD-", "TRM", "2019-01-31", 1, 3137.66, 3141.5, 12.25, 0.053, 0.13, 0.36},
	} {
		t.Run(o.code, func(t *testing.T) {
			t.Parallel()
			m := sampleOf(o.code+"H", "USD-")
			f := newFixture(t, m)
			marks := m.Marks()
			days := date(o.expiry) - date("2019-01-16")
			var trades []string
			for i := range 6 {
				// Quantities of 1, 2, 4... tell which were exercised: the first, a call, and the last, a put.
				quantity := 1 << i
				strike := o.strike + float64(i%3-1)*o.step
				sign, kind := 1.0, "CALL"
				if i >= 3 {
					sign, kind = -1, "PUT"
				}
				symbol := o.code + kind
				adjustment := 0.0 // the model's price less the valuation, which only a listed option has
				if o.code != "USD-" {
					symbol = fmt.Sprintf("%sH19%cE%07.0f", o.code, kind[0], strike*100)
					valuation := marks[market.Symbol(symbol)][0].Close.Float()
					adjustment = optionPrice(sign, o.spot, strike, o.volatility, days) - valuation
				}
				trades = append(trades, fmt.Sprint(symbol, " ", quantity, " 20 ", o.expiry, " ", strike))
				bought, sold := f.marginsOf(trades[i])
				worst := optionPrice(sign, o.spot*(1+sign*o.fluctuation), strike, o.volatility*(1+o.shift), days)
				expectMoney(t, trades[i]+" sold", sold,
					decimal.NewFromFloat((worst+adjustment)*o.size*float64(quantity)))
				least := optionPrice(sign, o.spot*(1-sign*o.fluctuation), strike, o.volatility*(1-o.shift), days)
				expectMoney(t, trades[i]+" bought", bought,
					decimal.NewFromFloat(max(0, -least-adjustment)*o.size*float64(quantity)))
			}
			for _, terms := range trades {
				f.trade(terms)
			}
			f.closeUntil(o.expiry)
			f.price(fmt.Sprint(o.underlying, ",", o.strike))
			f.close()
			premium := 63 * 20 * o.size            // 1 + 2 + ... + 32 options, at 20 each
			exercise := (1 + 32) * o.step * o.size // Each of the two ends one step in the money.
			f.expect(dayend.Settlement, "",
				fmt.Sprintf("2019-01-16 M001-P premium %.2f", -premium),
				fmt.Sprintf("2019-01-16 M002-P premium %.2f", premium),
				fmt.Sprintf("%s M001-P expiry %.2f", o.expiry, exercise),
				fmt.Sprintf("%s M002-P expiry %.2f", o.expiry, -exercise))
			f.expect(dayend.Payments, "2019-01-16 M001",
				fmt.Sprintf("2019-01-16 M001 %.2f 2019-01-17 2019-01-16-001", -premium))
			f.expect(dayend.Deliveries, "")
			f.expectHoldings(seller, "")
		})
	}
}

func TestNDFEndsAgainstTheTRM(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("NDF"))
	// Saturday the 19th moves to the 21st, which is 4/6 of the way from 3137.88 to 3139.19 on the curve: 3138.7533...
	f.trade("NDF 1000000 3138 2019-01-19")
	expectMoney(t, "the margin", f.Exposure(buyer).Margin, number("166353926.67")) // 5.3%
	f.close()
	// The same point of this curve is 3143.08.
	f.edit(market.Set, market.TablePrices, "symbol,expiry,last", "NDF,2019-01-17,3139.08", "NDF,2019-01-23,3145.08")
	f.closeUntil("2019-01-21")
	f.price("TRM,3120.50")
	f.close()
	// Each flow is 1,000,000 times a step from 3138 to 3138.7533..., to 3143.08 and to 3120.50.
	f.expect(dayend.Settlement, buyer,
		"2019-01-16 M001-P variation 753333.33",
		"2019-01-17 M001-P variation 4326666.67",
		"2019-01-21 M001-P expiry -22580000.00")
	f.expectHoldings(buyer, "")
}

func TestSwapsEndAgainstCompoundedIBR(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	// The IBR of a day is 4 and a hundredth for each day of the month. A day off has that of the last business day.
	isDayOff := func(d market.Date) bool {
		weekday := d.Time().Weekday()
		return weekday == time.Saturday || weekday == time.Sunday ||
			slices.Contains([]string{"2019-03-25", "2019-04-18", "2019-04-19"}, d.String())
	}
	ibr := func(d market.Date) float64 { return float64(400+d.Time().Day()) / 100 }
	for _, s := range []struct {
		symbol, start, lastClose, expiry string
		mark                             float64
	}{
		{"OIS3M-20190116", "2019-01-16", "2019-04-15", "2019-04-16", 4.27},
		{"OISFOR1M-20190116", "2019-01-16", "2019-02-15", "2019-02-18", 4.25},
		{"OISIBR3M-20190116", "2019-01-18", "2019-04-17", "2019-04-22", 4.27}, // the 18th is Maundy Thursday
	} {
		t.Run(s.symbol, func(t *testing.T) {
			t.Parallel()
			days := float64(date(s.expiry) - date(s.start))
			grown := 1.0
			for day := date(s.start); day < date(s.expiry); {
				until := day + 1
				for isDayOff(until) {
					until++
				}
				grown *= 1 + ibr(day)/100*float64(until-day)/360
				day = until
			}
			final := math.Round((grown-1)*360/days*1e5) / 1e3 // in percent, to three decimals
			perPoint := 20 * 500e6 * days / 360 / 100         // pesos for one point of rate, on 20 swaps of 500 million

			f := newFixture(t, sampleOf("OIS"))
			f.trade(s.symbol + " 20 4.3")
			// The fluctuation is 0.09% of the price, 1 + rate·days/360.
			// The buyer has also lost what it paid above the mark.
			fluctuation := 0.0009 * (20*500e6 + s.mark*perPoint)
			expectMoney(t, "the buyer's margin", f.Exposure(buyer).Margin,
				decimal.NewFromFloat(fluctuation+(4.3-s.mark)*perPoint))
			expectMoney(t, "the seller's margin", f.Exposure(seller).Margin,
				decimal.NewFromFloat(fluctuation-(4.3-s.mark)*perPoint))
			for ; f.today() < date(s.expiry); f.close() {
				f.price(fmt.Sprint("IBR,", ibr(f.today())))
			}
			gain := (final - 4.3) * perPoint
			f.expect(dayend.Settlement, "", fmt.Sprintf("%s M001-P expiry %.2f", s.lastClose, gain),
				fmt.Sprintf("%s M002-P expiry %.2f", s.lastClose, -gain))
			f.expectHoldings(buyer, "")
		})
	}
}

func TestReposEndWithTheirReturnLeg(t *testing.T) {
	t.Parallel()
	for _, r := range []struct{ terms, bought, sold, underlying, delivered string }{
		// 2.7% of 10 lots at 117.9 is 31,833,000, and the return leg is 1,000,000 above that price.
		{"TFIT16240724 10 118", "30833000", "32833000", "", "-10 1180000000.00"},
		// 12.9% of 1,000 shares at 2,930 is 377,970, and the return leg is 10,000 above.
		{"REPO-ECO 1000 2940", "367970", "387970", "ECOPETROL", "-1000 2940000.00"},
	} {
		symbol := strings.Fields(r.terms)[0]
		f := newFixture(t, sampleOf(symbol))
		f.trade(r.terms + " 2019-01-18")
		f.closeUntil("2019-01-18")
		expectMoney(t, symbol+" bought", f.Exposure(buyer).Margin, number(r.bought))
		expectMoney(t, symbol+" sold", f.Exposure(seller).Margin, number(r.sold))
		f.close()
		f.expect(dayend.Settlement, "")
		f.expect(dayend.Deliveries, buyer, strings.Join([]string{
			"2019-01-18", buyer, symbol, cmp.Or(r.underlying, symbol), r.delivered,
		}, " "))
		f.expectHoldings(seller, "")
	}
}

func TestOffsetsBetweenBuckets(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ long, short, margin string }{
		// One bucket: 20% is left of 3.6% of 2,500,000 · (98.2 + 104.87).
		{"T25H19F 1 98.2", "T26H19F 1 104.87", "3655260"},
		// H4 against H5 at 100/50: 25% is left of 2,500,000 · (2 · 2.7% · 117.9 + 3.6% · 98.2).
		{"T24H19F 2 117.9", "T25H19F 1 98.2", "6188625"},
		// 10% is left of twice 24% of 360,000 kWh at 335, and all of it between different months.
		{"ELMG19F 1 335", "ELSG19F 36 335", "5788800"},
		{"ELMG19F 1 335", "ELMH19F 1 320", "56592000"},
		// 500,000,000 · (0.09% · (1 + 4.27% · 90/360) + 30% · 0.24% · (1 + 4.33% · 181/360)), less the first
		// bucket's credit, which goes by its nearest swap: 70% · 0.09% · 500,000,000 · (1 + 4.25% · 33/360).
		{"OIS3M-20190116 1 4.27", "OIS6M-20190116 1 4.33", "506413.86"},
	} {
		f := newFixture(t, sampleOf("T2", "EL", "OIS"))
		f.trade(c.long)
		f.tradeBetween(seller, buyer, c.short)
		expectMoney(t, c.long+" against "+c.short, f.Exposure(buyer).Margin, number(c.margin))
	}
}
