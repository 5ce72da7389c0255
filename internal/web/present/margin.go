package present

import (
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// CallScenarios converts the risk in each of the LMC's scenarios, beside the scenario's number.
func CallScenarios[T any](risks []T, write func(T) api.Decimal) []api.CallScenario {
	scenarios := make([]api.CallScenario, len(risks))
	for i, risk := range risks {
		scenarios[i] = api.CallScenario{Scenario: int(margin.ScenarioAt(i)), Risk: write(risk)}
	}
	return scenarios
}

// Margin converts the steps of an account's margin in a scenario.
func Margin(s *riskcore.Statement, scenario margin.Scenario) api.Margin {
	steps := s.Steps(scenario)
	return api.Margin{
		Account: s.ID, Member: s.Member, ClearingMember: s.ClearingMember,
		Scenario: int(scenario), Margin: number(steps.ScenarioMargin), CallLoss: number(steps.CallLoss),
		LastMargin: number(steps.Margin), IntradayMargin: number(steps.IntradayMargin),
		Unsettled: number(steps.Unsettled), Collateral: number(steps.Collateral), Risk: number(steps.Risk),
		CallScenarios: CallScenarios(steps.CallRisk[:], number), BindingScenario: int(s.Binding),
		Groups: Each(steps.Groups, groupMargin),
		Segments: Each(steps.Segments, func(s margin.SegmentStep) api.SegmentMargin {
			return api.SegmentMargin{Segment: s.Segment, Margin: number(s.Margin), Intraday: Each(s.Intraday, number)}
		}),
		Offsets: Each(steps.Offsets, func(o margin.OffsetStep) api.Offset {
			return api.Offset{
				GroupA: o.GroupA, GroupB: o.GroupB, DeltaA: rounded(o.DeltaA), DeltaB: rounded(o.DeltaB),
				CreditA: number(o.CreditA), CreditB: number(o.CreditB),
			}
		}),
	}
}

// groupMargin converts the steps of one group's margin, and flags its worst column.
func groupMargin(g margin.GroupStep) api.GroupMargin {
	out := api.GroupMargin{
		Group: g.Group, Segment: g.Segment, NetLoss: number(g.NetLoss), SpreadCost: number(g.SpreadCost),
		DeltaToOffset: rounded(g.DeltaToOffset), Credit: number(g.Credit), Adjustment: number(g.Adjustment),
		Total: number(g.NetLoss + g.SpreadCost - g.Credit + g.Adjustment),
		Columns: Each(g.Columns, func(c margin.ColumnStep) api.Column {
			return api.Column{
				PricePct: rounded(100 * c.PriceMove), VolatilityPct: rounded(100 * c.VolatilityMove),
				NetLoss: number(c.NetLoss), SpreadCost: number(c.SpreadCost),
			}
		}),
		Spreads: Each(g.Spreads, func(s margin.SpreadStep) api.TimeSpread {
			return api.TimeSpread{Near: date(s.Near), Far: date(s.Far), Count: rounded(s.Count), Cost: number(s.Cost)}
		}),
		Positions: Each(g.Positions, func(p margin.PositionStep) api.PositionLoss {
			return api.PositionLoss{Position: position(p), Loss: number(p.Loss)}
		}),
	}
	out.Columns[g.Worst].Worst = true
	return out
}
