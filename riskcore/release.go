package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// release is collateral that an amendment gives back: from an account, or else from under a member's limit.
type release struct {
	account book.AccountNo
	member  market.MemberID
	limit   Limit
	index   int // which of the limit's sizes
}

// releasesTo returns what a change of the ledger's market would give back.
func (l *ledger) releasesTo(after *market.Market) (all []release) {
	before := l.market
	for no := range before.Accounts {
		if after.Accounts[no].Collateral < before.Accounts[no].Collateral {
			all = append(all, release{account: book.AccountNo(no)})
		}
	}
	for i, was := range before.Pledges {
		if no, _ := l.book.Account(was.Account); after.Pledges[i].Units < was.Units {
			all = append(all, release{account: no})
		}
	}
	for _, was := range l.limits {
		is := &after.Members[was.row]
		for i, limit := range market.Limits {
			rule := ruleOf(limit)
			for index, b := range was.bounds[i] {
				if rule.posted(after, is, b.underlying) < rule.posted(before, was.Member, b.underlying) {
					all = append(all, release{member: is.ID, limit: limit, index: index})
				}
			}
		}
	}
	return all
}

// checkCovered fails if any of the releases has left a risk uncovered.
func (l *ledger) checkCovered(releases []release) error {
	for _, r := range releases {
		if r.member == "" {
			if risk := l.accounts[r.account].figures.Risk; risk > 0 {
				return fmt.Errorf("the release would leave COP %s of the risk of account %s uncovered", risk,
					l.market.Accounts[r.account].ID)
			}
		} else if g := l.member(r.member).gauge(r.limit, r.index); g.used.Above(g.bound.most) {
			return fmt.Errorf("the release would leave %s above its %s by %s", r.member, r.limit, g.Usage().Excess())
		}
	}
	return nil
}
