package gateway

import (
	"errors"
	"sync"
	"time"

	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// sequencer lets one report at a time into the core, and journals decisions in the order in which they were taken.
//
// The core's single thread is a lock, not a goroutine: each venue's goroutine takes the core in
// turn. The order is as strict, and a trade is spared two hand-offs between goroutines.
type sequencer struct {
	clock   func() time.Time
	onCheck func(time.Duration)
	journal *persistence.Journal
	feed    *feed

	mu   sync.Mutex
	core *riskcore.Core
}

func newSequencer(core *riskcore.Core, journal *persistence.Journal, config Config) *sequencer {
	s := &sequencer{core: core, journal: journal, clock: config.Clock, onCheck: config.OnCheck, feed: startFeed(journal, config)}
	if s.clock == nil {
		s.clock = time.Now
	}
	return s
}

// decide returns without waiting for the disk. The decision must not leave before the journal's next Sync.
func (s *sequencer) decide(report riskcore.Report) riskcore.Decision {
	s.mu.Lock()
	defer s.mu.Unlock()
	report.Received = s.clock()
	started := time.Now()
	outcome := s.core.Decide(report)
	if s.onCheck != nil {
		s.onCheck(time.Since(started))
	}
	if !outcome.Repeat {
		s.journal.AppendDecision(&riskcore.Record{Report: report, Decision: outcome.Decision})
	}
	s.feed.publish(Event{report, outcome})
	return outcome.Decision
}

var errStarting = errors.New("the gateway is still restoring its book")

// read lets look at the core, and returns once all that it can have seen is durable. s may be nil.
func (s *sequencer) read(look func(*riskcore.Core)) error {
	if s == nil {
		return errStarting
	}
	func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		look(s.core)
	}()
	return s.journal.Sync()
}
