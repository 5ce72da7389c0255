package sequencer

import (
	"time"

	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Deprecated: use Open.
func New(
	core *riskcore.Core, journal *persistence.Journal, clock func() time.Time,
	observe func(riskcore.Report, riskcore.Outcome, time.Duration, time.Duration),
) *Sequencer {
	return &Sequencer{core: core, journal: journal, clock: clock,
		observe: func(_ riskcore.View, r riskcore.Report, o riskcore.Outcome, wait, check time.Duration) {
			observe(r, o, wait, check)
		}}
}

// Deprecated: use Read.
func (s *Sequencer) Use(borrow func(*riskcore.Core)) error {
	return s.Read(func(riskcore.View) { borrow(s.core) })
}

// Deprecated: use CatchUp.
func (s *Sequencer) Peek(borrow func(*riskcore.Core)) { s.withLock(func() { borrow(s.core) }) }

// Deprecated: use CloseDay.
func (s *Sequencer) Roll(hold func(*riskcore.Core) (*riskcore.Core, []persistence.Note, error)) (err error) {
	s.withLock(func() { _, _, err = hold(s.core) })
	return err
}

// Deprecated: use ReadShared.
func (s *Sequencer) UseInTurns(work func(*riskcore.Core, riskcore.Turn)) error {
	return s.ReadShared(func(riskcore.SharedView) { work(s.core, s.withLockThenYield) })
}
