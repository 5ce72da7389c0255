package book

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/riskgate/riskgate/internal/fast/slab"
)

// Copy reads the positions as they stood at one moment, while the book goes on changing. It is copy-on-write: an
// account that is about to change before it has been read is saved first.
//
// OpenCopy and Close must not run at the same time as other calls on the book. Visit and Next may, on one other
// goroutine. That reader takes no lock, so if it is preempted it delays only a trade in the account that it is reading.
type Copy struct {
	book *Book
	// states has an entry for each account: nil while it is untouched, its saved positions, beingRead or wasRead.
	states []atomic.Pointer[Positions]

	// These belong to the reader's goroutine.
	next   AccountNo
	copies slab.Slab[Position]

	// These belong to the book's goroutine.
	saved      slab.Slab[Position]
	savedLists slab.Slab[Positions]
}

// These sentinels are values of Copy.states.
var beingRead, wasRead = new(Positions), new(Positions)

// OpenCopy begins a copy of the present positions. The caller must close it.
func (b *Book) OpenCopy() *Copy {
	c := &Copy{book: b, states: make([]atomic.Pointer[Positions], len(b.positions))}
	b.copies = append(b.copies, c)
	return c
}

// preserve makes it safe to change an account. It saves the positions if they are unread, and waits if they are being
// read.
func (c *Copy) preserve(a AccountNo) {
	state := &c.states[a]
	if state.Load() == nil {
		saved := append(c.savedLists.Take(1), c.saved.Clone(c.book.positions[a]))
		state.CompareAndSwap(nil, &saved[0])
	}
	for state.Load() == beingRead {
		runtime.Gosched()
	}
}

// Visit calls visit with the positions of each of the next count accounts, and reports whether any accounts were left.
// visit must be quick, and must not keep the slice.
func (c *Copy) Visit(count int, visit func(Positions)) bool {
	first := c.next
	for range min(count, len(c.states)-int(first)) {
		state := &c.states[c.next]
		if state.CompareAndSwap(nil, beingRead) {
			visit(c.book.positions[c.next])
		} else {
			visit(*state.Load())
		}
		state.Store(wasRead)
		c.next++
	}
	return c.next > first
}

// Next returns copies of the positions of the next count accounts, or of as many as are left.
func (c *Copy) Next(count int) (accounts []Positions) {
	c.Visit(count, func(positions Positions) { accounts = append(accounts, c.copies.Clone(positions)) })
	return accounts
}

// Close ends the copy.
func (c *Copy) Close() {
	c.book.copies = slices.DeleteFunc(c.book.copies, func(other *Copy) bool { return other == c })
}

// Subset returns a book with copies of only the given accounts, numbered from 0 in the order given.
func (b *Book) Subset(accounts []AccountNo) *Book {
	subset := &Book{numbering: b.numbering}
	subset.accounts = newDirectory[AccountID, AccountNo](len(accounts))
	for _, no := range accounts {
		subset.accounts.add(b.accounts.ids[no])
		subset.positions = append(subset.positions, slices.Clone(b.positions[no]))
	}
	return subset
}

// SetPositions gives an empty account the positions that a Copy returned for it. The book takes over the slice.
func (b *Book) SetPositions(a AccountNo, positions Positions) { b.positions[a] = positions }

// Load replaces every account's positions with positions that were copied from a book on the same market.
// It fails if they are out of order or do not fit the market.
func (b *Book) Load(accounts []Positions) error {
	if len(accounts) != len(b.positions) {
		return errors.New("the positions are for another number of accounts")
	}
	for _, positions := range accounts {
		for i, p := range positions {
			known := p.Contract >= 0 && int(p.Contract) < len(b.groupOf) && b.groupOf[p.Contract] == p.Group
			inOrder := i == 0 || positions[i-1].compare(p.Key) < 0
			if !known || !inOrder {
				return errors.New("a position does not fit the market")
			}
		}
	}
	b.positions = accounts
	return nil
}
