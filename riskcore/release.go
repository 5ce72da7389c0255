package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/book"
)

// release is collateral that an amendment gives back, either from an account or from one of a member's limits.
type release struct {
	account book.AccountNo // used if member is empty
	member  MemberID
	limit   int // an index into the member's memberLimits.all
}

// findReleases returns the collateral that would be given back if the ledger's market were replaced by after.
func (l *ledger) findReleases(after *Market) (releases []release) {
	before := l.market
	for no := range before.Accounts {
		if after.Accounts[no].Collateral < before.Accounts[no].Collateral {
			releases = append(releases, release{account: book.AccountNo(no)})
		}
	}
	for i, pledge := range before.Pledges {
		if after.Pledges[i].Units < pledge.Units {
			releases = append(releases, release{account: l.accountNo(pledge.Account)})
		}
	}
	for _, member := range l.limits {
		for i, limit := range member.all {
			rule := ruleOf(limit.name)
			postedBefore := rule.posted(before, member.Member, limit.underlying)
			if rule.posted(after, &after.Members[member.row], limit.underlying) < postedBefore {
				releases = append(releases, release{member: member.ID, limit: i})
			}
		}
	}
	return releases
}

// checkCovered returns an error if any of the releases has left a risk uncovered.
func (l *ledger) checkCovered(releases []release) error {
	for _, r := range releases {
		if r.member != "" {
			if g := l.member(r.member).gauge(r.limit); g.used.Above(g.limit.maxUse) {
				return fmt.Errorf("the release would leave %s above its %s by %s",
					r.member, g.limit.name, g.Usage().Excess())
			}
		} else if risk := l.accounts[r.account].figures.Risk; risk > 0 {
			return fmt.Errorf("the release would leave COP %s of the risk of account %s uncovered",
				risk, l.market.Accounts[r.account].ID)
		}
	}
	return nil
}
