package present

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Explanation converts the decision that a report gets in a what-if, and what would let it pass.
func Explanation(e riskcore.Explanation) api.Explanation {
	out := api.Explanation{
		Verdict: verdict(e.Decision), Limits: Each(e.Impacts, LimitImpact), Spreads: number(e.Spreads),
		Remedies: Each(e.Deposits, remedy),
	}
	if e.Reason.DependsOnSize() && !e.Repeat {
		out.LargestQuantity = number(e.LargestQuantity)
	}
	return out
}

// remedy converts a deposit, with the edit of the market that would make it.
func remedy(d riskcore.Deposit) api.Remedy {
	r := api.Remedy{Member: d.Member, Account: d.Account, Underlying: d.Underlying, Amount: Fixed(d.Amount)}
	r.Edit.Action = market.Deposit
	switch d.Limit {
	case market.LRI:
		r.Kind = api.AccountCollateral
		r.Edit.Table = market.TableAccounts
		r.Edit.Row = map[string]string{"account": string(d.Account), "collateral": string(r.Amount)}
	case market.LMC:
		r.Kind = api.ExtraLMC
		r.Edit.Table = market.TableMembers
		r.Edit.Row = map[string]string{"member": string(d.Member), "extra_lmc": string(r.Amount)}
	case market.LOLE:
		r.Kind = api.GOLE
		r.Amount = number(d.Amount) // It is in whole units of the underlying, not in pesos.
		r.Edit.Table = market.TableGOLE
		r.Edit.Row = map[string]string{
			"member": string(d.Member), "underlying": string(d.Underlying), "units": string(r.Amount),
		}
	}
	return r
}
