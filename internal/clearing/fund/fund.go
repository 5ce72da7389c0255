// Package fund sizes each segment's default fund, and shares it among the clearing members (art. 1.6.2.9).
package fund

import (
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Fund is one segment's. Amounts are pesos.
type Fund struct {
	Segment  market.Segment
	From, To market.Date // the closes that it rests on
	// Size is the largest of: the riskiest member with its surcharge, the next two together, and the minimum.
	First, NextTwo, Minimum, Size decimal.Decimal
	Contributions                 []Contribution
}

// Contribution is what one clearing member posts. A sovereign one posts it as individual margin, outside the fund.
type Contribution struct {
	Member    market.MemberID
	Sovereign bool
	// Average is its risk under stress, over the Days on which that was above zero.
	Days    int
	Average decimal.Decimal
	// ProRata is its share of the fund by that risk. If it is below Minimum, it posts only that.
	ProRata, Minimum, Amount decimal.Decimal
}

// Since returns the first day that counts for a fund sized on a day: at a quarter's last close, the quarter's first.
func Since(s *market.Settings, day market.Date) market.Date {
	return day.FirstOfMonth().AddMonths(1 - int(s.Figure(market.FundMonths).IntPart()))
}

// Of returns the fund of each segment that has terms, as of the last close.
func Of(m *market.Market) (funds []Fund) {
	s := &m.Settings
	to := m.LastClosed
	if to == 0 {
		to = m.Calendar().Add(s.BusinessDate, -1)
	}
	for _, terms := range m.Segments {
		var members, sovereigns []Contribution
		for _, c := range averages(m, &terms, Since(s, to)) {
			if c.Sovereign {
				c.Minimum = s.Figure(market.SovereignMinimum)
				sovereigns = append(sovereigns, c)
			} else {
				members = append(members, c)
			}
		}
		f := share(s, &terms, members)
		f.From, f.To = Since(s, to), to
		for _, c := range sovereigns {
			f.Contributions = append(f.Contributions,
				share(s, &terms, slices.Concat(members, []Contribution{c})).Contributions[len(members)])
		}
		funds = append(funds, f)
	}
	return funds
}

// averages returns a segment's members: those that clear in it, and any other that has had a risk in it and is not
// excluded.
func averages(m *market.Market, terms *market.SegmentTerms, from market.Date) (all []Contribution) {
	sums, days := map[market.MemberID]decimal.Decimal{}, map[market.MemberID]int{}
	for _, r := range m.Stress {
		if r.Segment == terms.Segment && r.Date >= from && r.Risk > 0 {
			sums[r.Member] = sums[r.Member].Add(r.Risk.Decimal())
			days[r.Member]++
		}
	}
	for i := range m.Members {
		if member := &m.Members[i]; member.ClearsIn(terms.Segment) ||
			days[member.ID] > 0 && member.Status != market.Excluded {
			minimum, _ := terms.Minimums(member.Kind)
			average := sums[member.ID].DivRound(decimal.NewFromInt(int64(max(1, days[member.ID]))), 2)
			all = append(all, Contribution{
				Member: member.ID, Sovereign: member.Sovereign, Days: days[member.ID], Average: average,
				Minimum: minimum.Decimal(),
			})
		}
	}
	return all
}

func size(s *market.Settings, terms *market.SegmentTerms, members []Contribution) Fund {
	risks, minimums := make([]decimal.Decimal, 3), decimal.Zero
	for _, c := range members {
		risks, minimums = append(risks, c.Average), minimums.Add(c.Minimum)
	}
	slices.SortFunc(risks, func(a, b decimal.Decimal) int { return b.Cmp(a) })
	f := Fund{
		Segment: terms.Segment, Contributions: slices.Clone(members), NextTwo: risks[1].Add(risks[2]),
		First:   risks[0].Add(risks[0].Mul(s.Figure(market.FundSurchargePct)).Shift(-2)).Round(2),
		Minimum: decimal.Max(terms.MinimumFund.Decimal(), minimums), // art. 2.5.1.10
	}
	f.Size = decimal.Max(f.First, f.NextTwo, f.Minimum)
	return f
}

// share works in fractions, since a contribution that is a whole multiple must not be rounded up for an error in its
// last decimal.
func share(s *market.Settings, terms *market.SegmentTerms, members []Contribution) Fund {
	f := size(s, terms, members)
	risks, missing := make([]*big.Rat, len(members)), f.Size
	for i, c := range members {
		risks[i], missing = c.Average.Rat(), missing.Sub(c.Minimum)
	}
	excesses := divide(f.Size, risks)
	for i, excess := range excesses {
		f.Contributions[i].ProRata = decimal.NewFromBigRat(excess, 2)
		if excess.Sub(excess, members[i].Minimum.Rat()); excess.Sign() < 0 {
			excess.SetInt64(0)
		}
	}
	step := s.Figure(market.FundRounding)
	for i, amount := range divide(missing, excesses) {
		amount.Add(amount, members[i].Minimum.Rat()).Quo(amount, step.Rat())
		steps, rest := new(big.Int).QuoRem(amount.Num(), amount.Denom(), new(big.Int))
		f.Contributions[i].Amount = decimal.NewFromBigInt(steps.Add(steps, big.NewInt(int64(rest.Sign()))), 0).Mul(step)
	}
	return f
}

// divide shares an amount by weights, or equally if they are all zero.
func divide(amount decimal.Decimal, weights []*big.Rat) (shares []*big.Rat) {
	total := new(big.Rat)
	for _, w := range weights {
		total.Add(total, w)
	}
	for _, w := range weights {
		part := big.NewRat(1, int64(len(weights)))
		if total.Sign() > 0 {
			part.Quo(w, total)
		}
		shares = append(shares, part.Mul(part, amount.Rat()))
	}
	return shares
}
