package riskcore

import (
	"errors"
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
	r, err := Revise(c, p, NoLock)
	if err != nil {
		return err
	}
	return r.Commit()
}

// Revision is an amendment that has been worked out beside the core, and is ready to come into force.
type Revision struct {
	state    *state
	from     *market.Market
	releases []release

	// A change to what positions are worth has a shadow. Any other has new terms, and the accounts that it touches.
	shadow   *shadow
	terms    terms
	accounts []book.AccountNo
}

// Revise is the long part of [Core.Amend], during which the core may go on deciding.
func Revise(c *Core, p *market.Patch, withLock LockFunc) (*Revision, error) {
	var now ledger
	withLock(func() { now = c.ledger })
	next, keepsMargins, err := now.market.Apply(p)
	if err == nil {
		err = next.Validate()
	}
	if err != nil {
		return nil, err
	}
	r := &Revision{state: c.state, from: now.market, releases: now.releasesTo(next)}
	if keepsMargins && len(p.Accounts) <= accountsPerBatch {
		for _, a := range p.Accounts {
			no, _ := now.book.Account(a.ID)
			r.accounts = append(r.accounts, no)
		}
		r.terms, err = newTerms(next)
		return r, err
	}

	var from instant
	withLock(func() { from = c.openInstant() })
	if from.market == now.market {
		r.shadow, err = from.revalue(next)
	} else {
		err = errOvertaken
	}
	if withLock(from.copy.Close); err != nil {
		return nil, err
	}
	r.shadow.catchUp(c.state, withLock)
	return r, nil
}

var errOvertaken = errors.New("another amendment came into force meanwhile")

// Commit puts the revision in force, in about the time of a few decisions. The caller holds the core's lock.
func (r *Revision) Commit() error {
	s := r.state
	if s.market != r.from {
		return errOvertaken
	}
	if r.shadow != nil {
		r.shadow.bookThrough(s.tape)
		if err := r.shadow.checkCovered(r.releases); err != nil {
			return err
		}
		r.shadow.draft = s.draft // The next report then finds its space ready.
		s.ledger = r.shadow.ledger
		return nil
	}
	before := s.terms
	s.adopt(r.terms, r.accounts)
	err := s.checkCovered(r.releases)
	if err != nil {
		s.adopt(before, r.accounts)
	}
	return err
}

// adopt changes to terms under which positions are worth the same.
func (l *ledger) adopt(t terms, funded []book.AccountNo) {
	l.terms = t
	for i, m := range l.members {
		m.used.risk = m.used.risk.Sub(m.unpaid).Add(t.limits[i].unpaid)
		m.memberLimits = t.limits[i]
	}
	for _, no := range funded {
		l.combineGroups(no)
	}
}
