package riskcore_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
)

// These tests cover Statement.Steps, the breakdown that explains an account's margin to an operator.

func TestStepsOfTheWorkedCases(t *testing.T) {
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		core := mustOpen(t, c.Market)
		var rows [][]string
		for _, a := range c.Market.Accounts {
			for _, g := range core.Statement(a.ID).Steps(0).Groups {
				rows = append(rows, []string{
					string(a.ID), string(g.Group), g.NetLoss.String(), g.SpreadCost.String(),
					fmt.Sprintf("%.2f", g.DeltaToOffset), g.Credit.String(), g.Adjustment.String(),
				})
			}
		}
		c.ExpectInAnyOrder(t, "steps.csv", rows)
	})
}

// The steps that explain a margin are computed separately from the account's figures, column by column and position by
// position. They must add up to those figures.
func TestStepsAddUpInEveryScenario(t *testing.T) {
	eachDay(t, invariantDays, func(t *testing.T, gen *generator) {
		core := mustOpen(t, withoutLimits(gen.market))
		for i := range reportsPerDay {
			core.Decide(gen.trade(i))
		}
		mustReprice(t, core, gen.priceChange()...)
		for _, id := range tradingAccounts {
			near := func(what string, got, want market.Money, roundings int) {
				t.Helper()
				if max(got-want, want-got) > market.Money(roundings) {
					t.Fatalf("%s, %s: got %v, want %v", id, what, got, want)
				}
			}
			statement := core.Statement(id)
			exposure := core.Exposure(id)
			for scenario := -margin.MaxScenario; scenario <= margin.MaxScenario; scenario++ {
				s := statement.Steps(scenario)
				checkSteps(s, near)
				near("risk", max(0, s.IntradayMargin+s.Unsettled-statement.Collateral), exposure.Risk, 1)
				if scenario == 0 {
					near("margin", s.ScenarioMargin, exposure.Margin, 0)
					continue
				}
				risk := core.CallRisk(id)[scenario.Index()]
				near(fmt.Sprint("call risk ", scenario), max(0, s.ScenarioMargin-s.Margin+s.CallLoss), risk, 2)
				if scenario == statement.Binding {
					near("the call risk that binds", exposure.CallRisk, risk, 0)
				}
			}
		}
	})
}

// checkSteps requires that the parts of a breakdown add up to its totals. near compares two amounts, and allows a
// centavo of difference for each rounding.
func checkSteps(s *margin.Steps, near func(what string, got, want market.Money, roundings int)) {
	bySegment := map[market.Segment]market.Money{}
	credits := map[market.GroupID]market.Money{}
	for _, o := range s.Offsets {
		credits[o.GroupA] += o.CreditA
		credits[o.GroupB] += o.CreditB
	}
	for _, g := range s.Groups {
		bySegment[g.Segment] += g.NetLoss + g.SpreadCost - g.Credit + g.Adjustment
		var loss, spreadCost market.Money
		for _, p := range g.Positions {
			loss += p.Loss
		}
		for _, spread := range g.Spreads {
			spreadCost += spread.Cost
		}
		worst := market.Money(math.MinInt64)
		for _, c := range g.Columns {
			worst = max(worst, c.NetLoss+c.SpreadCost)
		}
		near("the positions' losses", loss, g.NetLoss, len(g.Positions))
		near("the worst column", worst, g.NetLoss+g.SpreadCost, 2)
		near("the credits", credits[g.Group], g.Credit, len(s.Offsets))
		if g.Segment == market.Derivatives {
			near("the spreads", spreadCost, g.SpreadCost, len(g.Spreads))
		}
	}
	var total, intraday market.Money
	for _, segment := range s.Segments {
		near(string(segment.Segment), max(0, bySegment[segment.Segment]), segment.Margin, 2*len(s.Groups))
		total += segment.Margin
		intraday += slices.Max(append(segment.Intraday, segment.Margin))
	}
	near("the segments", total, s.ScenarioMargin, len(s.Segments))
	if s.ScenarioMargin == s.Margin {
		near("the intraday margin", intraday, s.IntradayMargin, len(s.Segments))
	}
}
