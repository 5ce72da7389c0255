package dayend

import (
	"cmp"
	"fmt"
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

func pesos(amounts ...decimal.Decimal) (cells []any) {
	for _, amount := range amounts {
		cells = append(cells, amount.StringFixed(2))
	}
	return cells
}

// AddStress writes Stress and StressAccounts. Nothing else may use the core meanwhile.
func (t Tables) AddStress(core *riskcore.Core) []stress.Member {
	row := func(r Report, risks *stress.Risks, first ...any) {
		cells := pesos(risks[:]...)
		t.add(r, append(append(first, cells[risks.Worst()], fmt.Sprint("s", risks.Worst()+1)), cells...)...)
	}
	members := stress.Of(core, func(a *stress.Account) {
		row(StressAccounts, &a.Risks, string(a.ID), string(a.Segment), a.Margin.String(), a.Surplus.String())
	})
	for _, m := range members {
		row(Stress, &m.Risks, m.ID, m.Segment)
	}
	return members
}

// AddStanding writes all that follows from the market's tables alone.
func (t Tables) AddStanding(m *market.Market, now time.Time) {
	t.addBaskets(m)
	for _, s := range settlement.Sessions(m) {
		for _, p := range s.Pairs {
			t.add(Pairs, p.Seller, p.Buyer, p.ID, p.Due, p.Symbol, p.Level, p.Security, p.Depository,
				p.Quantity, p.Units, p.Price, p.Cash, p.Delivered, p.Paid, orBlank(p.FailedPrice))
		}
		for _, tr := range s.Transfers(s.IsPartial(&m.Settings, now)) {
			t.add(Transfers, tr.Party, tr.Depository, s.Due, tr.Asset, tr.Direction, tr.Amount, tr.Ready)
		}
	}
	for _, f := range fund.Of(m) {
		posted := decimal.Zero
		for _, c := range f.Contributions {
			kind := "individual_margin"
			if !c.Sovereign {
				kind, posted = "contribution", posted.Add(c.Amount)
			}
			t.add(Contributions, append([]any{c.Member, f.Segment, kind, c.Days},
				pesos(c.Average, c.ProRata, c.Minimum, c.Amount)...)...)
		}
		t.add(Fund, append([]any{f.Segment, f.From, f.To}, pesos(f.First, f.NextTwo, f.Minimum, f.Size, posted)...)...)
	}
	for _, s := range capital.Of(m) {
		t.add(Capital, s.ID, s.State, s.Capital, s.Required, s.Shortfall, s.Margin, s.Unposted, s.Since, s.Deadline)
	}
}

func (t Tables) addBaskets(m *market.Market) {
	hasBasket, calendar := map[market.Symbol]bool{}, m.Calendar()
	for _, d := range m.Deliverables {
		hasBasket[d.Symbol] = true
	}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; hasBasket[c.Symbol] {
			lastDay := cmp.Or(c.LastTradingDay, c.Expiry)
			due := calendar.Following(max(c.Expiry, lastDay+1))
			for _, choice := range delivery.Basket(m, c, due) {
				t.add(Baskets, c.Symbol, choice.Security, lastDay, due, choice.ConversionFactor,
					choice.Accrued.StringFixed(2))
			}
		}
	}
	for _, n := range m.Notices {
		if n.Quantity > 0 {
			t.add(Notices, n.Account, n.Symbol, n.Security, n.Depository, n.Quantity)
		}
	}
}

// AddFees writes Fees and FeeTotals.
func (t Tables) AddFees(s *fees.Statement) {
	lines, total := s.Lines(), decimal.Zero
	for i, l := range lines {
		t.add(Fees, l.Member, l.Fee, l.Charge, l.Per, l.Base, l.Rate, l.Amount.StringFixed(2))
		if total = total.Add(l.Amount); i+1 == len(lines) || lines[i+1].Member != l.Member {
			t.add(FeeTotals, l.Member, total.StringFixed(2))
			total = decimal.Zero
		}
	}
}

// FeeLine reads a row of Fees.
func FeeLine(row []string) fees.Line {
	number := decimal.RequireFromString
	return fees.Line{
		Member: market.MemberID(row[0]), Fee: market.FeeID(row[1]), Charge: market.Charge(row[2]),
		Per:  market.Per(row[3]),
		Base: number(row[4]), Rate: number(row[5]), Amount: number(row[6]),
	}
}
