package riskcore

import (
	"errors"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// Amendment is the record of a change to the market.
type Amendment struct {
	Patch    market.Patch `json:"patch"`
	Command  string       `json:"command,omitzero"` // the id of the operator's command that made it
	Received time.Time    `json:"received"`
}

// Amend changes the market. It fails, and changes nothing, if the new market would not be valid or if the patch
// releases collateral that still covers a risk.
func (c *Core) Amend(patch *market.Patch) error {
	revision, err := Revise(c, patch, NoLock)
	if err != nil {
		return err
	}
	return revision.Commit()
}

// Revision is an amendment that has been computed, and is ready to be committed.
type Revision struct {
	state    *state
	base     *Market // the market that the patch was applied to
	releases []release

	// shadow is set if every account had to be valued again.
	shadow *shadow
	// Otherwise the revision is only the new rules, and the accounts whose collateral may have changed.
	rules    marketRules
	accounts []book.AccountNo
}

var errOvertaken = errors.New("another amendment came into force meanwhile")

// Revise does the slow part of [Core.Amend], and leaves the rest to [Revision.Commit]. It is called without the
// core's lock, so the core can go on deciding.
func Revise(c *Core, patch *market.Patch, withLock LockFunc) (*Revision, error) {
	var current ledger
	withLock(func() { current = c.ledger })
	next, keepsMargins, err := current.market.Apply(patch)
	if err == nil {
		err = next.Validate()
	}
	if err != nil {
		return nil, err
	}
	r := &Revision{state: c.state, base: current.market, releases: current.findReleases(next)}
	if keepsMargins && len(patch.Accounts) <= accountsPerBatch {
		for _, a := range patch.Accounts {
			r.accounts = append(r.accounts, current.accountNo(a.ID))
		}
		r.rules, err = newMarketRules(next)
		return r, err
	}

	var start checkpoint
	withLock(func() { start = c.openCheckpoint() })
	if start.market == r.base {
		r.shadow, err = start.revalue(next)
	} else {
		err = errOvertaken
	}
	withLock(start.positions.Close)
	if err != nil {
		return nil, err
	}
	r.shadow.catchUp(c.state, withLock)
	return r, nil
}

// Commit puts the revision in force, in about the time of a few decisions. The caller must hold the core's lock.
// It fails, and changes nothing, if a release would uncover a risk or if another amendment came first.
func (r *Revision) Commit() error {
	s := r.state
	if s.market != r.base {
		return errOvertaken
	}
	if r.shadow != nil {
		r.shadow.bookThrough(s.tape)
		if err := r.shadow.checkCovered(r.releases); err != nil {
			return err
		}
		r.shadow.draft = s.draft // Keep the core's buffers, so that the next check does not allocate.
		s.ledger = r.shadow.ledger
		return nil
	}
	before := s.marketRules
	s.setRules(r.rules, r.accounts)
	err := s.checkCovered(r.releases)
	if err != nil {
		s.setRules(before, r.accounts)
	}
	return err
}

// setRules switches to rules under which all margins are the same, and updates the given accounts' collateral.
func (l *ledger) setRules(rules marketRules, accounts []book.AccountNo) {
	l.marketRules = rules
	for i, m := range l.members {
		m.totals.risk = m.totals.risk.Sub(m.unpaid).Add(rules.limits[i].unpaid)
		m.memberLimits = rules.limits[i]
	}
	for _, no := range accounts {
		l.updateCollateral(no)
	}
}
