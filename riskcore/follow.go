package riskcore

import (
	"errors"

	"github.com/riskgate/riskgate/internal/market"
)

// maxHeldDecisions bounds the decisions that a Follower books without releasing the lock. They take about a second.
const maxHeldDecisions = 250_000

// Follower applies the changes that another core has made, as Restore does, and keeps every figure up to date.
// Others may use the core meanwhile, under the same lock, but must not change it. They only ever see a state that
// the other core has been in.
//
// An account's figures depend on its positions and the market, and not on how either came about. So a run of
// amendments, and the decisions among them, are held back until Flush, and the accounts are valued once for them all.
type Follower struct {
	core     *Core
	withLock LockFunc

	pending *market.Patch // the amendments held back, joined; nil if there are none
	held    []Packed      // the decisions since the first of them
	packer  packer
}

// NewFollower returns a Follower that changes the core only while it holds the lock.
func NewFollower(core *Core, withLock LockFunc) *Follower {
	return &Follower{core: core, withLock: withLock}
}

// Follow takes the next change, which is in the core by the time that Flush returns. After an error from either,
// the Follower must not be used.
func (f *Follower) Follow(change Change) error {
	switch change := change.(type) {
	case Record:
		return f.followDecision(&change)
	case Amendment:
		if f.pending == nil {
			f.pending = new(market.Patch)
		}
		f.pending.Join(&change.Patch)
		return nil
	case Snapshot:
		return f.followOpening(change)
	}
	return errors.New("only a Record, an Amendment or a Snapshot can be followed")
}

func (f *Follower) followDecision(rec *Record) (err error) {
	if f.pending == nil {
		f.withLock(func() { err = f.book(rec) })
		return err
	}
	f.held = append(f.held, f.packer.pack(rec))
	if len(f.held) == maxHeldDecisions {
		return f.Flush()
	}
	return nil
}

// followOpening drops whatever is held back, since a day's opening replaces the whole state.
func (f *Follower) followOpening(opening Snapshot) error {
	next, err := Resume(opening, nil)
	if err != nil {
		return err
	}
	f.drop()
	f.withLock(func() { f.core.Replace(next) })
	return nil
}

// Flush puts in the core all that has been held back.
func (f *Follower) Flush() error {
	if f.pending == nil {
		return nil
	}
	defer f.drop()
	revision, err := Revise(f.core, f.pending, f.withLock)
	if err != nil {
		return err
	}
	revision.releases = nil // the other core has weighed them
	// The new market comes under the same lock as the decisions, as the other core never had it without them.
	f.withLock(func() {
		if err = revision.Commit(); err == nil {
			err = f.bookHeld()
		}
	})
	return err
}

func (f *Follower) book(rec *Record) error {
	return replayer{f.core.state}.replay(rec, f.core.rebookValued)
}

func (f *Follower) bookHeld() error {
	var rec Record
	for _, packed := range f.held {
		if err := packed.Unpack(&rec); err != nil {
			return err
		}
		if err := f.book(&rec); err != nil {
			return err
		}
	}
	return nil
}

func (f *Follower) drop() { *f = Follower{core: f.core, withLock: f.withLock} }
