package present

import (
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// CallScenarios writes the risk in each of the LMC's scenarios, beside the scenario's number.
func CallScenarios[T any](risks []T, write func(T) api.Decimal) []api.CallScenario {
	scenarios := make([]api.CallScenario, len(risks))
	for i, risk := range risks {
		scenarios[i] = api.CallScenario{Scenario: int(margin.ScenarioAt(i)), Risk: write(risk)}
	}
	return scenarios
}

// Margin writes the steps of an account's margin in a scenario.
func Margin(s *riskcore.Statement, scenario margin.Scenario) api.Margin {
	steps := s.Steps(scenario)
	return api.Margin{
		Account: s.ID, Member: s.Member, ClearingMember: s.ClearingMember,
		Scenario: int(scenario), Margin: Money(steps.ScenarioMargin), CallLoss: Money(steps.CallLoss),
		LastMargin: Money(steps.Margin), IntradayMargin: Money(steps.IntradayMargin),
		Unsettled: Money(steps.Unsettled), Collateral: Money(steps.Collateral), Risk: Money(steps.Risk),
		CallScenarios: CallScenarios(steps.CallRisk[:], Money), BindingScenario: int(s.Binding),
		Groups: each(steps.Groups, groupMargin),
		Segments: each(steps.Segments, func(s margin.SegmentStep) api.SegmentMargin {
			return api.SegmentMargin{Segment: s.Segment, Margin: Money(s.Margin), Intraday: each(s.Intraday, Money)}
		}),
		Offsets: each(steps.Offsets, func(o margin.OffsetStep) api.Offset {
			return api.Offset{
				GroupA: o.GroupA, GroupB: o.GroupB, DeltaA: rounded(o.DeltaA), DeltaB: rounded(o.DeltaB),
				CreditA: Money(o.CreditA), CreditB: Money(o.CreditB),
			}
		}),
	}
}

// groupMargin writes the steps of one group's margin, and flags its worst column.
func groupMargin(g margin.GroupStep) api.GroupMargin {
	out := api.GroupMargin{
		Group: g.Group, Segment: g.Segment, NetLoss: Money(g.NetLoss), SpreadCost: Money(g.SpreadCost),
		DeltaToOffset: rounded(g.DeltaToOffset), Credit: Money(g.Credit),
		Adjustment: Money(g.Adjustment),
		Total:      Money(g.NetLoss + g.SpreadCost - g.Credit + g.Adjustment),
		Columns: each(g.Columns, func(c margin.ColumnStep) api.Column {
			return api.Column{
				PricePct:      rounded(100 * c.PriceMove),
				VolatilityPct: rounded(100 * c.VolatilityMove),
				NetLoss:       Money(c.NetLoss), SpreadCost: Money(c.SpreadCost),
			}
		}),
		Spreads: each(g.Spreads, func(s margin.SpreadStep) api.TimeSpread {
			return api.TimeSpread{
				Near: date(s.Near), Far: date(s.Far),
				Count: rounded(s.Count), Cost: Money(s.Cost),
			}
		}),
		Positions: each(g.Positions, func(p margin.PositionStep) api.PositionLoss {
			return api.PositionLoss{Position: position(p), Loss: Money(p.Loss)}
		}),
	}
	out.Columns[g.Worst].Worst = true
	return out
}
