// Package quoter stands in for a price feed, in the replay and in the demo: it makes up
// a whole market's prices from the moves of a few underlyings.
package quoter

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// PriceChanges are the factors by which some prices change: 1.061 is a rise of 6.1%.
type PriceChanges map[market.Symbol]decimal.Decimal

// Driver names what a group's prices follow: its underlying or, if it has none, its family of buckets or the group
// itself.
func Driver(g *market.Group) market.Symbol {
	return cmp.Or(g.Underlying, market.Symbol(g.Family), market.Symbol(g.ID))
}

// Movable returns the symbols that Moves can have.
func Movable(m *market.Market) []market.Symbol {
	movable := map[market.Symbol]bool{}
	for _, q := range m.Quotes {
		movable[q.Symbol] = true
	}
	leaders := leadersOf(m)
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if c.Index != "" || c.Kind.IsOption() {
			delete(movable, c.Symbol)
		} else {
			movable[leaders[c.Group]] = true
		}
	}
	return slices.Sorted(maps.Keys(movable))
}

func leadersOf(m *market.Market) map[market.GroupID]market.Symbol {
	leaders := map[market.GroupID]market.Symbol{}
	for i := range m.Groups {
		leaders[m.Groups[i].ID] = Driver(&m.Groups[i])
	}
	return leaders
}

// Followed returns, for each contract that moves, the symbol whose move it takes: its own, or else its group's leader.
// A swap takes none, since a change in the overnight rate says little of what the rate for a term did.
func (moves PriceChanges) Followed(m *market.Market) map[market.Symbol]market.Symbol {
	followed, leaders := map[market.Symbol]market.Symbol{}, leadersOf(m)
	for i := range m.Contracts {
		c := &m.Contracts[i]
		for _, symbol := range [...]market.Symbol{leaders[c.Group], c.Symbol} {
			if _, moved := moves[symbol]; moved && c.Index == "" {
				followed[c.Symbol] = symbol
			}
		}
	}
	return followed
}

// Apply returns the edits that move a market's last prices. What does not move gets its close, if it has no last
// price yet, so that an index has its fixing and the day can close. Options get none, and so close at their model
// price.
func (moves PriceChanges) Apply(m *market.Market) (edits []market.Edit) {
	followed, options := moves.Followed(m), map[market.Symbol]bool{}
	for i := range m.Contracts {
		options[m.Contracts[i].Symbol] = m.Contracts[i].Kind.IsOption()
	}
	for _, q := range m.Quotes {
		switch factor, moved := moves[cmp.Or(followed[q.Symbol], q.Symbol)]; {
		case q.Close == nil || options[q.Symbol]:
		case moved:
			edits = append(edits,
				setPrice(q.Symbol, q.Expiry, "last", significant(cmp.Or(q.Last, q.Close).Decimal().Mul(factor))))
		case q.Last == nil:
			edits = append(edits, setPrice(q.Symbol, q.Expiry, "last", q.Close.Decimal()))
		}
	}
	return edits
}

// significant keeps eight figures: few enough to read, and enough for many moves not to drift.
func significant(d decimal.Decimal) decimal.Decimal {
	return d.Round(8 - int32(len(d.Abs().StringFixed(0))))
}

func setPrice(symbol market.Symbol, expiry market.Date, column string, price decimal.Decimal) market.Edit {
	return market.Edit{
		Action: market.Set, Table: market.TablePrices,
		Row: map[string]string{"symbol": string(symbol), "expiry": expiry.String(), column: price.String()},
	}
}
