package present

import (
	"cmp"
	"fmt"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Verdict writes a decision without its numbers.
func Verdict(d riskcore.Decision) api.Verdict {
	if d.Accepted() {
		return api.Verdict{Decision: "accepted"}
	}
	return api.Verdict{
		Decision: "rejected", Reason: d.Reason, Detail: d.Detail.String(),
		Cause: d.Detail.Cause, Subject: api.Subject(d.Detail.Subject),
	}
}

// Trade writes a report's terms.
func Trade(r *riskcore.Report) api.Trade {
	t := api.Trade{
		ID: r.ID, Venue: r.Venue, Action: tradefile.Actions[r.Action], Ref: r.Ref, Symbol: r.Symbol,
		Expiry: api.Date(cmp.Or(r.EndDate, r.Maturity).String()), Strike: api.Decimal(r.Strike),
		Quantity: api.Decimal(r.Quantity), Price: api.Decimal(r.Price), Buyer: r.Buyer.Account,
		Seller: r.Seller.Account,
	}
	for _, leg := range r.Legs {
		t.Legs = append(t.Legs, api.Leg{
			Side: Side(leg.Sold), Symbol: leg.Symbol, Expiry: api.Date(cmp.Or(leg.EndDate, leg.Maturity).String()),
			Strike: api.Decimal(leg.Strike), Quantity: api.Decimal(leg.Quantity), Price: api.Decimal(leg.Price),
		})
	}
	return t
}

// Decision writes a line of the tape.
func Decision(n riskcore.Serial, rec *riskcore.Record) api.Decision {
	d := api.Decision{
		Number: n, Received: rec.Report.Received.UTC(), Trade: Trade(&rec.Report), Verdict: Verdict(rec.Decision),
		Registration: rec.Decision.Registration,
	}
	if rec.Report.Action.IsMove() {
		d.Side = Side(rec.Report.Sold)
	}
	if rec.Report.IsSpread() {
		d.Spreads = api.Decimal(rec.Report.Size())
	}
	return d
}

// Side names a side of a trade.
func Side(sold bool) string {
	if sold {
		return api.Sell
	}
	return api.Buy
}

// Holders writes where a trade is.
func Holders(holders []riskcore.Holder) []api.Holder {
	return each(holders, func(h riskcore.Holder) api.Holder {
		out := api.Holder{
			Account: h.ID, Member: h.Member, Kind: h.Kind, Side: Side(h.Sold),
			Quantity: api.Decimal(fmt.Sprint(h.Quantity)),
		}
		if h.Leg > 0 {
			out.Leg, out.Symbol = h.Leg, h.Symbol
		}
		return out
	})
}

// Explanation writes a trial's result.
func Explanation(e riskcore.Explanation) api.Explanation {
	out := api.Explanation{Verdict: Verdict(e.Decision), Limits: LimitImpacts(e.Impacts), Remedies: each(e.Deposits, remedy)}
	out.Spreads = api.Decimal(e.Spreads)
	if e.Reason.IsForSize() && !e.Repeat {
		out.LargestQuantity = api.Decimal(fmt.Sprint(e.LargestQuantity))
	}
	return out
}

func remedy(d riskcore.Deposit) api.Remedy {
	r := api.Remedy{
		Member: d.Member, Account: d.Account, Underlying: d.Underlying, Amount: Fixed(d.Amount),
		Edit: api.Edit{Action: market.Deposit},
	}
	switch d.Limit {
	case riskcore.LMC:
		r.Kind, r.Edit.Table = api.ExtraLMC, market.TableMembers
		r.Edit.Row = map[string]string{"member": string(d.Member), "extra_lmc": string(r.Amount)}
	case riskcore.LOLE:
		r.Kind, r.Edit.Table, r.Amount = api.GOLE, market.TableGOLE, api.Decimal(d.Amount.String())
		r.Edit.Row = map[string]string{
			"member": string(d.Member), "underlying": string(d.Underlying), "units": string(r.Amount),
		}
	case riskcore.LRI:
		r.Kind, r.Edit.Table = api.AccountCollateral, market.TableAccounts
		r.Edit.Row = map[string]string{"account": string(d.Account), "collateral": string(r.Amount)}
	}
	return r
}
