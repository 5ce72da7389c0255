package httpapi

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/riskcore"
)

// ByMember is the member in a route's path.
type ByMember struct {
	ID market.MemberID `path:"id"`
}

// findMember returns a member. One outside the user's scope is refused in the same way as one that does not exist.
func (c *call) findMember(id market.MemberID) (*market.Member, error) {
	members := c.market().Members
	at := slices.IndexFunc(members, func(m market.Member) bool { return m.ID == id })
	if at < 0 || !c.scope().HasMember(id) {
		return nil, notFound("member", id)
	}
	return &members[at], nil
}

func listLimits(c *call, _ *noInput) (api.Limits, error) {
	var gauges []riskcore.Gauge
	err := c.read(func(view riskcore.View) { gauges = view.Gauges() })
	return api.Limits{Limits: redact.Limits(c.scope(), present.Limits(gauges, &c.market().Settings))}, err
}

// getMember returns a member with its limits, and the totals of its own accounts and of each member that it clears for.
func getMember(c *call, in *ByMember) (out api.MemberDetail, err error) {
	var gauges []riskcore.Gauge
	var callRisks []decimal.Decimal
	if err := c.read(func(view riskcore.View) {
		gauges, callRisks = view.Gauges(), view.CallRisks(in.ID)
	}); err != nil {
		return out, err
	}
	member, err := c.findMember(in.ID)
	if err != nil {
		return out, err
	}
	m := c.market()
	gauges = slices.DeleteFunc(gauges, func(g riskcore.Gauge) bool { return g.Usage().Member != in.ID })
	out = api.MemberDetail{
		Limits:        present.Limits(gauges, &m.Settings),
		CallScenarios: present.CallScenarios(callRisks, present.Fixed),
		Members:       []api.MemberSummary{},
	}
	if member.Kind == market.NonClearing {
		out.ClearingMember = member.ClearingMember
	} else {
		out.Sizing = present.Sizing(member, &m.Settings)
		out.Unpaid = present.Unpaid(m.Payments, in.ID)
		if worst := slices.MaxFunc(callRisks, decimal.Decimal.Cmp); worst.IsPositive() {
			out.BindingScenario = int(margin.ScenarioAt(slices.IndexFunc(callRisks, worst.Equal)))
		}
	}
	err = c.Sequencer.ReadShared(func(shared riskcore.SharedView) {
		out.MemberSummary = present.MemberSummary(member, c.exposures(shared, in.ID))
		for _, other := range m.Members {
			if other.ClearingMember == in.ID && other.ID != in.ID {
				out.Members = append(out.Members, present.MemberSummary(&other, c.exposures(shared, other.ID)))
			}
		}
	})
	return out, err
}

func getHistory(c *call, in *ByMember) (api.History, error) {
	if _, err := c.findMember(in.ID); err != nil {
		return api.History{}, err
	}
	series, err := c.Monitor.History(in.ID)
	return api.History{Series: present.Each(series, present.Series)}, err
}
