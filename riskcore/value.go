package riskcore

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
)

// accountsPerShare is how many accounts a processor takes at a time when all are valued.
const accountsPerShare = 512

// revalue derives everything again from the market and the book. Nothing else can use the core meanwhile, so it takes
// every processor.
func (c *Core) revalue() (err error) {
	if c.ledger, err = newLedger(c.market, c.book); err != nil {
		return err
	}
	var taken atomic.Int64
	var valuers sync.WaitGroup
	cores := make([]Core, min(runtime.GOMAXPROCS(0), 1+len(c.accounts)/accountsPerShare))
	for i := range cores {
		own := &cores[i]
		own.ledger = c.ledger // the same accounts, and other scratch space
		valuers.Go(func() {
			for {
				to := int(taken.Add(accountsPerShare))
				for no := to - accountsPerShare; no < min(to, len(c.accounts)); no++ {
					own.valueAlone(book.AccountNo(no))
				}
				if to >= len(c.accounts) {
					return
				}
			}
		})
	}
	valuers.Wait()
	for i := range cores {
		c.calculator.Learn(&cores[i].calculator)
	}
	for no := range c.accounts {
		c.addToMember(book.AccountNo(no))
	}
	return nil
}

// valueAccount works out an account that has not been valued, and adds it to its member's sums.
func (c *Core) valueAccount(no book.AccountNo) {
	c.valueAlone(no)
	c.addToMember(no)
}

func (c *Core) valueAlone(no book.AccountNo) {
	c.valueGroups(no)
	c.calculator.Account(c.accounts[no].groups, c.cover(no), &c.accounts[no].figures)
}

func (c *Core) addToMember(no book.AccountNo) {
	a := &c.accounts[no]
	a.clearing.used.replace(new(margin.Figures), &a.figures)
	for _, p := range c.book.Positions(no) {
		if underlying, units, counts := c.toDeliver(p); counts {
			a.clearing.delivering[underlying] = a.clearing.delivering[underlying].Add(units)
		}
	}
}

func (c *Core) valueGroups(no book.AccountNo) {
	held := c.draft.held[:0]
	for rest := c.book.Positions(no); len(rest) > 0; {
		positions := rest.InGroup(rest[0].Group)
		held, rest = append(held, margin.GroupFigures{}), rest[len(positions):]
		c.calculator.Group(positions[0].Group, positions, &held[len(held)-1])
	}
	c.accounts[no].groups, c.draft.held = c.groupSpace.Clone(held), held
}

// combineGroups works out an account's figures from its groups' and its collateral, and moves its member's sums.
func (c *Core) combineGroups(no book.AccountNo) {
	a := &c.accounts[no]
	before := a.figures
	c.calculator.Account(a.groups, c.cover(no), &a.figures)
	a.clearing.used.replace(&before, &a.figures)
}
