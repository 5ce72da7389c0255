package book

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/market"
)

// Copy reads the positions as they stood at one instant, while the book goes on changing. An account
// that is about to change before it has been read is set aside first.
//
// OpenCopy and Close are calls on the book. Visit and Next are not: one other goroutine may make them meanwhile. It
// takes no lock, so that when it loses its processor it holds up nobody but a trade in the one account that it is
// reading.
type Copy struct {
	book *Book
	// states has, for each account, nil while it is untouched, then beingRead and wasRead; or else what was set aside.
	states []atomic.Pointer[Positions]

	next   AccountNo           // the reader's
	copies slab.Slab[Position] // the reader's

	aside      slab.Slab[Position] // the book's
	asideLists slab.Slab[Positions]
}

var beingRead, wasRead = new(Positions), new(Positions)

// OpenCopy begins a copy.
func (b *Book) OpenCopy() *Copy {
	c := &Copy{book: b, states: make([]atomic.Pointer[Positions], len(b.positions))}
	b.copies = append(b.copies, c)
	return c
}

// preserve returns once an account may change.
func (c *Copy) preserve(a AccountNo) {
	state := &c.states[a]
	if state.Load() == nil {
		aside := append(c.asideLists.Take(1), c.aside.Clone(c.book.positions[a]))
		state.CompareAndSwap(nil, &aside[0])
	}
	for state.Load() == beingRead {
		runtime.Gosched()
	}
}

// Visit shows the positions of up to count more accounts, in order, and reports whether there were any.
// They are only lent, and visit must be quick.
func (c *Copy) Visit(count int, visit func(Positions)) bool {
	first := c.next
	for ; int(c.next-first) < count && int(c.next) < len(c.states); c.next++ {
		state := &c.states[c.next]
		if state.CompareAndSwap(nil, beingRead) {
			visit(c.book.positions[c.next])
		} else {
			visit(*state.Load())
		}
		state.Store(wasRead)
	}
	return c.next > first
}

// Next is Visit that returns copies.
func (c *Copy) Next(count int) (accounts []Positions) {
	c.Visit(count, func(positions Positions) { accounts = append(accounts, c.copies.Clone(positions)) })
	return accounts
}

// Close ends the copy.
func (c *Copy) Close() {
	c.book.copies = slices.DeleteFunc(c.book.copies, func(other *Copy) bool { return other == c })
}

// Excerpt returns a book of copies of a few accounts, numbered in the order given.
func (b *Book) Excerpt(accounts []AccountNo) *Book {
	e := &Book{numbering: b.numbering}
	e.accounts = newDirectory[AccountNo](len(accounts), func(row int) market.AccountID {
		return b.accounts.ids[accounts[row]]
	})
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
