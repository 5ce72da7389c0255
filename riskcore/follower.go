package riskcore

import (
	"errors"

	"github.com/riskgate/riskgate/internal/market"
)

// maxPendingDecisions limits how many decisions a Follower books without releasing the lock. That many take
// about a second.
const maxPendingDecisions = 250_000

// Follower applies the changes that another core has made, as [Restore] does, but keeps every figure up to date.
// Others may read the core meanwhile, under the same lock. They only ever see a state that the other core has been in.
//
// An account's figures depend on its positions and the market, and not on how either came about. So a run of
// amendments, and the decisions among them, wait until Flush, which values the accounts once for them all.
type Follower struct {
	core     *Core
	withLock LockFunc

	pendingPatch     *market.Patch // the waiting amendments joined into one, or nil if there are none
	pendingDecisions []Packed      // the decisions since the first waiting amendment
	packer           packer
}

// NewFollower returns a Follower that changes the core only while it holds the lock.
func NewFollower(core *Core, withLock LockFunc) *Follower {
	return &Follower{core: core, withLock: withLock}
}

// Follow takes the next change, which is in the core at the latest when Flush returns. After an error from either
// method, the Follower must not be used.
func (f *Follower) Follow(change Change) (err error) {
	switch change := change.(type) {
	case Record:
		if f.pendingPatch == nil {
			f.withLock(func() { err = f.core.replayValued(&change) })
			return err
		}
		f.pendingDecisions = append(f.pendingDecisions, f.packer.pack(&change))
		if len(f.pendingDecisions) == maxPendingDecisions {
			return f.Flush()
		}
	case Amendment:
		if f.pendingPatch == nil {
			f.pendingPatch = new(market.Patch)
		}
		f.pendingPatch.Join(&change.Patch)
	case Snapshot:
		next, err := Resume(change, nil)
		if err != nil {
			return err
		}
		f.dropPending() // A day's opening replaces the whole state.
		f.withLock(func() { f.core.Replace(next) })
	default:
		return errors.New("only a Record, an Amendment or a Snapshot can be followed")
	}
	return nil
}

// Flush applies the changes that are waiting.
func (f *Follower) Flush() error {
	if f.pendingPatch == nil {
		return nil
	}
	defer f.dropPending()
	revision, err := Revise(f.core, f.pendingPatch, f.withLock)
	if err != nil {
		return err
	}
	revision.releases = nil // The other core has checked them.
	// The other core never had the new market without these decisions, so both go in under one lock.
	f.withLock(func() {
		err = revision.Commit()
		for _, packed := range f.pendingDecisions {
			if err == nil {
				err = f.core.replayValued(new(packed.record()))
			}
		}
	})
	return err
}

func (f *Follower) dropPending() { *f = *NewFollower(f.core, f.withLock) }
