// Package sequencer lets one command at a time into the core, and journals what it does in that order.
package sequencer

import (
	"runtime"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/internal/support/latin1"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Sequencer is a core and its journal. It is safe for concurrent use.
//
// The core's single thread is a lock, not a goroutine: each venue's goroutine takes the core in
// turn. The order is as strict, and a trade is spared two hand-offs between goroutines.
//
// A panic in any work on the core ends the process, since the core may then hold a change that is not in the journal.
type Sequencer struct {
	journal *persistence.Journal
	clock   func() time.Time
	observe Observer

	mu   failstop.Mutex
	core *riskcore.Core
}

// Observer is shown each report in order, with the core held and before the decision is durable.
type Observer func(report riskcore.Report, outcome riskcore.Outcome, wait, check time.Duration)

// New returns the Sequencer of a core whose state is that of the journal.
func New(core *riskcore.Core, journal *persistence.Journal, clock func() time.Time, observe Observer) *Sequencer {
	return &Sequencer{core: core, journal: journal, clock: clock, observe: observe}
}

// Decide waits for the disk only if the journal is full, and then before it takes the core. The decision must not leave
// before the journal's next Sync.
func (s *Sequencer) Decide(report riskcore.Report) riskcore.Decision {
	arrived := time.Now()
	s.journal.AwaitRoom()
	s.mu.Lock()
	defer s.mu.Unlock()
	var first *riskcore.Record
	// Only the journal remembers a closed day, and reading it must not hold up other venues. If another
	// day closes meanwhile, it takes with it the answer of a report that came late, so the search is made again.
	for searched := market.Date(0); first == nil && report.TradeDate <= s.core.Market().LastClosed &&
		searched != s.core.Market().LastClosed; {
		searched = s.core.Market().LastClosed
		s.mu.Unlock()
		first = s.firstOnClosedDay(report)
		s.mu.Lock()
	}
	if refusal := s.core.Conform(&report, first); !refusal.Accepted() {
		return refusal
	}
	return s.decide(report, arrived, first, nil).Decision
}

// firstOnClosedDay returns the record of a closed day that used a report's id, or nil. A journal in data format 1 may
// have the id in Latin-1. A failure to read stops the journal, and with it the report's answer.
func (s *Sequencer) firstOnClosedDay(report riskcore.Report) *riskcore.Record {
	first, _ := s.journal.FirstWithID(&report)
	if other := latin1.Encode(report.ID); first == nil && other != report.ID {
		report.ID = other
		first, _ = s.journal.FirstWithID(&report)
	}
	return first
}

// decide needs the core held. first is the record that used the report's id on a closed day, if any.
// notes, if given, makes those that are journalled with a new decision.
func (s *Sequencer) decide(
	report riskcore.Report, arrived time.Time, first *riskcore.Record,
	notes func(riskcore.Serial, riskcore.Record) []persistence.Note,
) (outcome riskcore.Outcome) {
	report.Received = s.clock()
	started := time.Now()
	if first != nil {
		outcome = s.core.DecideAgain(report, first)
	} else {
		outcome = s.core.Decide(report)
	}
	check, rec := time.Since(started), riskcore.Record{Report: report, Decision: outcome.Decision}
	if !outcome.Repeat && notes != nil {
		s.journal.AppendDecision(&rec, notes(s.core.Tape().Len(), rec)...)
	} else if !outcome.Repeat {
		s.journal.AppendDecision(&rec)
	}
	s.observe(report, outcome, started.Sub(arrived), check)
	return outcome
}

// Move decides an allocation, a transfer or a give-up, and returns once that is durable together with the notes made of
// it.
func (s *Sequencer) Move(p riskcore.Passing, notes func(riskcore.Serial, riskcore.Record) []persistence.Note) error {
	if err := s.journal.CheckLeads(); err != nil {
		return err
	}
	var refusal error
	s.Peek(func(core *riskcore.Core) {
		var report riskcore.Report
		if report, refusal = core.ReportOf(p); refusal == nil {
			s.decide(report, time.Now(), nil, notes)
		}
	})
	return s.settle(refusal)
}

// Roll closes the day and opens the next, as one entry of the journal. It holds the core throughout, so no
// trade falls between the two. closeDay returns the next day's core and the notes to keep. It must not overlap an
// Amend.
func (s *Sequencer) Roll(closeDay func(*riskcore.Core) (*riskcore.Core, []persistence.Note, error)) error {
	if err := s.journal.CheckLeads(); err != nil {
		return err
	}
	var refusal error
	s.Peek(func(core *riskcore.Core) {
		next, notes, err := closeDay(core)
		var record func()
		if err == nil {
			record, err = s.journal.PrepareOpening(next, notes...)
		}
		if refusal = err; err == nil {
			core.Replace(next)
			record()
		}
	})
	return s.settle(refusal)
}

// settle waits for the disk even after a refusal, which tells of the state too.
func (s *Sequencer) settle(refusal error) error {
	if failure := s.journal.Sync(); failure != nil || refusal == nil {
		return failure
	}
	return RefusedError{refusal}
}

// RefusedError is something that the core would not take. Nothing has changed.
type RefusedError struct{ Cause error }

func (e RefusedError) Error() string { return e.Cause.Error() }
func (e RefusedError) Unwrap() error { return e.Cause }

// Amend returns once an amendment is in force and durable, together with some notes. Trades go on
// while it is worked out. Calls must not overlap.
func (s *Sequencer) Amend(a *riskcore.Amendment, notes ...persistence.Note) error {
	defer failstop.OnPanic()
	if err := s.journal.CheckLeads(); err != nil {
		return err
	}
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
	return s.settle(err)
}

// Use lends out the core for a moment, and returns once all that the borrower can have seen is durable.
func (s *Sequencer) Use(borrow func(*riskcore.Core)) error {
	s.Peek(borrow)
	return s.journal.Sync()
}

// UseInTurns is Use for long work, which may touch the core only within a turn.
func (s *Sequencer) UseInTurns(work func(*riskcore.Core, riskcore.Turn)) error {
	defer failstop.OnPanic() // a copy of the book that is left half read would block trades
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
	s.Peek(func(*riskcore.Core) { do() })
	// A trade that waited is now queued on this processor. On few cores it would stay there until long work was
	// preempted.
	runtime.Gosched()
}

// Snapshot writes a snapshot while trades go on.
func (s *Sequencer) Snapshot() error {
	defer failstop.OnPanic()
	return s.journal.Snapshot(s.core, s.turn)
}
