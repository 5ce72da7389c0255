package book

import (
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// These three, called in this order with other work between them, fetch the memory that booking a trade reads. They
// change nothing.

// Expect asks for the places where a trade's ids are filed.
func (b *Book) Expect(symbol market.Symbol, buyer, seller market.AccountID) {
	b.contracts.index.Prefetch(rowindex.HashOf(symbol))
	b.accounts.index.Prefetch(rowindex.HashOf(buyer))
	b.accounts.index.Prefetch(rowindex.HashOf(seller))
}

// Guess gives the numbers that the ids nearly always turn out to have, and asks for their rows.
func (b *Book) Guess(symbol market.Symbol, buyer, seller market.AccountID) (t Trade, ok bool) {
	var found [3]bool
	t.Contract, found[0] = b.contracts.index.Guess(rowindex.HashOf(symbol))
	t.Buyer, found[1] = b.accounts.index.Guess(rowindex.HashOf(buyer))
	t.Seller, found[2] = b.accounts.index.Guess(rowindex.HashOf(seller))
	if found != [...]bool{true, true, true} {
		return t, false
	}
	prefetch.Value(&b.contracts.ids[t.Contract])
	prefetch.Value(&b.groupOf[t.Contract])
	for _, no := range [...]AccountNo{t.Buyer, t.Seller} {
		prefetch.Value(&b.accounts.ids[no])
		prefetch.Value(&b.positions[no])
	}
	return t, true
}

// Prefetch asks for what the rows of a guess point to.
func (b *Book) Prefetch(t Trade) {
	prefetch.Text(b.contracts.ids[t.Contract])
	for _, no := range [...]AccountNo{t.Buyer, t.Seller} {
		prefetch.Text(b.accounts.ids[no])
		prefetch.Slice(b.positions[no])
	}
}
