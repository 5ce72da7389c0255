package present

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// AccountExposure is an account with its current figures.
type AccountExposure struct {
	Account *market.Account
	riskcore.Exposure
}

// AccountSummary converts an account and its figures.
func AccountSummary(e AccountExposure) api.AccountSummary {
	a := e.Account
	return api.AccountSummary{Account: a.ID, Member: a.Member, Kind: a.Kind, Totals: totals(e)}
}

// totals adds up the figures of some accounts. It uses decimals, because the sums may be too large for a market.Money.
func totals(accounts ...AccountExposure) api.Totals {
	var margins, collateral, risk, callRisk decimal.Decimal
	for _, a := range accounts {
		margins = margins.Add(a.Margin.Decimal())
		collateral = collateral.Add(a.Collateral.Decimal())
		risk = risk.Add(a.Risk.Decimal())
		callRisk = callRisk.Add(a.CallRisk.Decimal())
	}
	return api.Totals{
		Margin: Fixed(margins), Collateral: Fixed(collateral), Risk: Fixed(risk), CallRisk: Fixed(callRisk),
	}
}

// Account converts an account with its positions. It picks the account's own securities out of all the pledges.
func Account(s *riskcore.Statement, pledges []market.Pledge) api.Account {
	steps := s.Steps(0) // Scenario 0 is the last prices.
	e := riskcore.Exposure{Margin: steps.Margin, Collateral: steps.Collateral, Risk: steps.Risk}
	if s.Binding != 0 { // One of the LMC's scenarios sets its clearing member's use.
		e.CallRisk = steps.CallRisk[s.Binding.Index()]
	}
	a := api.Account{
		AccountSummary: AccountSummary(AccountExposure{&s.Account, e}),
		ClearingMember: s.ClearingMember, Cash: number(s.Collateral), Retained: number(s.Retained),
		Positions: []api.Position{}, Securities: []api.Pledge{},
	}
	for _, p := range pledges {
		if p.Account == s.ID && p.Units > 0 {
			a.Securities = append(a.Securities, api.Pledge{Security: p.Security, Units: number(p.Units)})
		}
	}
	for _, g := range steps.Groups {
		a.Positions = append(a.Positions, Each(g.Positions, position)...)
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
