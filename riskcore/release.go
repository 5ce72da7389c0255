package riskcore

import (
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// release is collateral that an amendment gives back: from an account, or else from under a member's limit.
type release struct {
	account    book.AccountNo
	member     market.MemberID
	limit      Limit
	underlying market.Symbol
}

// releasesBetween leaves out capital and stand-by letters. When those fall it is a fact, and not for the clearing house
// to refuse.
func releasesBetween(before, after *market.Market, b *book.Book) (all []release) {
	for no := range before.Accounts {
		if after.Accounts[no].Collateral < before.Accounts[no].Collateral {
			all = append(all, release{account: book.AccountNo(no)})
		}
	}
	for i, was := range before.Pledges {
		if no, _ := b.Account(was.Account); after.Pledges[i].Units < was.Units {
			all = append(all, release{account: no})
		}
	}
	for i := range before.Members {
		was, is := &before.Members[i], &after.Members[i]
		if is.IndividualMargin+is.ExtraLRI < was.IndividualMargin+was.ExtraLRI {
			all = append(all, release{member: is.ID, limit: LRI})
		}
		if is.IndividualMargin+is.ExtraLMC < was.IndividualMargin+was.ExtraLMC {
			all = append(all, release{member: is.ID, limit: LMC})
		}
	}
	for i, was := range before.GOLE {
		if after.GOLE[i].Units < was.Units {
			all = append(all, release{member: was.Member, limit: LOLE, underlying: was.Underlying})
		}
	}
	return all
}

// checkCovered fails if any of the releases has left a risk uncovered.
func (c *Core) checkCovered(releases []release) error {
	for _, r := range releases {
		if r.member == "" {
			if risk := c.accounts[r.account].figures.Risk; risk > 0 {
				return fmt.Errorf("the release would leave COP %s of the risk of account %s uncovered", risk,
					c.market.Accounts[r.account].ID)
			}
		} else if g, ok := c.gauge(r); ok && g.used.Above(g.bound.most) {
			return fmt.Errorf("the release would leave %s above its %s by %s", r.member, r.limit, g.Usage().Excess())
		}
	}
	return nil
}

// gauge returns the limit that a release shrinks, if there is one.
func (c *Core) gauge(r release) (Gauge, bool) {
	m := c.member(r.member)
	switch {
	case m == nil:
		return Gauge{}, false
	case r.limit == LRI:
		return Gauge{&m.lri, m.used.risk}, true
	case r.limit == LMC:
		return Gauge{&m.lmc, m.used.worstCall}, true
	}
	if i := slices.IndexFunc(m.lole, func(b bound) bool { return b.underlying == r.underlying }); i >= 0 {
		return Gauge{&m.lole[i], m.delivering[i]}, true
	}
	return Gauge{}, false
}
