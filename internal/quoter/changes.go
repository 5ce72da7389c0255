// Package quoter stands in for a price feed, in the replay of history and in the demo. It invents a whole market's
// prices from the changes in a few underlyings, and gives first prices to newly listed contracts.
package quoter

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// PriceChanges are the factors by which some prices are multiplied: 1.061 is a rise of 6.1%.
type PriceChanges map[market.Symbol]decimal.Decimal

// Driver returns the symbol that a group's prices follow: its underlying, or else its family of buckets, or else the
// group itself.
func Driver(g *market.Group) market.Symbol {
	return cmp.Or(g.Underlying, market.Symbol(g.Family), market.Symbol(g.ID))
}

// Changeable returns, in order, the symbols that can be keys of PriceChanges. Swaps and options cannot.
func Changeable(m *market.Market) []market.Symbol {
	movable := map[market.Symbol]bool{}
	for _, q := range m.Quotes {
		movable[q.Symbol] = true
	}
	drivers := driversOf(m)
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if c.Index != "" || c.Kind.IsOption() {
			delete(movable, c.Symbol)
		} else {
			movable[drivers[c.Group]] = true
		}
	}
	return slices.Sorted(maps.Keys(movable))
}

func driversOf(m *market.Market) map[market.GroupID]market.Symbol {
	drivers := map[market.GroupID]market.Symbol{}
	for i := range m.Groups {
		drivers[m.Groups[i].ID] = Driver(&m.Groups[i])
	}
	return drivers
}

// Followed maps each contract whose price changes to the symbol whose factor it takes: its own, or else its group's
// driver. Swaps are left out, since a change in the overnight rate says little about the rate for a longer term.
func (changes PriceChanges) Followed(m *market.Market) map[market.Symbol]market.Symbol {
	followed := map[market.Symbol]market.Symbol{}
	drivers := driversOf(m)
	for i := range m.Contracts {
		c := &m.Contracts[i]
		for _, symbol := range [...]market.Symbol{drivers[c.Group], c.Symbol} {
			if _, changed := changes[symbol]; changed && c.Index == "" {
				followed[c.Symbol] = symbol
			}
		}
	}
	return followed
}

// Apply returns the edits that change a market's last prices. An unchanged symbol that has no last price yet is given
// its close, so that an index has its fixing and the day can close. Options are given no price, and so close at their
// model price.
func (changes PriceChanges) Apply(m *market.Market) (edits []market.Edit) {
	followed := changes.Followed(m)
	options := map[market.Symbol]bool{}
	for i := range m.Contracts {
		options[m.Contracts[i].Symbol] = m.Contracts[i].Kind.IsOption()
	}
	for _, q := range m.Quotes {
		factor, changed := changes[cmp.Or(followed[q.Symbol], q.Symbol)]
		switch {
		case q.Close == nil || options[q.Symbol]:
		case changed:
			price := roundPrice(cmp.Or(q.Last, q.Close).Decimal().Mul(factor))
			edits = append(edits, setPrice(q.Symbol, q.Expiry, "last", price))
		case q.Last == nil:
			edits = append(edits, setPrice(q.Symbol, q.Expiry, "last", q.Close.Decimal()))
		}
	}
	return edits
}

// roundPrice keeps eight digits. That is few enough to read, and enough that many changes in a row do not drift.
func roundPrice(d decimal.Decimal) decimal.Decimal {
	return d.Round(8 - int32(len(d.Abs().StringFixed(0))))
}

func setPrice(symbol market.Symbol, expiry market.Date, column string, price decimal.Decimal) market.Edit {
	return market.Edit{
		Action: market.Set, Table: market.TablePrices,
		Row: map[string]string{"symbol": string(symbol), "expiry": expiry.String(), column: price.String()},
	}
}
