package dayend

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/clearing/fund"
	"github.com/riskgate/riskgate/internal/clearing/stress"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
	"github.com/riskgate/riskgate/riskcore"
)

// This file writes the reports that can be made at any time, as well as at a close.

// AddLimits writes the report Limits.
func (t *Tables) AddLimits(limits []riskcore.Usage) {
	for _, u := range limits {
		addRow(&t.Limits, LimitRow(u))
	}
}

// AddStress writes the reports Stress and StressAccounts. The core behind the view must not change meanwhile.
func (t *Tables) AddStress(view riskcore.View) { t.StressAccounts, t.Stress = stress.Of(view) }

// AddStanding writes the reports in Standing. The time decides whether the deadline for a full delivery has passed.
func (t *Tables) AddStanding(m *market.Market, now time.Time) {
	t.addBaskets(m)
	for _, session := range settlement.Sessions(m) {
		for _, p := range session.Pairs {
			addRow(&t.Pairs, pairRow{
				Seller: p.Seller, Buyer: p.Buyer, Pair: p.ID, Due: p.Due, Symbol: p.Symbol, Level: p.Level,
				Security: p.Security, Depository: p.Depository,
				Quantity: p.Quantity, Units: p.Units, Price: p.Price, Cash: p.Cash,
				Delivered: p.Delivered, Paid: p.Paid, FailedPrice: p.FailedPrice,
			})
		}
		t.Transfers = append(t.Transfers, session.Transfers(session.IsPartial(&m.Settings, now))...)
	}
	t.Fund, t.Contributions = fund.Of(m)
	for _, a := range capital.Of(m) {
		addRow(&t.Capital, capitalRow{
			Member: a.ID, State: a.State, Capital: a.Capital, Required: a.Required, Shortfall: a.Shortfall,
			Margin: a.Margin, ToPost: a.Unposted, Since: a.Since, Deadline: a.Deadline,
		})
	}
}

// addBaskets writes the reports Baskets and Notices.
func (t *Tables) addBaskets(m *market.Market) {
	calendar := m.Calendar()
	hasBasket := map[market.Symbol]bool{}
	for _, d := range m.Deliverables {
		hasBasket[d.Symbol] = true
	}
	for _, c := range m.Contracts {
		if !hasBasket[c.Symbol] {
			continue
		}
		lastDay := cmp.Or(c.LastTradingDay, c.Expiry)
		due := calendar.Following(max(c.Expiry, lastDay+1))
		for _, entry := range delivery.Basket(m, &c, due) {
			addRow(&t.Baskets, basketRow{
				Symbol: c.Symbol, Security: entry.Security, LastTradingDay: lastDay, Due: due,
				ConversionFactor: entry.ConversionFactor, Accrued: entry.Accrued,
			})
		}
	}
	for _, n := range m.Notices {
		if n.Quantity > 0 {
			addRow(&t.Notices, noticeRow{
				Account: n.Account, Symbol: n.Symbol, Security: n.Security, Depository: n.Depository,
				Quantity: n.Quantity,
			})
		}
	}
}

// AddFees writes the reports Fees and FeeTotals.
func (t *Tables) AddFees(s fees.Statement) {
	t.Fees = s.Lines()
	totals := map[market.MemberID]decimal.Decimal{}
	for _, line := range t.Fees {
		totals[line.Member] = totals[line.Member].Add(line.Amount)
	}
	for _, member := range slices.Sorted(maps.Keys(totals)) {
		addRow(&t.FeeTotals, feeTotalRow{member, totals[member]})
	}
}
