package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
)

var (
	one = decimal.NewFromInt(1)
	// maxDailyFactor bounds the ratio of two consecutive prices. It is beyond any real change, and well short of the
	// factor of a thousand that a misread separator causes.
	maxDailyFactor = decimal.NewFromInt(10)
)

// historyDay is a business day of the history on which at least one symbol has a price.
type historyDay struct {
	date market.Date
	// changes has each symbol's price as a multiple of its previous one.
	changes quoter.PriceChanges
	// since has the day of that previous price, for a symbol whose history skips the business day before.
	since map[market.Symbol]market.Date
}

// historyDays returns the price changes of a period, day by day.
func historyDays(histories []*history.Series, period history.Period) ([]historyDay, error) {
	var calendar market.Calendar
	isHoliday := func(d market.Date) bool { return !calendar.IsBusinessDay(d) }
	days := map[market.Date]historyDay{}
	for _, series := range histories {
		// Some publishers repeat a price on holidays.
		dates := slices.DeleteFunc(slices.Sorted(maps.Keys(series.Prices)), isHoliday)
		for i, date := range dates {
			if i == 0 || date < period.From || date > period.To {
				continue
			}
			previous := dates[i-1]
			before, after := series.Prices[previous], series.Prices[date]
			if decimal.Max(before, after).GreaterThan(decimal.Min(before, after).Mul(maxDailyFactor)) {
				return nil, fmt.Errorf("%s: %s goes from %s on %s to %s on %s, which is too large a change to be "+
					"real; check for a split or a misread number",
					series.File, series.Symbol, before, previous, after, date)
			}
			if days[date].changes == nil {
				days[date] = historyDay{date, quoter.PriceChanges{}, map[market.Symbol]market.Date{}}
			}
			days[date].changes[series.Symbol] = after.Div(before)
			if previous != calendar.Add(date, -1) {
				days[date].since[series.Symbol] = previous
			}
		}
	}
	if len(days) == 0 {
		return nil, fmt.Errorf("no history has a price from %s to %s, and one before it to move from",
			period.From, period.To)
	}
	return slices.SortedFunc(maps.Values(days), func(a, b historyDay) int { return cmp.Compare(a.date, b.date) }), nil
}

// Jump is a price change beyond the fluctuation that a group is margined for.
type Jump struct {
	Group                     market.GroupID
	Symbol                    market.Symbol
	ChangePct, FluctuationPct decimal.Decimal
	Since                     market.Date // zero, unless the change spans more than one business day
}

// jumps checks each group's fluctuation against the change of every history that its contracts follow.
func (h historyDay) jumps(m *market.Market) (jumps []Jump) {
	followed := h.changes.Followed(m)
	byGroup := map[market.GroupID][]market.Symbol{}
	for _, c := range m.Contracts {
		if symbol := followed[c.Symbol]; symbol != "" && !slices.Contains(byGroup[c.Group], symbol) {
			byGroup[c.Group] = append(byGroup[c.Group], symbol)
		}
	}
	for _, g := range m.GroupsInForce() {
		for _, symbol := range byGroup[g.ID] {
			pct := h.changes[symbol].Sub(one).Shift(2)
			if pct.Abs().GreaterThan(g.FluctuationPct) {
				jumps = append(jumps, Jump{
					Group: g.ID, Symbol: symbol, ChangePct: pct, FluctuationPct: g.FluctuationPct,
					Since: h.since[symbol],
				})
			}
		}
	}
	return jumps
}

// flatSymbols names what no history changes the price of. A security is named by its own symbol, and a contract by the
// symbol whose history it would follow.
func flatSymbols(m *market.Market, histories []*history.Series) (names []market.Symbol) {
	changes := quoter.PriceChanges{}
	for _, series := range histories {
		changes[series.Symbol] = one
	}
	followed := changes.Followed(m)
	for _, c := range m.Contracts {
		if followed[c.Symbol] != "" {
			continue
		}
		switch group := m.GroupOf(&c); {
		case c.Index != "":
			names = append(names, "swaps on "+c.Index)
		case group.Measure == market.ByDuration: // Each contract of such a group is a bond.
			names = append(names, c.Symbol)
		default:
			names = append(names, quoter.Driver(&group))
		}
	}
	for _, s := range m.Securities {
		if _, hasHistory := changes[s.Symbol]; !hasHistory && followed[s.Symbol] == "" {
			names = append(names, s.Symbol)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
