// Package sequencer lets one command at a time into the core, and journals what it does in that order.
package sequencer

import (
	"runtime"
	"sync"
	"time"

	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Sequencer is a core and its journal. It is safe for concurrent use.
//
// The core's single thread is a lock, not a goroutine: each venue's goroutine takes the core in
// turn. The order is as strict, and a trade is spared two hand-offs between goroutines.
type Sequencer struct {
	journal *persistence.Journal
	clock   func() time.Time
	observe Observer

	mu   sync.Mutex
	core *riskcore.Core
}

// Observer is shown each report in order, with the core held and before the decision is durable.
type Observer func(report riskcore.Report, outcome riskcore.Outcome, check time.Duration)

// New returns the Sequencer of a core whose state is that of the journal.
func New(core *riskcore.Core, journal *persistence.Journal, clock func() time.Time, observe Observer) *Sequencer {
	return &Sequencer{core: core, journal: journal, clock: clock, observe: observe}
}

// Decide returns without waiting for the disk. The decision must not leave before the journal's next Sync.
func (s *Sequencer) Decide(report riskcore.Report) riskcore.Decision {
	s.mu.Lock()
	defer s.mu.Unlock()
	report.Received = s.clock()
	started := time.Now()
	outcome := s.core.Decide(report)
	check := time.Since(started)
	if !outcome.Repeat {
		s.journal.AppendDecision(&riskcore.Record{Report: report, Decision: outcome.Decision})
	}
	s.observe(report, outcome, check)
	return outcome.Decision
}

// RefusedError is something that the core would not take. Nothing has changed.
type RefusedError struct{ Cause error }

func (e RefusedError) Error() string { return e.Cause.Error() }

// Amend returns once an amendment is in force and durable, together with some notes. Trades go on
// while it is worked out. Calls must not overlap.
func (s *Sequencer) Amend(a *riskcore.Amendment, notes ...persistence.Note) error {
	record, err := s.journal.PrepareAmendment(a, notes...)
	if err != nil {
		return err
	}
	revision, err := s.core.Revise(&a.Patch, s.turn)
	if err == nil {
		s.Peek(func(*riskcore.Core) {
			if err = revision.Commit(); err == nil {
				record()
			}
		})
	}
	// A refusal tells of the state too.
	if failure := s.journal.Sync(); failure != nil || err == nil {
		return failure
	}
	return RefusedError{err}
}

// Use lends out the core for a moment, and returns once all that the borrower can have seen is durable.
func (s *Sequencer) Use(borrow func(*riskcore.Core)) error {
	s.Peek(borrow)
	return s.journal.Sync()
}

// UseInTurns is Use for long work, which may touch the core only within a turn.
func (s *Sequencer) UseInTurns(work func(*riskcore.Core, riskcore.Turn)) error {
	work(s.core, s.turn)
	return s.journal.Sync()
}

// Peek is Use for a borrower that will sync the journal itself, before it tells anyone what it saw.
func (s *Sequencer) Peek(borrow func(*riskcore.Core)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	borrow(s.core)
}

func (s *Sequencer) turn(do func()) {
	runtime.Gosched() // on few cores, a trade should not wait for the scheduler to preempt long work
	s.Peek(func(*riskcore.Core) { do() })
}

// Snapshot writes a snapshot while trades go on. Calls must not overlap.
func (s *Sequencer) Snapshot() error { return s.journal.Snapshot(s.core, &s.mu) }
