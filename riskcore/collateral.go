package riskcore

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

var (
	// shareCap is how much of a share's daily traded value counts for one clearing member (art. 2.7.2.8).
	shareCap = decimal.New(30, -2)
	// maxPledged is far above any margin, and keeps a sum of collateral from wrapping.
	maxPledged = decimal.New(1, 15)
)

func (l *ledger) cover(no book.AccountNo) margin.Cover {
	cover := l.accounts[no].pledged
	cover.Firm += l.market.Accounts[no].Collateral - l.accounts[no].retained
	return cover
}

// valuePledges values each account's securities at the last price less the haircut, rounded down to the
// centavo. Where a clearing member's accounts have more of a share than the cap, each counts in proportion.
func (l *ledger) valuePledges() {
	m := l.market
	if len(m.Pledges) == 0 {
		return
	}
	securities, prices := map[market.Symbol]market.Security{}, map[market.Symbol]*market.Price{}
	for _, s := range m.Securities {
		securities[s.Symbol] = s
	}
	for _, q := range m.Quotes {
		prices[q.Symbol] = cmp.Or(q.Last, q.Close)
	}
	type holding struct {
		member *clearingMember
		share  market.Symbol
	}
	worth := func(p market.Pledge) decimal.Decimal {
		return prices[p.Security].Decimal().Mul(decimal.NewFromInt(int64(p.Units)))
	}
	posted := map[holding]decimal.Decimal{}
	for _, p := range m.Pledges {
		if no, _ := l.book.Account(p.Account); m.Accounts[no].EquityOnly {
			key := holding{l.accounts[no].clearing, p.Security}
			posted[key] = posted[key].Add(worth(p))
		}
	}
	for _, p := range m.Pledges {
		no, _ := l.book.Account(p.Account)
		a, s := &l.accounts[no], securities[p.Security]
		value := worth(p).Sub(worth(p).Mul(s.HaircutPct).Shift(-2))
		if s.Kind == market.Bond && s.Maturity <= m.Settings.BusinessDate {
			continue // it has been repaid
		}
		if s.Kind == market.Bond {
			a.pledged.Firm = plus(a.pledged.Firm, value.Shift(-2))
		} else if m.Accounts[no].EquityOnly {
			if most, all := s.DailyTradedValue.Decimal().Mul(shareCap),
				posted[holding{a.clearing, p.Security}]; all.GreaterThan(most) {
				value, _ = value.Mul(most).QuoRem(all, 2)
			}
			a.pledged.Shares = plus(a.pledged.Shares, value)
		}
	}
}

func plus(amount market.Money, pesos decimal.Decimal) market.Money {
	return market.Money(decimal.Min(amount.Decimal().Add(pesos), maxPledged).Shift(2).IntPart())
}
