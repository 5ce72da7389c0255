package replay

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Shortfall is an account that, closed out at a day's close, would have owed more than its margin of the close before.
type Shortfall struct {
	Account market.AccountID
	// Settled is the loss that the close calls in cash. Unsettled is the one that stands in what settles only at
	// expiry. That is counted from the trade, and an option at its whole price, because the margin holds them so (art.
	// 2.5.1.3).
	Settled, Unsettled market.Money
	Margin             market.Money
}

// Loss returns what the account would have owed.
func (s Shortfall) Loss() market.Money { return s.Settled + s.Unsettled }

// Amount returns the part of the loss that the margin did not cover.
func (s Shortfall) Amount() market.Money { return s.Loss() - s.Margin }

// opening is the book as a day begins, by account. Nothing trades in a replay, so it is the book that the day closes.
type opening struct {
	market    *market.Market
	positions []book.Positions
	margins   []market.Money
}

func openingOf(view riskcore.View) opening {
	o := opening{market: view.Market(), positions: view.Copy().Accounts}
	for _, a := range o.market.Accounts {
		o.margins = append(o.margins, view.Exposure(a.ID).Margin)
	}
	return o
}

func (o opening) exposed() (accounts int) {
	for _, positions := range o.positions {
		if len(positions) > 0 {
			accounts++
		}
	}
	return accounts
}

// shortfalls puts the largest first.
func (o opening) shortfalls(c closed) (all []Shortfall) {
	for no, a := range o.market.Accounts {
		gain := decimal.Zero
		for _, p := range o.positions[no] {
			gain = gain.Add(c.unsettledGain(&o.market.Contracts[p.Contract], p))
		}
		if s := (Shortfall{a.ID, -c.paid[a.ID], -market.MoneyOf(gain), o.margins[no]}); s.Amount() > 0 {
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, func(a, b Shortfall) int { return cmp.Compare(b.Amount(), a.Amount()) })
	return all
}

// unsettledGain counts a repo on its last day too: it ends by delivery, outside the amounts that are paid.
func (c closed) unsettledGain(contract *market.Contract, p book.Position) decimal.Decimal {
	s := c.bySeries[series{contract.Symbol, p.Expiry, cmp.Or(p.Strike, contract.Strike)}]
	if contract.Settlement == market.Daily || s.Ends && !contract.Kind.IsRepo() {
		return decimal.Zero
	}
	quoted := s.Price.Decimal().Mul(p.Quantity.Decimal()).Sub(p.CostDecimal())
	return contract.PriceOf(quoted).Sub(contract.PriceOf(decimal.Zero)).Mul(contract.Multiplier)
}
