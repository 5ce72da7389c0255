package riskcore

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

var (
	// shareCap is the fraction of a share's daily traded value that counts for one clearing member (art. 2.7.2.8).
	shareCap = decimal.New(30, -2)
	// maxPledged, in pesos, is far above any margin. It keeps a sum of collateral from overflowing.
	maxPledged = decimal.New(1, 15)
)

// cover returns the collateral that counts against an account's margin.
func (l *ledger) cover(no book.AccountNo) margin.Cover {
	cover := l.accounts[no].pledged
	cover.Firm += l.market.Accounts[no].Collateral - l.accounts[no].retained
	return cover
}

// valuePledges values each account's securities at the last price less the haircut, rounded down to the centavo.
// If a clearing member's accounts have pledged more of a share than the cap, they divide the cap in proportion.
func (l *ledger) valuePledges() {
	m := l.market
	if len(m.Pledges) == 0 {
		return
	}
	securities := map[Symbol]market.Security{}
	for _, security := range m.Securities {
		securities[security.Symbol] = security
	}
	prices := map[Symbol]*Price{}
	for _, quote := range m.Quotes {
		prices[quote.Symbol] = cmp.Or(quote.Last, quote.Close)
	}
	marketValue := func(p market.Pledge) decimal.Decimal {
		return prices[p.Security].Decimal().Mul(p.Units.Decimal())
	}

	type memberShare struct {
		member *clearingMember
		share  Symbol
	}
	totals := map[memberShare]decimal.Decimal{}
	for _, p := range m.Pledges {
		if no := l.accountNo(p.Account); m.Accounts[no].EquityOnly {
			key := memberShare{l.accounts[no].clearing, p.Security}
			totals[key] = totals[key].Add(marketValue(p))
		}
	}

	for _, p := range m.Pledges {
		no := l.accountNo(p.Account)
		a := &l.accounts[no]
		security := securities[p.Security]
		value := marketValue(p)
		value = value.Sub(percentOf(value, security.HaircutPct))
		if security.Kind == market.Bond {
			// A bond's price is a percentage of its face value. It stops counting once it has been repaid.
			if security.Maturity > m.Settings.BusinessDate {
				addPesos(&a.pledged.Firm, value.Shift(-2))
			}
		} else if m.Accounts[no].EquityOnly {
			allowed := security.DailyTradedValue.Decimal().Mul(shareCap)
			if total := totals[memberShare{a.clearing, p.Security}]; total.GreaterThan(allowed) {
				value, _ = value.Mul(allowed).QuoRem(total, 2)
			}
			addPesos(&a.pledged.Shares, value)
		}
	}
}

// addPesos adds pesos to sum, rounding down to the centavo and stopping at maxPledged.
func addPesos(sum *Money, pesos decimal.Decimal) {
	*sum = Money(decimal.Min(sum.Decimal().Add(pesos), maxPledged).Shift(2).IntPart())
}

func percentOf(amount, pct decimal.Decimal) decimal.Decimal { return amount.Mul(pct).Shift(-2) }

// retainForDeliveries accounts for positions that have left the book to be delivered. Until the buyer and the seller
// have each done their part, some of their collateral is retained, and the undelivered units use the seller's LOLE.
func (l *ledger) retainForDeliveries() {
	for _, session := range settlement.Sessions(l.market) {
		for _, pair := range session.Pairs {
			fromSeller, fromBuyer := pair.Retained()
			l.accounts[l.accountNo(pair.Buyer)].retained += fromBuyer
			seller := &l.accounts[l.accountNo(pair.Seller)]
			seller.retained += fromSeller
			if row := deliveryRow(l.market, pair.Underlying); row >= 0 {
				seller.clearing.addDelivery(row, wide.From(pair.Units-pair.Delivered))
			}
		}
	}
}
