package dayend

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// indexesInUse returns the overnight rates that a market's swaps refer to, each with the first day whose fixing is
// still needed. A fixing is the value that an index was published at on one day.
func indexesInUse(m *market.Market) map[market.Symbol]market.Date {
	since := map[market.Symbol]market.Date{}
	use := func(index market.Symbol, from market.Date) {
		if earliest, known := since[index]; index != "" && (!known || from < earliest) {
			since[index] = from
		}
	}
	for _, c := range m.Contracts {
		use(c.Index, c.Start)
	}
	for _, p := range m.Products {
		use(p.Index, m.Settings.BusinessDate)
	}
	return since
}

// recordFixings records each index's last price as today's fixing, unless the index already has one. A previous close
// never stands in for a fixing.
func (c *closer) recordFixings() {
	indexes := indexesInUse(c.market)
	for _, q := range c.market.Quotes {
		_, isIndex := indexes[q.Symbol]
		if isIndex && q.Last != nil && !c.isFixedToday(q.Symbol) {
			addRow(&c.nextMarket.Fixings, market.Fixing{Index: q.Symbol, Date: c.today, RatePct: q.Last.Decimal()})
			c.logEvent(Fixed, q.Symbol, "%s%%", q.Last)
		}
	}
}

func (c *closer) isFixedToday(index market.Symbol) bool {
	return slices.ContainsFunc(c.nextMarket.Fixings, func(f market.Fixing) bool {
		return f.Index == index && f.Date == c.today
	})
}

// checkFixing reports a fixing that is missing today, which would otherwise be noticed only when a swap ends.
func (c *closer) checkFixing(index market.Symbol) {
	if !c.isFixedToday(index) {
		c.reportStale(MissingPrice{Symbol: index, Fixing: c.today.String()},
			"it has no fixing today, which a swap will need before it can end")
	}
}

// compoundedRate returns a swap's final rate: its index compounded from its start to its expiry, in percent to three
// decimals. A day that is not a business day takes the rate of the business day before (art. 2.7.2.21).
func (c *closer) compoundedRate(swap *market.Contract) market.Price {
	rates := map[market.Date]decimal.Decimal{}
	for _, f := range c.nextMarket.Fixings {
		if f.Index == swap.Index {
			rates[f.Date] = f.RatePct
		}
	}
	// Each factor is (year + rate·days) / year. Multiplying the two parts separately leaves one division, at the end.
	year := decimal.NewFromInt(100 * 360)
	numerator := decimal.NewFromInt(1)
	denominator := numerator
	for day := swap.Start; day < swap.Expiry; {
		published := c.calendar.Preceding(day)
		rate, known := rates[published]
		if !known {
			c.missing = append(c.missing, MissingPrice{Symbol: swap.Index, Fixing: published.String()})
		}
		until := min(c.calendar.Add(day, 1), swap.Expiry)
		days := decimal.NewFromInt(int64(until - day))
		numerator = numerator.Mul(year.Add(rate.Mul(days)))
		denominator = denominator.Mul(year)
		day = until
	}
	term := decimal.NewFromInt(int64(swap.Expiry - swap.Start))
	return market.PriceOf(numerator.Sub(denominator).Mul(year).DivRound(denominator.Mul(term), 3))
}
