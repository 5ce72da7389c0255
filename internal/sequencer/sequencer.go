// Package sequencer owns the core of a running gateway. It lets one command at a time change the core, and journals the
// changes in that order.
//
// Callers never get the core. They give one of the commands in commands.go, or read through a riskcore.View by one of
// the methods in read.go.
package sequencer

import (
	"cmp"
	"runtime"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Config is what a Sequencer needs.
type Config struct {
	Journal *persistence.Journal
	// Seed returns the market with which an empty journal starts. It may be nil if the journal is not empty.
	Seed func() (*market.Market, error)
	// Clock gives the time at which each report is received.
	Clock func() time.Time
	// Observe may be nil.
	Observe Observer
}

// Observer is called with each report and its outcome, in order, and with the core as the report left it. wait is how
// long the report waited for the lock, and check is how long it took to decide.
//
// It runs with the lock held and before the decision is durable. So it must be quick, and must only queue what it
// learns. Whoever later publishes that must sync the journal first.
type Observer func(view riskcore.View, report riskcore.Report, outcome riskcore.Outcome, wait, check time.Duration)

// Sequencer is a core and its journal. It is safe for concurrent use.
//
// The core's single thread is a lock, not a goroutine: each venue's goroutine takes the lock in turn. The order is as
// strict, and a trade is spared two hand-offs between goroutines.
//
// A panic in any work on the core ends the process, since the core may then hold a change that is not in the journal.
type Sequencer struct {
	journal *persistence.Journal
	clock   func() time.Time
	observe Observer

	mu   failstop.Mutex
	core *riskcore.Core
}

// Open recovers the core from a journal, or seeds the journal if it is empty.
func Open(config Config) (*Sequencer, error) {
	core, err := config.Journal.RecoverOrSeed(config.Seed)
	if err != nil {
		return nil, err
	}
	return &Sequencer{core: core, journal: config.Journal, clock: config.Clock, observe: config.Observe}, nil
}

// execute runs a command if this node leads, and returns once it is durable. An error from the command is returned as a
// refusal. A refusal waits for the disk too, since it also tells the caller something about the state.
func (s *Sequencer) execute(command func() error) error {
	defer failstop.OnPanic()
	if err := s.journal.CheckLeads(); err != nil {
		return err
	}
	refused := refusal.Invalid.Wrap(command())
	return cmp.Or(s.journal.Sync(), refused)
}

func (s *Sequencer) withLock(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

// withLockThenYield is withLock for one step of long work. A trade that waited for the lock is queued on this processor
// when the lock is released. Without the yield, and with few processors, it would stay queued until the long work was
// preempted.
func (s *Sequencer) withLockThenYield(do func()) {
	s.withLock(do)
	runtime.Gosched()
}
