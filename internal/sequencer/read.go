package sequencer

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/riskcore"
)

// Read calls read with the lock held, and returns once all that it can have seen is durable. Trades wait meanwhile, so
// read must be quick. It must not keep the view.
func (s *Sequencer) Read(read func(riskcore.View)) error {
	s.withLock(func() { read(s.core.View()) })
	return s.journal.Sync()
}

// ReadShared is Read for long work. Trades go on meanwhile, as the view takes the lock only for short steps.
func (s *Sequencer) ReadShared(read func(riskcore.SharedView)) error {
	defer failstop.OnPanic() // A copy of the book that is left half read would block trades.
	read(s.core.View().Shared(s.withLockThenYield))
	return s.journal.Sync()
}

// Market returns the market in force, once it is durable.
func (s *Sequencer) Market() (m *market.Market, err error) {
	err = s.Read(func(view riskcore.View) { m = view.Market() })
	return m, err
}
