package present

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Alert converts an alert.
func Alert(a alert.Alert) api.Alert {
	return api.Alert{
		Number: a.Number, Kind: a.Kind, Text: a.Text, Raised: a.Raised, Times: a.Times, Latest: a.Latest,
		Limit: optional(a.Limit, Limit), Call: optional(a.Call, marginCall), Payment: optional(a.Payment, Payment),
		Delivery: optional(a.Delivery, overdue), Capital: optional(a.Capital, shortfall), Venue: a.Venue, Node: a.Node,
		Cleared: a.Cleared, Acknowledged: a.Acknowledged, AcknowledgedBy: a.AcknowledgedBy, Comment: a.Comment,
	}
}

func marginCall(c alert.Call) api.Call {
	return api.Call{
		Group: c.Group, Symbol: c.Symbol, Close: number(c.Close), Last: number(c.Last), MovePct: number(c.ChangePct),
		CallFluctuationPct: number(c.CallFluctuationPct),
		Due: Each(c.Due, func(d alert.Due) api.Due {
			return api.Due{Member: d.Member, Amount: number(d.Amount)}
		}),
	}
}

func overdue(o alert.Overdue) api.Overdue {
	return api.Overdue{Party: o.Party, Asset: o.Asset, Amount: number(o.Amount), Due: date(o.Due)}
}

func shortfall(s alert.Shortfall) api.Shortfall {
	return api.Shortfall{
		Member: s.Member, State: string(s.State), Shortfall: number(s.Amount), ToPost: number(s.ToPost),
		Deadline: date(s.Deadline),
	}
}

// Payment converts what a clearing member owes from a close.
func Payment(p alert.Payment) api.Payment {
	return api.Payment{
		Payment: p.ID, Member: p.Member, Agent: p.Agent, Due: date(p.Due), Deadline: p.Deadline,
		Amount: number(p.Amount), Unpaid: number(p.Unpaid), Late: p.Late,
	}
}
