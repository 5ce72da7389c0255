// Package sequencer lets one command at a time into the core, and journals what it does in that order.
package sequencer

import (
	"sync"
	"time"

	"github.com/riskgate/riskgate/market"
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

// RefusedError is a command that the core would not take. Nothing has changed.
type RefusedError struct{ error }

// Reprice returns once new prices are in force and durable. Trades wait while the accounts are revalued.
func (s *Sequencer) Reprice(operator string, quotes []market.Quote) error {
	var refusal error
	err := s.Use(func(core *riskcore.Core) {
		if refusal = core.Reprice(quotes); refusal == nil {
			s.journal.AppendPrices(riskcore.PriceUpdate{Quotes: quotes, Operator: operator, Received: s.clock().UTC()})
		}
	})
	if refusal != nil {
		return RefusedError{refusal}
	}
	return err
}

// Use lends out the core, and returns once all that the borrower can have seen is durable.
func (s *Sequencer) Use(borrow func(*riskcore.Core)) error {
	func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		borrow(s.core)
	}()
	return s.journal.Sync()
}

// Snapshot writes a snapshot while trades go on. Calls must not overlap.
func (s *Sequencer) Snapshot() error { return s.journal.Snapshot(s.core, &s.mu) }
