package present

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Alerts writes a page of alerts.
func Alerts(page []alert.Alert, next api.Cursor) api.Alerts {
	return api.Alerts{Alerts: each(page, Alert), Next: next}
}

// Alert writes an alert.
func Alert(a alert.Alert) api.Alert {
	return api.Alert{
		Number: a.Number, Kind: a.Kind, Text: a.Text, Raised: a.Raised, Times: a.Times, Latest: a.Latest,
		Limit: optional(a.Limit, Limit), Call: optional(a.Call, marginCall), Payment: optional(a.Payment, payment),
		Delivery: optional(a.Delivery, overdue), Capital: optional(a.Capital, shortfall), Venue: a.Venue, Node: a.Node,
		Cleared: a.Cleared, Acknowledged: a.Acknowledged, AcknowledgedBy: a.AcknowledgedBy, Comment: a.Comment,
	}
}

func marginCall(c alert.Call) api.Call {
	return api.Call{
		Group: c.Group, Symbol: c.Symbol, Close: number(c.Close), Last: number(c.Last), MovePct: number(c.ChangePct),
		CallFluctuationPct: number(c.CallFluctuationPct),
		Due: each(c.Due, func(d alert.Due) api.Due {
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
