package present

import (
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Account writes an account with its positions, and those of the market's pledged securities that are its own.
func Account(s *riskcore.Statement, pledges []market.Pledge) api.Account {
	steps := s.Steps(0) // Scenario 0 is the last prices.
	totals := api.Totals{
		Margin: Money(steps.Margin), Collateral: Money(steps.Collateral), Risk: Money(steps.Risk), CallRisk: Money(0),
	}
	if s.Binding != 0 { // One of the LMC's scenarios sets its clearing member's use.
		totals.CallRisk = Money(steps.CallRisk[s.Binding.Index()])
	}
	a := api.Account{
		AccountSummary: api.AccountSummary{Account: s.ID, Member: s.Member, Kind: s.Kind, Totals: totals},
		ClearingMember: s.ClearingMember, Cash: Money(s.Collateral), Retained: Money(s.Retained),
		Positions: []api.Position{}, Securities: []api.Pledge{},
	}
	for _, p := range pledges {
		if p.Account == s.ID && p.Units > 0 {
			a.Securities = append(a.Securities, api.Pledge{Security: p.Security, Units: number(p.Units)})
		}
	}
	for _, g := range steps.Groups {
		a.Positions = append(a.Positions, each(g.Positions, position)...)
	}
	return a
}

func position(p margin.PositionStep) api.Position {
	out := api.Position{
		Symbol: p.Symbol, Expiry: date(p.Ends), Kind: p.Kind, Group: p.Group,
		Quantity: number(p.Quantity), Last: rounded(p.Last),
	}
	if p.OwnStrike != 0 { // Only a non-standard option has a strike apart from its contract's.
		out.Strike = number(p.OwnStrike)
	}
	return out
}
