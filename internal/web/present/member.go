package present

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// MemberSummary converts a member, with the totals of the accounts that it owns.
func MemberSummary(m *market.Member, accounts []AccountExposure) api.MemberSummary {
	return api.MemberSummary{
		Member: m.ID, Kind: m.Kind, Status: m.Status, Accounts: len(accounts), Totals: totals(accounts...),
	}
}

// Sizing lists the amounts that make up the size of a clearing member's LRI and LMC.
func Sizing(m *market.Member, s *market.Settings) *api.Sizing {
	return &api.Sizing{
		Capital: number(m.Capital), LRICapitalPct: number(s.LRICapitalPct), LMCCapitalPct: number(s.LMCCapitalPct),
		IndividualMargin: number(m.IndividualMargin), ExtraLRI: number(m.ExtraLRI), ExtraLMC: number(m.ExtraLMC),
		StandbyOrdered: number(m.StandbyOrdered), StandbyIssued: number(m.StandbyIssued),
	}
}

// Unpaid adds up what a member still owes of the market's payments.
func Unpaid(payments []market.Payment, member market.MemberID) api.Decimal {
	total := decimal.Zero
	for _, p := range payments {
		if p.Member == member {
			total = total.Add(p.Unpaid().Decimal())
		}
	}
	return Fixed(total)
}
