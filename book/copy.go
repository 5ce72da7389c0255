package book

import (
	"errors"
	"slices"

	"github.com/riskgate/riskgate/internal/slab"
	"github.com/riskgate/riskgate/market"
)

// Copy reads the positions as they stood at one instant, a few accounts at a time, while the
// book goes on changing. An account that is about to change before its turn is set aside first.
type Copy struct {
	book  *Book
	next  AccountNo
	aside map[AccountNo]Positions
	space slab.Slab[Position]
}

// OpenCopy begins a copy.
func (b *Book) OpenCopy() *Copy {
	c := &Copy{book: b, aside: map[AccountNo]Positions{}}
	b.copies = append(b.copies, c)
	return c
}

func (c *Copy) preserve(a AccountNo) {
	if _, done := c.aside[a]; a >= c.next && !done {
		c.aside[a] = slices.Clone(c.book.positions[a])
	}
}

// Visit shows the positions of up to count more accounts, in order, and reports whether there were any. They are only lent.
func (c *Copy) Visit(count int, visit func(Positions)) bool {
	first := c.next
	for ; int(c.next-first) < count && int(c.next) < len(c.book.positions); c.next++ {
		positions, changed := c.aside[c.next]
		if !changed {
			positions = c.book.positions[c.next]
		}
		delete(c.aside, c.next)
		visit(positions)
	}
	return c.next > first
}

// Next is Visit that returns copies.
func (c *Copy) Next(count int) (accounts []Positions) {
	c.Visit(count, func(positions Positions) { accounts = append(accounts, c.space.Clone(positions)) })
	return accounts
}

// Close ends the copy.
func (c *Copy) Close() {
	c.book.copies = slices.DeleteFunc(c.book.copies, func(other *Copy) bool { return other == c })
}

// Excerpt returns a book of copies of a few accounts, numbered in the order given.
func (b *Book) Excerpt(accounts []AccountNo) *Book {
	e := &Book{numbering: b.numbering}
	e.accounts = newDirectory[AccountNo](len(accounts), func(row int) market.AccountID { return b.accounts.ids[accounts[row]] })
	for _, no := range accounts {
		e.positions = append(e.positions, slices.Clone(b.positions[no]))
	}
	return e
}

// Put gives an account that holds nothing the positions that a Copy returned for it.
func (b *Book) Put(a AccountNo, positions Positions) { b.positions[a] = positions }

// Load replaces every account's positions with those of a Copy of a book on the same market.
func (b *Book) Load(accounts []Positions) error {
	if len(accounts) != len(b.positions) {
		return errors.New("the positions are for another number of accounts")
	}
	for _, positions := range accounts {
		for i, p := range positions {
			known := p.Contract >= 0 && int(p.Contract) < len(b.groupOf) && b.groupOf[p.Contract] == p.Group
			if !known || i > 0 && positions[i-1].compare(p.Key) >= 0 {
				return errors.New("a position does not fit the market")
			}
		}
	}
	b.positions = accounts
	return nil
}
