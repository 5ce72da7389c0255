package dayend

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// indexes returns the overnight rates that a market uses, each with the first day whose fixing it still needs.
func indexes(m *market.Market) map[market.Symbol]market.Date {
	since := map[market.Symbol]market.Date{}
	use := func(index market.Symbol, from market.Date) {
		if known, ok := since[index]; index != "" && (!ok || from < known) {
			since[index] = from
		}
	}
	for i := range m.Contracts {
		use(m.Contracts[i].Index, m.Contracts[i].Start)
	}
	for i := range m.Products {
		use(m.Products[i].Index, m.Settings.BusinessDate)
	}
	return since
}

// recordFixings takes an index's last price as its fixing of the day, unless it has one. Its previous close never
// stands in.
func (c *closing) recordFixings() {
	used := indexes(c.market)
	for _, q := range c.market.Quotes {
		if _, isIndex := used[q.Symbol]; isIndex && q.Last != nil && !c.isFixed(q.Symbol) {
			c.open.Fixings = append(c.open.Fixings, market.Fixing{
				Index: q.Symbol, Date: c.today, RatePct: q.Last.Decimal(),
			})
			c.note(Fixed, q.Symbol, "%s%%", q.Last)
		}
	}
}

func (c *closing) isFixed(index market.Symbol) bool {
	return slices.ContainsFunc(c.open.Fixings, func(f market.Fixing) bool {
		return f.Index == index && f.Date == c.today
	})
}

// needFixing tells of a fixing that is missing today, which would otherwise come to light only when a swap ends.
func (c *closing) needFixing(index market.Symbol) {
	switch {
	case c.noted[index] || c.isFixed(index):
	case c.market.Settings.RequirePrices:
		c.missing = append(c.missing, MissingPrice{Symbol: index, Fixing: c.today.String()})
	default:
		c.noted[index] = true
		c.note(Stale, index, "it has no fixing today, which a swap will need before it can end")
	}
}

// compounded is a swap's final rate: its index compounded from its start to its expiry, in percent
// to three decimals. A day that is no business day takes the rate of the one before (art. 2.7.2.21).
func (c *closing) compounded(swap *market.Contract) market.Price {
	rates := map[market.Date]decimal.Decimal{}
	for _, f := range c.open.Fixings {
		if f.Index == swap.Index {
			rates[f.Date] = f.RatePct
		}
	}
	// Each factor is (year + rate·days) / year. Keeping the two apart leaves one division, at the end.
	year := decimal.NewFromInt(100 * 360)
	grown, plain := decimal.NewFromInt(1), decimal.NewFromInt(1)
	for day := swap.Start; day < swap.Expiry; {
		published, until := c.calendar.Preceding(day), min(c.calendar.Add(day, 1), swap.Expiry)
		rate, known := rates[published]
		if !known {
			c.missing = append(c.missing, MissingPrice{Symbol: swap.Index, Fixing: published.String()})
		}
		grown, plain, day = grown.Mul(year.Add(rate.Mul(decimal.NewFromInt(int64(until-day))))), plain.Mul(year), until
	}
	days := decimal.NewFromInt(int64(swap.Expiry - swap.Start))
	return market.PriceOf(grown.Sub(plain).Mul(year).DivRound(plain.Mul(days), 3))
}
