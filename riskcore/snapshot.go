package riskcore

import (
	"errors"
	"iter"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/rowindex"
	"github.com/riskgate/riskgate/market"
)

// Capture is a core's state at one instant, to be read while the core goes on deciding.
// Accounts.Next and Accounts.Close are calls on the core, and must not overlap its others.
// The rest may be read at any time, from any goroutine.
type Capture struct {
	Market     *market.Market
	Registered Registration
	Accounts   *book.Copy
	Tape       Tape
}

// Capture takes no time to speak of, however large the state.
func (c *Core) Capture() Capture {
	return Capture{Market: c.Market(), Registered: c.registered, Accounts: c.book.OpenCopy(), Tape: c.tape}
}

// Snapshot is what was read from a Capture. With only its Market, it is the open of that market's day.
type Snapshot struct {
	Market     *market.Market
	Registered Registration
	Accounts   []book.Positions
	Answers    []Packed // the tape, oldest first
}

// Resume rebuilds a core from a snapshot and the changes made since, which are nil if there are none.
func Resume(s Snapshot, since iter.Seq2[Change, error]) (*Core, error) {
	c := new(Core)
	if err := c.load(s); err != nil {
		return nil, err
	}
	if since == nil {
		since = func(func(Change, error) bool) {}
	}
	if err := c.Restore(since); err != nil {
		return nil, err
	}
	return c, nil
}

// load replaces the core's state, and leaves it to be valued.
func (c *Core) load(s Snapshot) error {
	fresh, err := newUnvalued(s.Market)
	if err != nil {
		return err
	}
	if c.Replace(fresh); len(s.Accounts)+len(s.Answers) == 0 && s.Registered == 0 {
		return nil
	}
	c.index = rowindex.New[Serial](len(s.Answers))
	var rec Record
	for _, packed := range s.Answers {
		if err := packed.Unpack(&rec); err != nil {
			return err
		} else if rec.refers() && c.referent(&rec) == nil {
			return errors.New("an answer refers to no standing trade")
		}
		c.rememberPacked(&rec, packed)
	}
	c.registered = s.Registered
	return c.book.Load(s.Accounts)
}

// Read takes all the accounts of a capture, and closes it.
func (c Capture) Read(turn Turn) (accounts []book.Positions) {
	defer turn(c.Accounts.Close)
	for len(accounts) < len(c.Market.Accounts) {
		turn(func() { accounts = append(accounts, c.Accounts.Next(accountsPerTurn)...) })
	}
	return accounts
}
