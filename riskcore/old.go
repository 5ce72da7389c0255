package riskcore

import (
	"iter"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// Deprecated: use the function.
func (c *Core) Restore(changes iter.Seq2[Change, error]) error { return Restore(c, changes) }

// Deprecated: use the function.
func (c *Core) Review(rec Record) (Decision, error) { return Review(c, rec) }

// Deprecated: use the function.
func (c *Core) Revise(p *market.Patch, withLock LockFunc) (*Revision, error) {
	return Revise(c, p, withLock)
}

// Deprecated: use View.Copy.
func (c Capture) Read(LockFunc) []book.Positions {
	defer c.Accounts.Close()
	return c.Accounts.Next(len(c.Market.Accounts))
}
