// Package fund sizes each segment's default fund, and shares it among the clearing members (art. 1.6.2.9).
package fund

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Fund is one segment's default fund. Its fields are the released columns of the report "fund".
type Fund struct {
	Segment  market.Segment
	From, To market.Date // the first and last close whose stress results count
	// Size is the largest of First (the riskiest member's average risk, with a surcharge), NextTwo (the sum of the next
	// two members' averages) and Minimum. Contributions is the total that the members post to the fund.
	First, NextTwo, Minimum, Size, Contributions decimal.Decimal `cell:"pesos"`
}

// Posting says in what form a member posts its contribution.
type Posting string

// A sovereign member stays out of the fund, and posts as individual margin what it would contribute if it were in.
const (
	AsContribution     Posting = "contribution"
	AsIndividualMargin Posting = "individual_margin"
)

// Contribution is what one clearing member posts for one segment. Its fields are the released columns of the report
// "contributions".
type Contribution struct {
	Member   market.MemberID
	Segment  market.Segment
	PostedAs Posting
	Days     int // the closes at which the member's risk under stress was above zero
	// Average is the member's mean risk over those days, and ProRata is its share of the fund by that risk. Amount is
	// what it posts, which is only Minimum if ProRata is below that.
	Average, ProRata, Minimum, Amount decimal.Decimal `cell:"pesos"`
}

// WindowStart returns the first day whose stress results count for a fund that is sized on the given day. At a
// quarter's last close, that is by default the first day of the quarter.
func WindowStart(s *market.Settings, day market.Date) market.Date {
	return day.FirstOfMonth().AddMonths(1 - int(s.Figure(market.FundMonths).IntPart()))
}

// Of returns the fund of each segment in the market's table of segments, and the contributions, as of the last close.
func Of(m *market.Market) (funds []Fund, contributions []Contribution) {
	s := &m.Settings
	to := cmp.Or(m.LastClosed, m.Calendar().Add(s.BusinessDate, -1))
	from := WindowStart(s, to)
	for _, segment := range m.Segments {
		members, sovereigns := contributors(m, &segment, from)
		f := apportion(s, &segment, members)
		f.From, f.To = from, to
		funds = append(funds, f)
		contributions = append(contributions, members...)
		for _, sovereign := range sovereigns {
			ifIncluded := append(slices.Clone(members), sovereign)
			apportion(s, &segment, ifIncluded)
			contributions = append(contributions, ifIncluded[len(members)])
		}
	}
	return funds, contributions
}

// contributors returns the members that contribute to a segment, with their average risks and minimums. They are the
// members that clear in it, and any other that has had a risk in it since the given day and is not excluded.
func contributors(
	m *market.Market, segment *market.SegmentRequirements, from market.Date,
) (members, sovereigns []Contribution) {
	sums := map[market.MemberID]decimal.Decimal{}
	counts := map[market.MemberID]int{}
	for _, r := range m.Stress {
		if r.Segment == segment.Segment && r.Date >= from && r.Risk > 0 {
			sums[r.Member] = sums[r.Member].Add(r.Risk.Decimal())
			counts[r.Member]++
		}
	}
	for _, member := range m.Members {
		days := counts[member.ID]
		hadRisk := days > 0 && member.Status != market.Excluded
		if !member.ClearsIn(segment.Segment) && !hadRisk {
			continue
		}
		minimum, _ := segment.Minimums(member.Kind)
		c := Contribution{
			Member:   member.ID,
			Segment:  segment.Segment,
			PostedAs: AsContribution,
			Days:     days,
			Average:  sums[member.ID].DivRound(decimal.NewFromInt(int64(max(1, days))), 2),
			Minimum:  minimum.Decimal(),
		}
		if member.Sovereign {
			c.PostedAs = AsIndividualMargin
			c.Minimum = m.Settings.Figure(market.SovereignMinimum)
			sovereigns = append(sovereigns, c)
		} else {
			members = append(members, c)
		}
	}
	return members, sovereigns
}

// sizeFund sizes a segment's fund for the given members. It also returns the sum of their minimum contributions.
func sizeFund(
	s *market.Settings, segment *market.SegmentRequirements, members []Contribution,
) (f Fund, minimums decimal.Decimal) {
	risks := make([]decimal.Decimal, 3) // These zeros stand in when there are fewer than three members.
	for _, c := range members {
		risks = append(risks, c.Average)
		minimums = minimums.Add(c.Minimum)
	}
	slices.SortFunc(risks, func(a, b decimal.Decimal) int { return b.Cmp(a) })
	surcharge := risks[0].Mul(s.Figure(market.FundSurchargePct)).Shift(-2)

	f.Segment = segment.Segment
	f.First = risks[0].Add(surcharge).Round(2)
	f.NextTwo = risks[1].Add(risks[2])
	f.Minimum = decimal.Max(segment.MinimumFund.Decimal(), minimums) // art. 2.5.1.10
	f.Size = decimal.Max(f.First, f.NextTwo, f.Minimum)
	return f, minimums
}

// apportion sizes a segment's fund, and sets each member's ProRata and Amount. Every member posts its minimum. What the
// minimums leave uncovered is shared by how far each member's pro rata share exceeds its minimum.
//
// It uses exact fractions, because a contribution that is a whole multiple of the rounding step must not be rounded up
// for an error in its last decimal.
func apportion(s *market.Settings, segment *market.SegmentRequirements, members []Contribution) Fund {
	f, minimums := sizeFund(s, segment, members)
	var risks, excesses []*big.Rat
	for _, c := range members {
		risks = append(risks, c.Average.Rat())
	}
	for i, share := range divide(f.Size, risks) {
		members[i].ProRata = decimal.NewFromBigRat(share, 2)
		excess := share.Sub(share, members[i].Minimum.Rat())
		if excess.Sign() < 0 {
			excess.SetInt64(0)
		}
		excesses = append(excesses, excess)
	}
	for i, extra := range divide(f.Size.Sub(minimums), excesses) {
		c := &members[i]
		c.Amount = roundUp(extra.Add(extra, c.Minimum.Rat()), s.Figure(market.FundRounding))
		f.Contributions = f.Contributions.Add(c.Amount)
	}
	return f
}

// divide shares an amount in proportion to the weights, or equally if they are all zero.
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

// roundUp rounds an amount, which must not be negative, up to a multiple of step. It overwrites amount.
func roundUp(amount *big.Rat, step decimal.Decimal) decimal.Decimal {
	amount.Quo(amount, step.Rat())
	steps := new(big.Int).Quo(amount.Num(), amount.Denom())
	if !amount.IsInt() {
		steps.Add(steps, big.NewInt(1))
	}
	return decimal.NewFromBigInt(steps, 0).Mul(step)
}
