package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// Core holds one business day's state. It is not safe for concurrent use.
//
// The market, the book and the tape are the state. Every account's figures and every
// member's sums are derived from them, and always equal what a full recomputation would give.
type Core struct {
	ledger
	tape       Tape
	packer     packer
	index      *rowindex.Index[Serial] // of the tape, by the id that each answer was the first to use
	excerpted  []*answer               // in place of both, in an excerpt
	registered Registration            // the last number given

	draft draft
}

// New returns the core at the open of m's business day. m must not change afterwards.
func New(m *market.Market) (*Core, error) {
	c, err := newUnvalued(m)
	if err != nil {
		return nil, err
	}
	if err := c.revalue(); err != nil {
		return nil, err
	}
	for no := range c.accounts {
		if c.accounts[no].figures.OutOfRange {
			return nil, fmt.Errorf("positions.csv: account %s needs a margin of COP 10^14 or more; check its "+
				"quantities, multipliers and prices", m.Accounts[no].ID)
		}
	}
	return c, nil
}

// newUnvalued returns a core that has its state, and nothing derived from it yet.
func newUnvalued(m *market.Market) (*Core, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	own := new(*m)
	b, err := book.New(own)
	own.Positions = nil // they are the book's now
	return &Core{ledger: ledger{terms: terms{market: own}, book: b}, index: rowindex.New[Serial](0)}, err
}

// Market returns the market now in force, without the positions that it opened with. It must not be
// changed, and the core never changes it either: an amendment puts another in its place.
func (c *Core) Market() *market.Market { return c.market }

// Replace makes c the core that next is, as when a day has closed. next must not be used afterwards.
func (c *Core) Replace(next *Core) { *c = *next }
