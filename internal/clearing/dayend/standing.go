package dayend

import (
	"cmp"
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

// This file writes the reports that can be had at any time, as well as at a close.

// AddLimits writes Limits.
func (t *Tables) AddLimits(limits []riskcore.Usage) {
	for _, u := range limits {
		push(&t.Limits, LimitRow(u))
	}
}

// AddStress writes Stress and StressAccounts. Nothing else may use the core meanwhile.
func (t *Tables) AddStress(view riskcore.View) {
	members := stress.Of(view, func(a *stress.Account) {
		worst := a.Worst()
		push(&t.StressAccounts, accountStressRow{
			a.ID, a.Segment, a.Margin, a.Surplus, a.Risks[worst], scenario(worst), a.Risks,
		})
	})
	for _, m := range members {
		worst := m.Worst()
		push(&t.Stress, stressRow{m.ID, m.Segment, m.Risks[worst], scenario(worst), m.Risks})
	}
}

// AddStanding writes all that follows from the market's tables alone.
func (t *Tables) AddStanding(m *market.Market, now time.Time) {
	t.addBaskets(m)
	for _, s := range settlement.Sessions(m) {
		for _, p := range s.Pairs {
			push(&t.Pairs, pairRow{
				p.Seller, p.Buyer, p.ID, p.Due, p.Symbol, p.Level, p.Security, p.Depository,
				p.Quantity, p.Units, p.Price, p.Cash, p.Delivered, p.Paid, p.FailedPrice,
			})
		}
		for _, tr := range s.Transfers(s.IsPartial(&m.Settings, now)) {
			push(&t.Transfers, transferRow{tr.Party, tr.Depository, s.Due, tr.Asset, tr.Direction, tr.Amount, tr.Ready})
		}
	}
	for _, f := range fund.Of(m) {
		posted := decimal.Zero
		for _, c := range f.Contributions {
			kind := "individual_margin"
			if !c.Sovereign {
				kind, posted = "contribution", posted.Add(c.Amount)
			}
			push(&t.Contributions, contributionRow{
				c.Member, f.Segment, kind, c.Days, c.Average, c.ProRata, c.Minimum, c.Amount,
			})
		}
		push(&t.Fund, fundRow{f.Segment, f.From, f.To, f.First, f.NextTwo, f.Minimum, f.Size, posted})
	}
	for _, s := range capital.Of(m) {
		push(&t.Capital, capitalRow{
			s.ID, s.State, s.Capital, s.Required, s.Shortfall, s.Margin, s.Unposted, s.Since, s.Deadline,
		})
	}
}

func (t *Tables) addBaskets(m *market.Market) {
	hasBasket, calendar := map[market.Symbol]bool{}, m.Calendar()
	for _, d := range m.Deliverables {
		hasBasket[d.Symbol] = true
	}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; hasBasket[c.Symbol] {
			lastDay := cmp.Or(c.LastTradingDay, c.Expiry)
			due := calendar.Following(max(c.Expiry, lastDay+1))
			for _, choice := range delivery.Basket(m, c, due) {
				push(&t.Baskets, basketRow{
					c.Symbol, choice.Security, lastDay, due, choice.ConversionFactor, choice.Accrued,
				})
			}
		}
	}
	for _, n := range m.Notices {
		if n.Quantity > 0 {
			push(&t.Notices, noticeRow{n.Account, n.Symbol, n.Security, n.Depository, n.Quantity})
		}
	}
}

// AddFees writes Fees and FeeTotals.
func (t *Tables) AddFees(s *fees.Statement) {
	t.Fees = s.Lines()
	for i, line := range t.Fees {
		if i == 0 || t.Fees[i-1].Member != line.Member {
			push(&t.FeeTotals, feeTotalRow{Member: line.Member})
		}
		total := &t.FeeTotals[len(t.FeeTotals)-1]
		total.Amount = total.Amount.Add(line.Amount)
	}
}
