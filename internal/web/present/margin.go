package present

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	priceDecimals = 6
	deltaDecimals = 6
)

// Account writes an account and its positions.
func Account(s *riskcore.Statement, pledges []market.Pledge) api.Account {
	steps := s.Steps(0)
	a := api.Account{ClearingMember: s.ClearingMember, Positions: []api.Position{}, Cash: Money(s.Collateral),
		Retained: Money(s.Retained), Securities: []api.Pledge{}, AccountSummary: api.AccountSummary{
			Account: s.ID, Member: s.Member, Kind: s.Kind,
			Totals: api.Totals{
				Margin: Money(steps.Margin), Collateral: Money(steps.Collateral), Risk: Money(steps.Risk),
				CallRisk: Money(0),
			},
		}}
	if s.Binding != 0 {
		a.CallRisk = Money(steps.CallRisk[s.Binding.Index()])
	}
	for _, p := range pledges {
		if p.Account == s.ID && p.Units > 0 {
			a.Securities = append(a.Securities, api.Pledge{
				Security: p.Security, Units: api.Decimal(fmt.Sprint(p.Units)),
			})
		}
	}
	for _, g := range steps.Groups {
		a.Positions = append(a.Positions, each(g.Positions, position)...)
	}
	return a
}

func position(p margin.PositionStep) api.Position {
	var strike api.Decimal
	if p.OwnStrike != 0 {
		strike = api.Decimal(p.OwnStrike.String())
	}
	return api.Position{
		Symbol: p.Symbol, Expiry: api.Date(p.Ends.String()), Quantity: api.Decimal(fmt.Sprint(p.Quantity)),
		Strike: strike, Kind: p.Kind, Group: p.Group, Last: rounded(p.Last, priceDecimals),
	}
}

// CallScenarios numbers the risks of the LMC's scenarios.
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
		Groups: each(steps.Groups, group),
		Segments: each(steps.Segments, func(s margin.SegmentStep) api.SegmentMargin {
			return api.SegmentMargin{Segment: s.Segment, Margin: Money(s.Margin), Intraday: each(s.Intraday, Money)}
		}),
		Offsets: each(steps.Offsets, func(o margin.OffsetStep) api.Offset {
			return api.Offset{
				GroupA: o.GroupA, GroupB: o.GroupB, DeltaA: rounded(o.DeltaA, deltaDecimals),
				DeltaB:  rounded(o.DeltaB, deltaDecimals),
				CreditA: Money(o.CreditA), CreditB: Money(o.CreditB),
			}
		}),
	}
}

func group(g margin.GroupStep) api.GroupMargin {
	out := api.GroupMargin{
		Group: g.Group, Segment: g.Segment, NetLoss: Money(g.NetLoss), SpreadCost: Money(g.SpreadCost),
		DeltaToOffset: rounded(g.DeltaToOffset, deltaDecimals), Credit: Money(g.Credit),
		Adjustment: Money(g.Adjustment),
		Total:      Money(g.NetLoss + g.SpreadCost - g.Credit + g.Adjustment),
		Columns: each(g.Columns, func(c margin.ColumnStep) api.Column {
			return api.Column{
				PricePct:      rounded(100*c.PriceMove, priceDecimals),
				VolatilityPct: rounded(100*c.VolatilityMove, priceDecimals),
				NetLoss:       Money(c.NetLoss), SpreadCost: Money(c.SpreadCost),
			}
		}),
		Spreads: each(g.Spreads, func(s margin.SpreadStep) api.TimeSpread {
			return api.TimeSpread{
				Near: api.Date(s.Near.String()), Far: api.Date(s.Far.String()),
				Count: rounded(s.Count, deltaDecimals), Cost: Money(s.Cost),
			}
		}),
		Positions: each(g.Positions, func(p margin.PositionStep) api.PositionLoss {
			return api.PositionLoss{Position: position(p), Loss: Money(p.Loss)}
		}),
	}
	out.Columns[g.Worst].Worst = true
	return out
}
