// Package riskcore decides whether the clearing house accepts a trade.
//
// A Core is a state machine. It has no I/O, clock, lock, goroutine or randomness, so the
// same market and the same reports always give the same decisions. The cost of a decision
// follows what the trade's two accounts hold, not what their members or the market hold.
package riskcore

import (
	"cmp"
	"fmt"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/market"
)

// Core holds one business day's state. It is not safe for concurrent use.
//
// The book, the prices and the answers are the state. Every account's figures and every
// member's sums are derived from them, and always equal what a full recomputation would give.
type Core struct {
	market   market.Market // a shallow copy, in which Reprice replaces Quotes
	calendar market.Calendar
	venues   map[market.VenueID][]market.Kind
	rules    []contractRules // by book.ContractNo

	book        *book.Book
	calculator  margin.Calculator
	answers     map[reportKey]*answer
	first, last *answer      // the answers again, chained in the order given
	registered  Registration // the last number given

	accounts []account // by book.AccountNo
	members  []*clearingMember

	draft draft
}

// answer is a report that has been decided.
type answer struct {
	Record
	// standing is true for an accepted trade until it is annulled or corrected.
	standing bool
	next     *answer
}

// New returns the core at the open of m's business day. m must not change afterwards.
func New(m *market.Market) (*Core, error) {
	c, err := newUnvalued(m)
	if err != nil {
		return nil, err
	}
	c.revalue()
	for no := range c.accounts {
		if c.accounts[no].figures.OutOfRange {
			return nil, fmt.Errorf("positions.csv: account %s needs a margin of COP 10^14 or more; check its quantities, multipliers and prices", m.Accounts[no].ID)
		}
	}
	return c, nil
}

// newUnvalued returns a core that has its state, and nothing derived from it yet.
func newUnvalued(m *market.Market) (*Core, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	c := &Core{market: *m, venues: map[market.VenueID][]market.Kind{}, answers: map[reportKey]*answer{}}
	var err error
	if c.book, err = book.New(&c.market); err != nil {
		return nil, err
	}
	c.market.Positions = nil // they are the book's now
	if c.rules, err = newContractRules(m); err != nil {
		return nil, err
	}
	for _, v := range m.Venues {
		c.venues[v.ID] = v.Kinds
	}
	c.addMembersAndAccounts()
	return c, nil
}

// Market returns the market with the prices now in force, and without the positions that it opened with.
// Its tables are the core's own, and must not be changed.
func (c *Core) Market() *market.Market { return new(c.market) }

func (c *Core) addMembersAndAccounts() {
	m := &c.market
	owners := map[market.MemberID]*market.Member{}
	clearing := map[market.MemberID]*clearingMember{}
	for i := range m.Members {
		spec := &m.Members[i]
		owners[spec.ID] = spec
		if spec.Kind != market.NonClearing {
			clearing[spec.ID] = newClearingMember(spec, m)
			c.members = append(c.members, clearing[spec.ID])
		}
	}
	c.accounts = make([]account, len(m.Accounts))
	for i := range c.accounts {
		owner := owners[m.Accounts[i].Member]
		c.accounts[i] = account{owner: owner, clearing: clearing[cmp.Or(owner.ClearingMember, owner.ID)]}
	}
}

// revalue derives every account's figures and every member's sums from the book and the prices.
func (c *Core) revalue() {
	c.calculator.Prices = margin.NewPrices(&c.market, c.book)
	for _, m := range c.members {
		m.used = sums{}
		clear(m.delivering)
	}
	for no := range c.accounts {
		c.valueAccount(book.AccountNo(no))
	}
}
