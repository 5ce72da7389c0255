package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/market"
)

// Core holds one business day's state, and decides reports on it. It is not safe for concurrent use.
//
// A Core also has all the methods of its [View], which answer queries.
type Core struct{ view }

// view lets Core embed a View under a private name, so that nobody can make a Core from a View.
type view = View

// New returns the core at the open of m's business day. m must not change afterwards.
func New(m *market.Market) (*Core, error) {
	s, err := newState(m)
	if err != nil {
		return nil, err
	}
	if err := s.valueAll(); err != nil {
		return nil, err
	}
	for no := range s.accounts {
		if s.accounts[no].figures.OutOfRange {
			return nil, fmt.Errorf("positions.csv: account %s needs a margin of COP 10^14 or more; check its "+
				"quantities, multipliers and prices", m.Accounts[no].ID)
		}
	}
	return &Core{View{s}}, nil
}

// View returns a view that follows the core as it changes.
func (c *Core) View() View { return c.view }

// Replace gives c the state of next, as when a day has closed. next is left empty, and must not be used.
func (c *Core) Replace(next *Core) {
	*c.state = *next.state
	next.state = nil
}
