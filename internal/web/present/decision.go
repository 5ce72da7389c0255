package present

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Verdict writes whether a report was accepted and, if it was not, why.
func Verdict(d riskcore.Decision) api.Verdict {
	if d.Accepted() {
		return api.Verdict{Decision: "accepted"}
	}
	return api.Verdict{
		Decision: "rejected", Reason: d.Reason, Detail: d.Detail.String(),
		Cause: d.Detail.Cause, Subject: api.Subject(d.Detail.Subject),
	}
}

// trade writes a report's terms, with its numbers as the venue wrote them.
func trade(r *riskcore.Report) api.Trade {
	t := api.Trade{
		ID: r.ID, Venue: r.Venue, Action: tradefile.Actions[r.Action], Ref: r.Ref, Symbol: r.Symbol,
		Expiry: date(cmp.Or(r.EndDate, r.Maturity)), Strike: api.Decimal(r.Strike),
		Quantity: api.Decimal(r.Quantity), Price: api.Decimal(r.Price), Buyer: r.Buyer.Account,
		Seller: r.Seller.Account,
	}
	for _, leg := range r.Legs {
		t.Legs = append(t.Legs, api.Leg{
			Side: side(leg.Sold), Symbol: leg.Symbol, Expiry: date(cmp.Or(leg.EndDate, leg.Maturity)),
			Strike: api.Decimal(leg.Strike), Quantity: api.Decimal(leg.Quantity), Price: api.Decimal(leg.Price),
		})
	}
	return t
}

// Decision writes the record at place n of the tape.
func Decision(n riskcore.Serial, rec *riskcore.Record) api.Decision {
	d := api.Decision{
		Number: n, Received: rec.Report.Received.UTC(), Trade: trade(&rec.Report), Verdict: Verdict(rec.Decision),
		Registration: rec.Decision.Registration,
	}
	if rec.Report.Action.IsMove() {
		d.Side = side(rec.Report.Sold)
	}
	if rec.Report.IsSpread() {
		d.Spreads = api.Decimal(rec.Report.Size())
	}
	return d
}

func side(sold bool) string {
	if sold {
		return api.Sell
	}
	return api.Buy
}

// Holders writes the accounts that hold a trade, after any transfers.
func Holders(holders []riskcore.Holder) []api.Holder {
	return each(holders, func(h riskcore.Holder) api.Holder {
		out := api.Holder{
			Account: h.ID, Member: h.Member, Kind: h.Kind, Side: side(h.Sold),
			Quantity: number(h.Quantity),
		}
		if h.Leg > 0 { // The trade is a spread.
			out.Leg, out.Symbol = h.Leg, h.Symbol
		}
		return out
	})
}
