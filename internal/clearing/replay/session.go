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
	// maxFactor is beyond any market's move, and well short of the thousand that a misread separator makes.
	maxFactor = decimal.NewFromInt(10)
)

// session is a business day of the history on which something moved, or was quoted unchanged.
type session struct {
	date  market.Date
	moves quoter.PriceChanges
	// since has the day of the previous price, for a move that spans a gap in its series.
	since map[market.Symbol]market.Date
}

func sessionsOf(all []*history.Series, p history.Period) ([]session, error) {
	var calendar market.Calendar
	sessions := map[market.Date]session{}
	for _, series := range all {
		// Some publishers repeat a price on holidays.
		days := slices.DeleteFunc(slices.Sorted(maps.Keys(series.Prices)), func(d market.Date) bool {
			return !calendar.IsBusinessDay(d)
		})
		for i, day := range days {
			if i == 0 || day < p.From || day > p.To {
				continue
			}
			previous := days[i-1]
			was, is := series.Prices[previous], series.Prices[day]
			if decimal.Max(was, is).GreaterThan(decimal.Min(was, is).Mul(maxFactor)) {
				return nil, fmt.Errorf("%s: %s goes from %s on %s to %s on %s, which is no move of a market; check "+
					"for a split or a slip", series.File, series.Symbol, was, previous, is, day)
			}
			if sessions[day].moves == nil {
				sessions[day] = session{day, quoter.PriceChanges{}, map[market.Symbol]market.Date{}}
			}
			if sessions[day].moves[series.Symbol] = is.Div(was); previous != calendar.Add(day, -1) {
				sessions[day].since[series.Symbol] = previous
			}
		}
	}
	if len(sessions) == 0 {
		return nil, fmt.Errorf("no history has a price from %s to %s, and one before it to move from", p.From, p.To)
	}
	return slices.SortedFunc(maps.Values(sessions), func(a, b session) int { return cmp.Compare(a.date, b.date) }), nil
}

// Jump is a move beyond the fluctuation that a group is margined for.
type Jump struct {
	Group                   market.GroupID
	Symbol                  market.Symbol
	MovePct, FluctuationPct decimal.Decimal
	Since                   market.Date // zero, unless the move spans more than a business day
}

func (s session) jumps(m *market.Market) (jumps []Jump) {
	followed, symbols := s.moves.Followed(m), map[market.GroupID][]market.Symbol{}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; followed[c.Symbol] != "" && !slices.Contains(symbols[c.Group], followed[c.Symbol]) {
			symbols[c.Group] = append(symbols[c.Group], followed[c.Symbol])
		}
	}
	for _, g := range m.GroupsInForce() {
		for _, symbol := range symbols[g.ID] {
			if pct := s.moves[symbol].Sub(one).Shift(2); pct.Abs().GreaterThan(g.FluctuationPct) {
				jumps = append(jumps, Jump{g.ID, symbol, pct, g.FluctuationPct, s.since[symbol]})
			}
		}
	}
	return jumps
}

// flat names the leaders of the contracts that no series moves, and the securities that none does.
func flat(m *market.Market, all []*history.Series) (names []market.Symbol) {
	moved := quoter.PriceChanges{}
	for _, series := range all {
		moved[series.Symbol] = one
	}
	followed := moved.Followed(m)
	for i := range m.Groups {
		g := &m.Groups[i]
		for _, c := range m.Contracts {
			switch {
			case c.Group != g.ID || followed[c.Symbol] != "":
			case c.Index != "":
				names = append(names, "swaps on "+c.Index)
			case g.Measure == market.ByDuration: // each contract is a bond
				names = append(names, c.Symbol)
			default:
				names = append(names, quoter.Driver(g))
			}
		}
	}
	for _, s := range m.Securities {
		if _, moves := moved[s.Symbol]; !moves && followed[s.Symbol] == "" {
			names = append(names, s.Symbol)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
