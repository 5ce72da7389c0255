package riskcore

import (
	"errors"
	"slices"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// Amendment is a change to the market that was put in force.
type Amendment struct {
	Patch    market.Patch `json:"patch"`
	Command  string       `json:"command,omitzero"` // the id of the command that made it
	Received time.Time    `json:"received"`
}

// Amend changes the market. If the result would not be valid, or if collateral is released
// from under a risk, nothing changes.
func (c *Core) Amend(p *market.Patch) error {
	r, err := c.Revise(p, NoLock)
	if err != nil {
		return err
	}
	return r.Commit()
}

// Revision is an amendment that has been worked out beside the core, and is ready to come into force.
type Revision struct {
	core     *Core
	from     *market.Market
	releases []release

	// A change to what positions are worth has a shadow. Any other has new terms, and the accounts that it touches.
	shadow   *shadow
	terms    terms
	accounts []book.AccountNo
}

// Revise is the long part of Amend, during which the core may go on deciding.
func (c *Core) Revise(p *market.Patch, turn LockFunc) (*Revision, error) {
	var now ledger
	turn(func() { now = c.ledger })
	next, err := now.market.With(p)
	if err == nil {
		err = next.Validate()
	}
	if err != nil {
		return nil, err
	}
	r := &Revision{core: c, from: now.market, releases: now.releasesTo(next)}
	if !needsRevaluing(now.market, next, p) {
		for _, a := range p.Accounts {
			no, _ := now.book.Account(a.ID)
			r.accounts = append(r.accounts, no)
		}
		r.terms, err = newTerms(next)
		return r, err
	}

	var from instant
	turn(func() { from = c.openInstant() })
	if from.market == now.market {
		r.shadow, err = from.cast(next)
	} else {
		err = errOvertaken
	}
	if turn(from.copy.Close); err != nil {
		return nil, err
	}
	r.shadow.chase(c, turn)
	return r, nil
}

var errOvertaken = errors.New("another amendment came into force meanwhile")

func rowCounts(m *market.Market) [4]int {
	return [...]int{len(m.Groups), len(m.Contracts), len(m.Members), len(m.Accounts)}
}

// needsRevaluing is false if a patch only changes limits, filters, states or the collateral of a few accounts.
func needsRevaluing(before, after *market.Market, p *market.Patch) bool {
	was, is := &before.Settings, &after.Settings
	return rowCounts(before) != rowCounts(after) || len(p.Groups)+len(p.Offsets)+len(p.Quotes)+len(p.Delivery) > 0 ||
		len(p.Securities)+len(p.Pledges)+len(p.Closures)+len(p.Pairs)+len(p.Confirmations) > 0 ||
		len(p.Accounts) > 0 && len(after.Pledges) > 0 && !sameEligibility(before, after) ||
		len(p.Accounts) > accountsPerTurn || !was.InterestRatePct.Equal(is.InterestRatePct) ||
		was.ExactNormal != is.ExactNormal ||
		!slices.EqualFunc(before.Members, after.Members, func(a, b market.Member) bool {
			return a.ClearingMember == b.ClearingMember
		})
}

func sameEligibility(before, after *market.Market) bool {
	return slices.EqualFunc(before.Accounts, after.Accounts, func(a, b market.Account) bool {
		return a.EquityOnly == b.EquityOnly
	})
}

// Commit puts the revision in force, in about the time of a few decisions. It is a call on the core.
func (r *Revision) Commit() error {
	c := r.core
	if c.market != r.from {
		return errOvertaken
	}
	if r.shadow != nil {
		r.shadow.catchUp(c.tape)
		if err := r.shadow.checkCovered(r.releases); err != nil {
			return err
		}
		c.ledger = r.shadow.ledger
		return nil
	}
	before := c.terms
	c.adopt(r.terms, r.accounts)
	err := c.checkCovered(r.releases)
	if err != nil {
		c.adopt(before, r.accounts)
	}
	return err
}

// adopt changes to terms under which positions are worth the same.
func (c *Core) adopt(t terms, funded []book.AccountNo) {
	c.terms = t
	for i, m := range c.members {
		m.used.risk = m.used.risk.Sub(m.unpaid).Add(t.limits[i].unpaid)
		m.memberLimits = t.limits[i]
	}
	for _, no := range funded {
		c.combineGroups(no)
	}
}
