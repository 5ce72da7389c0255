package riskcore

import (
	"errors"
	"iter"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/market"
)

// Capture is a core's state at one instant, to be read while the core goes on deciding.
// Accounts.Next and Accounts.Close are calls on the core, and must not overlap its others.
// The rest may be read at any time, from any goroutine.
type Capture struct {
	Market     *market.Market
	Registered Registration
	Accounts   *book.Copy
	// Answers are the tape, oldest first.
	Answers iter.Seq[*Record]
}

// Capture takes no time to speak of, however large the state.
func (c *Core) Capture() Capture {
	tape := c.tape
	answers := func(yield func(*Record) bool) {
		for n := range tape.Len() {
			if !yield(tape.At(n + 1)) {
				return
			}
		}
	}
	return Capture{Market: c.Market(), Registered: c.registered, Accounts: c.book.OpenCopy(), Answers: answers}
}

// Snapshot is what was read from a Capture. With only its Market, it is the open of that market's day.
type Snapshot struct {
	Market     *market.Market
	Registered Registration
	Accounts   []book.Positions
	Answers    iter.Seq2[Record, error]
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
	if c.Replace(fresh); s.Answers == nil {
		return nil
	}
	for rec, err := range s.Answers {
		if err == nil && rec.refers() && c.referent(&rec) == nil {
			err = errors.New("an answer refers to no standing trade")
		}
		if err != nil {
			return err
		}
		c.remember(rec)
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
