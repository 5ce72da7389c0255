package httpapi

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/riskcore"
)

// accountsPerLock is how many accounts' figures are read each time the lock is held: some microseconds' worth.
const accountsPerLock = 64

func (c *call) limits(*nothing) (api.Limits, error) {
	var m *market.Market
	var gauges []riskcore.Gauge
	err := c.Sequencer.Read(func(view riskcore.View) { m, gauges = view.Market(), view.Gauges() })
	return api.Limits{Limits: redact.Limits(c.scope(m), present.Limits(gauges, &m.Settings))}, err
}

func (c *call) findMember(m *market.Market, id string) (*market.Member, error) {
	at := slices.IndexFunc(m.Members, func(member market.Member) bool { return string(member.ID) == id })
	if at < 0 || !c.scope(m).HasMember(m.Members[at].ID) {
		return nil, notFound("member", id)
	}
	return &m.Members[at], nil
}

func (c *call) member(in *ByID) (out api.MemberDetail, err error) {
	var m *market.Market
	var gauges []riskcore.Gauge
	var callRisks []decimal.Decimal
	err = c.Sequencer.Read(func(view riskcore.View) {
		m, gauges, callRisks = view.Market(), view.Gauges(), view.CallRisks(market.MemberID(in.ID))
	})
	if err != nil {
		return out, err
	}
	spec, err := c.findMember(m, in.ID)
	if err != nil {
		return out, err
	}
	gauges = slices.DeleteFunc(gauges, func(g riskcore.Gauge) bool { return g.Usage().Member != spec.ID })
	out.Limits, out.CallScenarios = present.Limits(gauges, &m.Settings), present.CallScenarios(callRisks, present.Fixed)
	if out.Members = []api.MemberSummary{}; spec.Kind == market.NonClearing {
		out.ClearingMember = spec.ClearingMember
	} else {
		out.Sizing, out.Unpaid = sizing(spec, &m.Settings), unpaid(m, spec.ID)
		if worst := slices.MaxFunc(callRisks, decimal.Decimal.Cmp); worst.IsPositive() {
			out.BindingScenario = int(margin.ScenarioAt(slices.IndexFunc(callRisks, worst.Equal)))
		}
	}
	err = c.Sequencer.ReadShared(func(shared riskcore.SharedView) {
		for i := range m.Members {
			if other := &m.Members[i]; other == spec {
				out.MemberSummary = summary(spec, c.exposures(m, spec.ID, shared))
			} else if other.ClearingMember == spec.ID {
				out.Members = append(out.Members, summary(other, c.exposures(m, other.ID, shared)))
			}
		}
	})
	return out, err
}

func unpaid(m *market.Market, member market.MemberID) api.Decimal {
	total := decimal.Zero
	for _, p := range m.Payments {
		if p.Member == member {
			total = total.Add(p.Unpaid().Decimal())
		}
	}
	return present.Fixed(total)
}

func sizing(m *market.Member, s *market.Settings) *api.Sizing {
	money := present.Money
	return &api.Sizing{
		Capital: money(m.Capital), LRICapitalPct: api.Decimal(s.LRICapitalPct.String()),
		LMCCapitalPct:    api.Decimal(s.LMCCapitalPct.String()),
		IndividualMargin: money(m.IndividualMargin), ExtraLRI: money(m.ExtraLRI), ExtraLMC: money(m.ExtraLMC),
		StandbyOrdered: money(m.StandbyOrdered), StandbyIssued: money(m.StandbyIssued),
	}
}

type exposed struct {
	*market.Account
	riskcore.Exposure
}

// exposures reads a member's accounts while trades go on, so they are not all of one instant.
func (c *call) exposures(m *market.Market, owner market.MemberID, shared riskcore.SharedView) []exposed {
	accounts := c.directory.Accounts(m, owner)
	all := make([]exposed, 0, len(accounts))
	for some := range slices.Chunk(accounts, accountsPerLock) {
		shared.Read(func(view riskcore.View) {
			for _, a := range some {
				all = append(all, exposed{a, view.Exposure(a.ID)})
			}
		})
	}
	return all
}

