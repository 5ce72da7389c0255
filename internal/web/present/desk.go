package present

import (
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Command writes the record of a command.
func Command(c *desk.Command) api.Command {
	return api.Command{
		ID: api.CommandID(c.ID), Status: api.CommandStatus(c.Status), Reason: c.Reason,
		Operator: c.Operator, Received: c.Received,
		Effects:     each(c.Effects, func(e desk.Effect) api.Effect { return api.Effect(e) }),
		EffectCount: c.EffectCount, Warnings: c.Warnings,
		Reviewer: c.Reviewer, Reviewed: c.Reviewed, Comment: c.Comment,
	}
}

// Commands writes a page of commands.
func Commands(page []*desk.Command, next api.Cursor) api.Commands {
	return api.Commands{Commands: each(page, Command), Next: next}
}

// Transfer writes the record of a transfer, which the API calls a move.
func Transfer(t *desk.Transfer) api.Move {
	return api.Move{
		MoveRequest: api.MoveRequest{
			ID: api.CommandID(t.ID), Reason: t.Reason, Action: string(t.Action),
			Venue: t.Venue, Trade: t.Trade, Leg: t.Leg, Side: string(t.Side),
			Symbol: t.Symbol, Expiry: date(t.Expiry), Strike: number(t.Strike),
			From: t.From, To: t.To, ToMember: t.ToMember, Quantity: number(t.Quantity),
		},
		Status: api.MoveStatus(t.Status), Date: date(t.Date), FromMember: t.FromMember,
		Price: number(t.Price), Legs: each(t.Legs, transferredLeg),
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
