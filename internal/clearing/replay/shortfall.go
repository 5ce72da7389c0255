package replay

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
)

// Shortfall is an account that would have owed more than its margin of the morning, had it been closed out at the day's
// closing prices.
type Shortfall struct {
	Account market.AccountID
	// Settled is the loss that the close calls in cash. Unsettled is the loss that stands in contracts that settle only
	// at expiry. It is counted from the traded price, and an option at its whole price, because the margin counts them
	// so (art. 2.5.1.3).
	Settled, Unsettled market.Money
	Margin             market.Money
}

// Loss returns what the account would have owed.
func (s Shortfall) Loss() market.Money { return s.Settled + s.Unsettled }

// Amount returns the part of the loss that the margin did not cover.
func (s Shortfall) Amount() market.Money { return s.Loss() - s.Margin }

// seriesKey identifies a series: a contract with one expiry and strike.
type seriesKey struct {
	symbol market.Symbol
	expiry market.Date
	strike market.Price
}

func seriesOf(p dayend.PositionRow) seriesKey { return seriesKey{p.Symbol, p.Expiry, p.Strike} }

// shortfalls compares each account's loss at a close with its margin, and returns the shortfalls, largest first. The
// positions and margins are those of the morning, by account number.
func shortfalls(
	m *market.Market, positions []book.Positions, margins []market.Money, reports *dayend.Tables,
) (all []Shortfall) {
	paid := map[market.AccountID]market.Money{}
	for _, row := range reports.Settlement {
		paid[row.Account] += row.Amount
	}
	// Any row of a series will do, since its positions have the same price and end together.
	closes := map[seriesKey]dayend.PositionRow{}
	for _, row := range reports.Positions {
		closes[seriesOf(row)] = row
	}

	for no, a := range m.Accounts {
		var gain decimal.Decimal
		for _, p := range positions[no] {
			contract := &m.Contracts[p.Contract]
			closed := closes[seriesKey{contract.Symbol, p.Expiry, cmp.Or(p.Strike, contract.Strike)}]
			// A repo is unsettled on its last day too, because it ends by delivery, outside the amounts that are paid.
			if contract.Settlement == market.Daily || closed.Ends && !contract.Kind.IsRepo() {
				continue
			}
			points := closed.Price.Decimal().Mul(p.Quantity.Decimal()).Sub(p.CostDecimal())
			gain = gain.Add(contract.PriceOf(points).Sub(contract.PriceOf(decimal.Zero)).Mul(contract.Multiplier))
		}
		s := Shortfall{Account: a.ID, Settled: -paid[a.ID], Unsettled: -market.MoneyOf(gain), Margin: margins[no]}
		if s.Amount() > 0 {
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, func(a, b Shortfall) int { return cmp.Compare(b.Amount(), a.Amount()) })
	return all
}
