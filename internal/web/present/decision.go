package present

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Outcome returns "accepted" or "rejected".
func Outcome(d riskcore.Decision) string {
	if d.Accepted() {
		return "accepted"
	}
	return "rejected"
}

// verdict converts a decision. All but the outcome is empty for an accepted report.
func verdict(d riskcore.Decision) api.Verdict {
	return api.Verdict{
		Decision: Outcome(d), Reason: d.Reason, Detail: d.Detail.String(),
		Cause: d.Detail.Cause, Subject: api.Subject(d.Detail.Subject),
	}
}

// trade converts the trade in a report, with its numbers as the venue wrote them.
func trade(r *riskcore.Report) api.Trade {
	t := api.Trade{
		ID: r.ID, Venue: r.Venue, Action: tradefile.Actions[r.Action], Ref: r.Ref, Symbol: r.Symbol,
		Expiry: date(cmp.Or(r.EndDate, r.Maturity)), Strike: number(r.Strike),
		Quantity: number(r.Quantity), Price: number(r.Price),
		Buyer: r.Buyer.Account, Seller: r.Seller.Account,
	}
	for _, leg := range r.Legs {
		t.Legs = append(t.Legs, api.Leg{
			Side: side(leg.Sold), Symbol: leg.Symbol, Expiry: date(cmp.Or(leg.EndDate, leg.Maturity)),
			Strike: number(leg.Strike), Quantity: number(leg.Quantity), Price: number(leg.Price),
		})
	}
	return t
}

// Decision converts record number n of the tape.
func Decision(n riskcore.Serial, rec *riskcore.Record) api.Decision {
	r := &rec.Report
	d := api.Decision{
		Number: n, Received: r.Received.UTC(), Trade: trade(r), Verdict: verdict(rec.Decision),
		Registration: rec.Decision.Registration,
	}
	if r.Action.IsTransfer() {
		d.Side = side(r.Sold)
	}
	if r.IsSpread() {
		d.Spreads = number(r.Size())
	}
	return d
}

func side(sold bool) string {
	if sold {
		return api.Sell
	}
	return api.Buy
}

// Holder converts an account's share of a trade, after any transfers.
func Holder(h riskcore.Holder) api.Holder {
	out := api.Holder{Account: h.ID, Member: h.Member, Kind: h.Kind, Side: side(h.Sold), Quantity: number(h.Quantity)}
	if h.Leg > 0 { // The trade is a spread.
		out.Leg, out.Symbol = h.Leg, h.Symbol
	}
	return out
}
