package fund_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/fund"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests check the size of the default fund, and how it is shared among the members.

const million = 1_000_000 * market.Peso

// emptyMarket returns a market with no members and one segment, whose fund has the given minimum.
func emptyMarket(minimum market.Money) *market.Market {
	closed, _ := market.ParseDate("2019-03-29")
	return &market.Market{LastClosed: closed, Segments: []market.SegmentRequirements{
		{
			Segment: market.Derivatives, MinimumFund: minimum, GeneralContribution: 540 * million,
			IndividualContribution: 270 * million,
		},
	}}
}

// addMember adds a member with the given risks under stress, one for each day back from the last close.
func addMember(m *market.Market, member market.Member, risks ...market.Money) {
	member.ID = market.MemberID(fmt.Sprint("M", len(m.Members)))
	m.Members = append(m.Members, member)
	for i, risk := range risks {
		m.Stress = append(m.Stress, market.StressRisk{
			Date: m.LastClosed - market.Date(i), Member: member.ID, Segment: market.Derivatives, Risk: risk,
		})
	}
}

func TestContributionsCoverTheFundWithNoneBelowItsMinimum(t *testing.T) {
	step := (10 * million).Decimal() // Contributions are rounded up to a multiple of this.
	for seed := range uint64(slow.Count(1000, 100)) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := emptyMarket(market.Money(random.IntN(3)) * 20_000 * million)
		addMember(m, market.Member{Kind: market.Individual})
		for range random.IntN(12) {
			risks := make([]market.Money, random.IntN(4))
			scale := int64(million) << random.IntN(18)
			for i := range risks {
				risks[i] = market.Money(random.Int64N(scale) - scale/4)
			}
			addMember(m, market.Member{
				Kind:      [...]market.MemberKind{market.General, market.Individual}[random.IntN(2)],
				Sovereign: random.IntN(8) == 0,
			}, risks...)
		}
		funds, contributions := fund.Of(m)
		f := funds[0]
		members := slices.DeleteFunc(slices.Clone(contributions), func(c fund.Contribution) bool {
			return c.PostedAs == fund.AsIndividualMargin
		})
		slices.SortFunc(members, func(a, b fund.Contribution) int { return b.Average.Cmp(a.Average) })
		total := decimal.Zero
		for i, c := range members {
			total = total.Add(c.Amount)
			if c.ProRata.LessThan(c.Minimum) && !c.Amount.Equal(c.Minimum) {
				t.Fatalf("seed %d: %+v should be left out of the sharing", seed, c)
			}
			if i > 0 && members[i-1].Minimum.Equal(c.Minimum) && members[i-1].Amount.LessThan(c.Amount) {
				t.Fatalf("seed %d: %+v posts more than a riskier member", seed, c)
			}
		}
		for _, c := range contributions {
			belowMinimum := c.Amount.LessThan(c.Minimum) || c.Minimum.LessThan((270 * million).Decimal())
			if belowMinimum || !c.Amount.Mod(step).IsZero() {
				t.Fatalf("seed %d: %+v", seed, c)
			}
		}
		if !total.Equal(f.Contributions) {
			t.Fatalf("seed %d: the contributions add up to %s, not %s", seed, total, f.Contributions)
		}

		// The fund covers 110% of the riskiest member, or the next two together, or the segment's minimum.
		top := slices.Concat(members, make([]fund.Contribution, 2)) // padded, so that there are at least three
		first := top[0].Average.Mul(decimal.New(11, -1)).Round(2)
		nextTwo := top[1].Average.Add(top[2].Average)
		least := decimal.Max(first, nextTwo, m.Segments[0].MinimumFund.Decimal())
		// Rounding adds less than one step for each member.
		tooMuch := f.Size.Add(step.Mul(decimal.NewFromInt(int64(len(members)))))
		if f.Size.LessThan(least) || total.LessThan(f.Size) || total.GreaterThanOrEqual(tooMuch) {
			t.Fatalf("seed %d: the fund is %s, must be at least %s, and gets %s", seed, f.Size, least, total)
		}
	}
}

// The fund must cover the second and third members together, which is 6,000 million, and the three share it equally.
func TestAnExactMultipleIsNotRoundedUp(t *testing.T) {
	m := emptyMarket(0)
	for range 3 {
		addMember(m, market.Member{Kind: market.General}, 3000*million)
	}
	_, contributions := fund.Of(m)
	for _, c := range contributions {
		if !c.Amount.Equal((2000 * million).Decimal()) {
			t.Errorf("got %s, want a third of 6,000 million", c.Amount)
		}
	}
}
