package httpapi

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// accountsPerLock is how many accounts' figures are read each time the lock is held, which takes some microseconds.
const accountsPerLock = 64

// exposures reads the figures of a member's own accounts. Trades go on meanwhile, so they are not all of one moment.
func (c *call) exposures(shared riskcore.SharedView, owner market.MemberID) []present.AccountExposure {
	accounts := c.directory.Accounts(c.market(), owner)
	all := make([]present.AccountExposure, 0, len(accounts))
	for chunk := range slices.Chunk(accounts, accountsPerLock) {
		shared.Read(func(view riskcore.View) {
			for _, a := range chunk {
				all = append(all, present.AccountExposure{Account: a, Exposure: view.Exposure(a.ID)})
			}
		})
	}
	return all
}

// listAccounts returns a page of a member's own accounts, the riskiest first.
func listAccounts(c *call, in *struct {
	ByMember
	Paging
	Search string `query:"q" maxLength:"256" doc:"Part of the account's id, in any case"`
}) (page api.Accounts, err error) {
	if _, err := c.findMember(in.ID); err != nil {
		return page, err
	}
	var all []present.AccountExposure
	err = c.Sequencer.ReadShared(func(shared riskcore.SharedView) { all = c.exposures(shared, in.ID) })
	matches := searchFor(in.Search)
	all = slices.DeleteFunc(all, func(a present.AccountExposure) bool { return !matches(string(a.Account.ID)) })
	slices.SortFunc(all, func(a, b present.AccountExposure) int {
		return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(b.Margin, a.Margin),
			cmp.Compare(a.Account.ID, b.Account.ID))
	})
	all = all[min(len(all), in.position()):]
	if len(all) > in.Limit {
		all = all[:in.Limit]
		page.Next = cursorAt(in.position() + in.Limit)
	}
	page.Accounts = present.Each(all, present.AccountSummary)
	return page, err
}

// statement returns an account's statement. One outside the user's scope is refused like one that does not exist.
func (c *call) statement(id string) (s *riskcore.Statement, err error) {
	err = c.read(func(view riskcore.View) { s = view.Statement(market.AccountID(id)) })
	if err == nil && (s == nil || !c.scope().HasAccount(s.ID)) {
		return nil, notFound("account", id)
	}
	return s, err
}

func getAccount(c *call, in *ByID) (api.Account, error) {
	s, err := c.statement(in.ID)
	if err != nil {
		return api.Account{}, err
	}
	return present.Account(s, c.market().Pledges), nil
}

func getMargin(c *call, in *struct {
	ByID
	Scenario margin.Scenario `query:"scenario" minimum:"-11" maximum:"11" doc:"One of the LMC's; the last prices by default"`
}) (api.Margin, error) {
	s, err := c.statement(in.ID)
	if err != nil {
		return api.Margin{}, err
	}
	return present.Margin(s, in.Scenario), nil
}
