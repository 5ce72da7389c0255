package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/margin"
)

// foresee asks for the memory that deciding a report will read. It changes nothing.
//
// A check spends most of its time waiting for memory, and each pointer that it follows is one more wait.
// So each stage here asks for all that the stage before has found the address of.
func (c *Core) foresee(r *Report) {
	c.index.Prefetch(r.key().hash())
	symbol := r.leg(0).Symbol // a spread's other legs have the same accounts, and most often the same group
	c.book.Expect(symbol, r.Buyer.Account, r.Seller.Account)
	t, ok := c.book.Guess(symbol, r.Buyer.Account, r.Seller.Account)
	if !ok {
		return
	}
	sides, contract := [...]book.AccountNo{t.Buyer, t.Seller}, &c.market.Contracts[t.Contract]

	prefetch.Value(contract)
	prefetch.Value(&c.rules[t.Contract])
	c.calculator.PrefetchContract(t.Contract)
	for _, no := range sides {
		prefetch.Value(&c.accounts[no])
		prefetch.Value(&c.market.Accounts[no])
	}

	c.book.Prefetch(t)
	prefetch.Text(contract.Kind)
	for _, no := range sides {
		prefetch.Slice(c.accounts[no].groups)
		prefetch.Value(c.accounts[no].clearing)
		prefetch.Value(c.ownerOf(no))
	}

	var held [len(sides)]book.Positions // in the trade's group
	for i, no := range sides {
		held[i] = c.book.Positions(no).InGroup(c.book.Series(t).Group)
		for j := range held[i] {
			c.calculator.PrefetchContract(held[i][j].Contract)
		}
		prefetch.Value(c.accounts[no].clearing.memberLimits)
	}
	for _, no := range sides {
		for _, bounds := range &c.accounts[no].clearing.bounds {
			prefetch.Slice(bounds[:min(1, len(bounds))]) // Few trades reach a limit that has many sizes.
		}
		margin.Prefetch(c.accounts[no].groups)
	}
	for _, positions := range held {
		c.calculator.PrefetchGroup(positions)
	}
}

const foreseenBookings = 16

// foreseeBookings is foresee for a few recorded reports, which are booked and not valued.
func (c *Core) foreseeBookings(records Records) {
	for i := range records {
		r := &records[i].Report
		c.index.Prefetch(r.key().hash())
		c.book.Expect(r.leg(0).Symbol, r.Buyer.Account, r.Seller.Account)
	}
	var trades [foreseenBookings]book.Trade
	var guessed int
	for i := range records {
		r := &records[i].Report
		if t, ok := c.book.Guess(r.leg(0).Symbol, r.Buyer.Account, r.Seller.Account); ok {
			trades[guessed], guessed = t, guessed+1
		}
	}
	for _, t := range trades[:guessed] {
		c.book.Prefetch(t)
	}
}