func totals(accounts ...exposed) api.Totals {
	sum := func(of func(exposed) market.Money) api.Decimal {
		total := decimal.Zero
		for _, a := range accounts {
			total = total.Add(of(a).Decimal())
		}
		return present.Fixed(total)
	}
	return api.Totals{
		Margin: sum(func(a exposed) market.Money { return a.Margin }), Collateral: sum(func(a exposed) market.Money {
			return a.Exposure.Collateral
		}),
		Risk: sum(func(a exposed) market.Money { return a.Risk }), CallRisk: sum(func(a exposed) market.Money {
			return a.CallRisk
		}),
	}
}

func summary(m *market.Member, accounts []exposed) api.MemberSummary {
	return api.MemberSummary{
		Member: m.ID, Kind: m.Kind, Status: m.Status, Accounts: len(accounts), Totals: totals(accounts...),
	}
}

func (c *call) history(in *ByID) (api.History, error) {
	spec, err := c.findMember(c.Monitor.Market(), in.ID)
	if err != nil {
		return api.History{}, err
	}
	series, err := c.Monitor.History(spec.ID)
	return present.History(series), err
}

func (c *call) accounts(in *struct {
	ByID
	Paging
	Search string `query:"q" maxLength:"256" doc:"Part of the account's id, in any case"`
}) (page api.Accounts, err error) {
	m := c.Monitor.Market()
	spec, err := c.findMember(m, in.ID)
	if err != nil {
		return page, err
	}
	var all []exposed
	err = c.Sequencer.ReadShared(func(shared riskcore.SharedView) {
		all = c.exposures(m, spec.ID, shared)
	})
	matches := containing(in.Search)
	all = slices.DeleteFunc(all, func(a exposed) bool { return !matches(string(a.ID)) })
	slices.SortFunc(all, func(a, b exposed) int {
		return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(b.Margin, a.Margin), cmp.Compare(a.ID, b.ID))
	})
	if all = all[min(len(all), in.position()):]; len(all) > in.Limit {
		all, page.Next = all[:in.Limit], cursorAt(in.position()+in.Limit)
	}
	page.Accounts = make([]api.AccountSummary, len(all))
	for i, a := range all {
		page.Accounts[i] = api.AccountSummary{Account: a.ID, Member: a.Member, Kind: a.Kind, Totals: totals(a)}
	}
	return page, err
}

// containing returns a test of whether any of some texts has a part, in any case.
func containing(part string) func(texts ...string) bool {
	part = strings.ToUpper(part) // ids mostly are, and then need no copy
	return func(texts ...string) bool {
		return part == "" || slices.ContainsFunc(texts, func(text string) bool {
			return strings.Contains(strings.ToUpper(text), part)
		})
	}
}

func (c *call) statement(id string) (s *riskcore.Statement, err error) {
	var m *market.Market
	err = c.Sequencer.Read(func(view riskcore.View) { m, s = view.Market(), view.Statement(market.AccountID(id)) })
	if err == nil && (s == nil || !c.scope(m).HasAccount(s.ID)) {
		err = notFound("account", id)
	}
	return s, err
}

func (c *call) account(in *ByID) (api.Account, error) {
	s, err := c.statement(in.ID)
	if err != nil {
		return api.Account{}, err
	}
	return present.Account(s, c.Monitor.Market().Pledges), nil
}

func (c *call) margin(in *struct {
	ByID
	Scenario margin.Scenario `query:"scenario" minimum:"-11" maximum:"11" doc:"One of the LMC's; the last prices by default"`
}) (api.Margin, error) {
	s, err := c.statement(in.ID)
	if err != nil {
		return api.Margin{}, err
	}
	return present.Margin(s, in.Scenario), nil
}
