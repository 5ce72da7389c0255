package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/prefetch"
	"github.com/riskgate/riskgate/internal/rowindex"
)

// foresee asks for the memory that deciding a report will read. It changes nothing.
//
// A check spends most of its time waiting for memory, and each pointer that it follows is one more wait.
// So each stage here asks for all that the stage before has found the address of.
func (c *Core) foresee(r *Report) {
	c.index.Prefetch(rowindex.HashOf(r.key()))
	t, ok := c.book.Guess(r.Symbol, r.Buyer.Account, r.Seller.Account)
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

	prefetch.Text(contract.Symbol)
	prefetch.Text(contract.Kind)
	for _, no := range sides {
		prefetch.Text(c.market.Accounts[no].ID)
		prefetch.Slice(c.accounts[no].groups)
		prefetch.Slice(c.book.Positions(no))
		prefetch.Value(c.accounts[no].clearing)
		prefetch.Value(c.ownerOf(no))
	}

	for _, no := range sides {
		prefetch.Value(c.accounts[no].clearing.memberLimits)
		for _, p := range c.book.Positions(no).InGroup(c.book.Series(t).Group) {
			c.calculator.PrefetchContract(p.Contract)
		}
		margin.Prefetch(c.accounts[no].groups)
	}
}
