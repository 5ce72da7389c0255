package present

import (
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Command converts the record of a command.
func Command(c *desk.Command) api.Command {
	return api.Command{
		ID: api.CommandID(c.ID), Status: api.CommandStatus(c.Status), Reason: c.Reason,
		Operator: c.Operator, Received: c.Received,
		Effects:     Each(c.Effects, func(e desk.Effect) api.Effect { return api.Effect(e) }),
		EffectCount: c.EffectCount, Warnings: c.Warnings,
		Reviewer: c.Reviewer, Reviewed: c.Reviewed, Comment: c.Comment,
	}
}

// Edit converts an edit of the market.
func Edit(e market.Edit) api.Edit { return api.Edit{Action: e.Action, Table: e.Table, Row: e.Row} }

// Transfer converts the record of a transfer, which the API calls a move.
func Transfer(t *desk.Transfer) api.Move {
	return api.Move{
		MoveRequest: api.MoveRequest{
			ID: api.CommandID(t.ID), Reason: t.Reason, Action: string(t.Action),
			Venue: t.Venue, Trade: t.Trade, Leg: t.Leg, Side: string(t.Side),
			Symbol: t.Symbol, Expiry: date(t.Expiry), Strike: number(t.Strike),
			From: t.From, To: t.To, ToMember: t.ToMember, Quantity: number(t.Quantity),
		},
		Status: api.MoveStatus(t.Status), Date: date(t.Date), FromMember: t.FromMember,
		Price: number(t.Price), Legs: Each(t.Legs, transferredLeg),
		Operator: t.Operator, Received: t.Received, Reviewer: t.Reviewer, Reviewed: t.Reviewed,
		Decision: t.Decision, Rejection: t.Rejection,
		Detail: t.Detail.String(), Cause: t.Detail.Cause, Subject: api.Subject(t.Detail.Subject),
	}
}

func transferredLeg(l desk.Leg) api.Leg {
	return api.Leg{
		Side: string(l.Side), Symbol: l.Symbol, Expiry: date(l.Expiry), Strike: number(l.Strike),
		Quantity: number(l.Quantity), Price: number(l.Price),
	}
}

// Close converts the summary of a closed day.
func Close(c desk.ClosedDay) api.Close {
	return api.Close{
		Date: date(c.Date), Next: date(c.Next), Operator: c.Operator, Time: c.Time, Reason: c.Reason,
		Reports:  Each(c.Reports, func(r desk.ReportSize) api.ReportSize { return api.ReportSize(r) }),
		Collects: Fixed(c.Collects), Pays: Fixed(c.Pays), ToPost: Fixed(c.ToPost), StalePrices: c.StalePrices,
	}
}
